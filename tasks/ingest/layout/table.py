"""Extract a table from a sheet, and record all else that the sheet holds."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import reduce
from itertools import compress
from operator import add

import numpy as np
import pandas as pd

from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES, column_names
from tasks.faults import Fault
from tasks.ingest.grid import Grid, Mask, Rows
from tasks.ingest.layout import fill_down, titles
from tasks.ingest.layout.blank_quantities import have_a_quantity_elsewhere
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import HeaderRows, find_header, later_headers
from tasks.ingest.layout.headers import HeaderMatcher
from tasks.ingest.layout.other_columns import OtherColumns, classify_columns
from tasks.ingest.layout.row_kinds import BLANK_OR_DASH, classify_rows
from tasks.ingest.layout.row_marks import row_marks
from tasks.ingest.text_table import Omission, Omitted, RowMark, TextTable, where
from tasks.limits import check_rows
from tasks.vocabulary.dates import has_time
from tasks.vocabulary.status import cancels

_CANCELLED = re.compile(r"\b(hủy|huỷ|cancell?ed)\b", re.IGNORECASE)
_MAY_STATE = (Omitted.TITLE, Omitted.HEADING, Omitted.TEXT, Omitted.OUTSIDE_COLUMNS, Omitted.SIGNATURE)


def extract_tables(
    grid: Grid, file: str, headers: HeaderMatcher, context: ReadingContext
) -> list[TextTable | Fault]:
    """Return a table for each different header in the sheet, or the faults that prevent it."""
    first = find_header(grid, headers, context)
    if not any(first.texts):
        return [Fault(file, Phrase("The file is empty. Even a table with no rows needs its header row."))]
    sheet = _TableExtractor(grid, file, headers, context)
    excused = "customer_id" if titles.names_its_customer(grid, first, headers, context) else ""
    if problems := headers.problems(first.texts, excused):
        return sheet.header_faults(first, problems)

    rows = grid.filled_rows()
    sheet.others |= dict.fromkeys(rows[rows < first.top].tolist(), Omitted.TITLE)
    blocks, in_header = [first], np.zeros(len(grid), bool)
    for header in later_headers(grid, first, headers, context):
        in_header[header.top : header.end] = True
        if header.texts == blocks[-1].texts:
            sheet.others |= dict.fromkeys(range(header.top, header.end), Omitted.REPEATED_HEADER)
        elif problems := headers.problems(header.texts, excused):
            return sheet.header_faults(header, problems)
        else:
            blocks.append(header)
    rows = rows[~in_header[rows]]
    found: list[TextTable | Fault] = []
    for header, end in zip(blocks, [*(block.top for block in blocks[1:]), len(grid)], strict=True):
        found += sheet.extract(header, rows[(rows >= header.end) & (rows < end)])
    if isinstance(found[0], TextTable):
        found[0] = replace(found[0], omissions=[*found[0].omissions, *sheet.omitted_rows()])
    return found


class _TableExtractor:
    """Extracts the rows under each header of one sheet, and collects those that are not data."""

    def __init__(self, grid: Grid, file: str, headers: HeaderMatcher, context: ReadingContext) -> None:
        self._grid, self._file, self._headers, self._context = grid, file, headers, context
        self.others: dict[int, Omitted] = {}
        """The rows so far that are not the table's own."""
        self._labels: dict[int, str] = {}
        """What such rows have in the customer column."""

    def omitted_rows(self) -> list[Omission]:
        rows = defaultdict(list)
        for row, kind in self.others.items():
            rows[kind].append(row)
        numbers = {
            kind: np.unique(self._grid.numbers(np.array(some))).tolist() for kind, some in rows.items()
        }
        return [Omission(self._file, kind, rows=some) for kind, some in numbers.items()]

    def header_faults(self, header: HeaderRows, problems: list[Phrase]) -> list[TextTable | Fault]:
        read = self._headers.read_as(header.texts)
        return [Fault(self._file, problem, header.top + 1, headers=read) for problem in problems]

    def extract(self, header: HeaderRows, rows: Rows) -> list[TextTable | Fault]:
        grid, table = self._grid, self._headers.table
        places = {column: where[0] for column, where in self._headers.places(header.texts).items()}
        if "arrives_at" in places and self._is_only_the_date(rows, places["arrives_at"], header.texts):
            places["arrival_date"] = places.pop("arrives_at")
        cells = pd.DataFrame({name: self._cells(rows, name, place) for name, place in places.items()})
        kinds = self._classify_rows(header.texts, rows, cells)
        is_own = _all_except(len(rows), list(kinds))
        check_rows(table, int(is_own.sum()))
        other = classify_columns(grid, rows[is_own], header.texts, places, self._headers, self._context)
        if cancelling := self._cancelling_headings(rows, kinds, is_own):
            return cancelling
        if other.problems:
            return self.header_faults(header, other.problems)
        if kinds:
            # The empty lines of a form stay for now, as one may hold a customer that is written once.
            keep = _all_except(len(rows), [at for at, kind in kinds.items() if kind != Omitted.NO_QUANTITY])
            cells, rows, is_own = cells[keep].reset_index(drop=True), rows[keep], is_own[keep]
        places |= other.read
        names = {column: header.texts[place] for column, place in places.items()}
        for column, place in other.read.items():
            texts = self._cells(rows, column, place)
            cells[column] = texts.mask(texts.str.fullmatch(f"{BLANK_OR_DASH}|N/A|n/a"), "")
        if table == "orders" and (telling := other.distinguishing_columns()):
            cells["unread"] = reduce(add, (grid.take(rows, place) + "\t" for place in telling))
        if table == "orders" and (branches := other.branch_columns()):
            cells["branch"] = reduce(add, (grid.take(rows, place) for place in branches))
        if "status" in column_names(table):
            self._add_statuses(cells, names, rows, header.texts, other)
        marks = row_marks(grid, rows, len(header.texts), places, self._headers.needed)
        if table in (*DAILY_TABLES, "trucks"):
            marks[RowMark.CONTINUED] = self._add_shared_values(cells, rows)
        unread = [Omission(self._file, Omitted.COLUMNS, list(other.unread.values()))] if other.unread else []
        extracted = TextTable(
            table,
            self._file,
            cells,
            grid.numbers(rows),
            names,
            grid.separator,
            marks,
            unread,
            other.candidates,
        )
        return [extracted if is_own.all() else extracted.only(is_own)]

    def _classify_rows(self, header: list[str], rows: Rows, cells: pd.DataFrame) -> dict[int, Omitted]:
        kinds = classify_rows(self._grid, rows, cells, self._headers, self._context)
        if empty := [at for at, kind in kinds.items() if kind == Omitted.NO_QUANTITY]:
            own = rows[_all_except(len(rows), list(kinds))]
            for at in compress(
                empty, have_a_quantity_elsewhere(self._grid, rows[empty], own, header, self._headers)
            ):
                del kinds[at]
        for at, kind in kinds.items():
            self.others[int(rows[at])] = kind
            if kind != Omitted.NO_QUANTITY and "customer_id" in cells and cells["customer_id"].iat[at]:
                self._labels[int(rows[at])] = cells["customer_id"].iat[at]
        return kinds

    def _cancelling_headings(
        self, rows: Rows, kinds: dict[int, Omitted], is_own: Mask
    ) -> list[TextTable | Fault]:
        problem = Phrase(
            "This says that something is cancelled, but not which rows. Delete them and it, or add a "
            "status column."
        )
        return [
            Fault(self._file, problem, int(self._grid.numbers(rows)[at]), value=text)
            for at, kind in kinds.items()
            if kind == Omitted.TEXT and is_own[at:].any()
            for text in self._grid.row(rows[at])
            if _CANCELLED.search(text)
        ]

    def _is_only_the_date(self, rows: Rows, place: int, header: list[str]) -> bool:
        """Whether the column for arrives_at holds dates, with their times in another."""
        others = [title for at, title in enumerate(header) if at != place]
        order = self._context.settings.reading.date_order
        return "arrives_at" in map(self._headers.synonym_of, others) and not any(
            has_time(text, order) for text in self._grid.take(rows, place).unique()
        )

    def _cells(self, rows: Rows, column: str, place: int) -> "pd.Series[str]":
        texts = fill_down.column_cells(self._grid, rows, column, place)
        has_dittos = self._headers.table in DAILY_TABLES and column not in fill_down.AMOUNTS
        return fill_down.without_dittos(texts, column, self._context) if has_dittos else texts

    def _add_statuses(
        self, cells: pd.DataFrame, names: dict[str, str], rows: Rows, header: list[str], other: OtherColumns
    ) -> None:
        for place in *other.statuses, *other.remarks:
            texts = self._cells(rows, "status", place)
            if place in other.remarks:
                texts = texts.where(where(texts, cancels), "")
            cells["status"] = (cells["status"] + "; " + texts).str.strip("; ") if "status" in cells else texts
            names.setdefault("status", header[place])

    def _add_shared_values(self, cells: pd.DataFrame, rows: Rows) -> Mask:
        """Fill in what is written once for several rows. Returns those that continue the row above."""
        grid, context = self._grid, self._context
        stating = sorted(row for row, kind in self.others.items() if kind in _MAY_STATE)
        said = titles.title_values(grid, stating, self._headers, context)
        titles.add_title_values(cells, rows, said)
        headings = titles.named_customers(said.get("customer_id", {}), rows, context)
        if self._headers.table == "orders" and "customer_id" not in cells:
            cells["customer_id"] = titles.customers_of_a_form(grid, rows, headings, context)
        elif self._headers.table == "orders" and (cells["customer_id"] == "").any():
            ends = self._labels | {row: "" for row, kind in self.others.items() if kind == Omitted.TOTAL}
            return fill_down.carry_customers(
                cells, rows, fill_down.list_boundaries(grid, rows, headings, ends)
            )
        return np.zeros(len(rows), bool)


def _all_except(count: int, but: list[int]) -> Mask:
    mask = np.ones(count, bool)
    mask[but] = False
    return mask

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
from tasks.ingest.grid import Mask, Rows
from tasks.ingest.known_layouts import NOT_READ
from tasks.ingest.layout import fill_down, titles
from tasks.ingest.layout.blank_quantities import have_a_quantity_elsewhere
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.doubts import CANCELLED, DoubtFinder, row_words
from tasks.ingest.layout.header_rows import HeaderRows, later_headers
from tasks.ingest.layout.headers import HeaderMatcher, is_a_customer_header
from tasks.ingest.layout.other_columns import OtherColumns, classify_columns
from tasks.ingest.layout.rearranged import ListedSheet
from tasks.ingest.layout.row_kinds import BLANK_OR_DASH, classify_rows
from tasks.ingest.layout.row_marks import row_marks
from tasks.ingest.reading import Omitted, SheetReading
from tasks.ingest.text_table import Omission, RowMark, TextTable, map_distinct, where
from tasks.limits import check_rows
from tasks.names import id_key
from tasks.vocabulary import TYPED
from tasks.vocabulary.dates import has_time
from tasks.vocabulary.status import cancels, status_of
from tasks.vocabulary.units import unit_in_header

_AS_GUESSED = {"": True, "finished": False, "undecided": None}
"""Whether a row counts, for the statuses that the usual words do not settle."""
_MAY_STATE = (Omitted.TITLE, Omitted.HEADING, Omitted.TEXT, Omitted.OUTSIDE_COLUMNS, Omitted.SIGNATURE)


class TableExtractor:
    """Extracts the rows under each header of one sheet, and keeps the record of how it was read."""

    def __init__(
        self,
        sheet: ListedSheet,
        file: str,
        headers: HeaderMatcher,
        context: ReadingContext,
        customer: str = "",
    ) -> None:
        """`customer` is the one that the file's name gives, for a form that names none."""
        self._sheet, self._grid, self._layout = sheet, sheet.grid, sheet.layout
        self._file, self._headers, self._context, self._customer = file, headers, context, customer
        self._others: dict[int, Omitted] = {}
        """The rows so far that are not the table's own."""
        self._labels: dict[int, str] = {}
        """What such rows have in the customer column."""
        self._header_rows = list(range(sheet.header.top, sheet.header.end))
        self._said: titles.TitleValues = {}
        self._pallets: dict[str, int] = defaultdict(int)
        width = max(int(sheet.source.lengths.max(initial=0)), len(sheet.layout.columns))
        places = range(width) if sheet.places is None else sheet.places
        self.reading = SheetReading(file, sheet.source.sheet, sheet.layout, places=places)
        self.reading.is_literal = sheet.is_literal
        self.reading.columns, self.reading.fixed = dict(sheet.fixed), set(sheet.fixed)
        self._doubts = DoubtFinder(self.reading, sheet.grid, context)

    def tables(self) -> list[TextTable | Fault]:
        """Return a table for each different header in the sheet, or the faults that prevent it."""
        found = self._extract_all()
        numbers = self._grid.numbers(np.array([*self._header_rows, *self._others], int)).tolist()
        count = len(self._header_rows)
        self.reading.header_rows = {*numbers[:count], *(row + 1 for row in self._sheet.header_rows)}
        self.reading.rows = dict(zip(numbers[count:], self._others.values(), strict=True))
        if self._sheet.grid is not self._sheet.source:
            # A row of the sheet may have given several of the list.
            for part in found:
                for row in part.rows.tolist() if isinstance(part, TextTable) else ():
                    self.reading.rows.pop(row, None)
        if isinstance(found[0], TextTable):
            self._doubts.check_rows(self._others, self._said, self._labels)
            rows = defaultdict(list)
            for row, kind in sorted(self.reading.rows.items()):
                rows[kind].append(row)
            omissions = [Omission(self._file, kind, rows=some) for kind, some in rows.items()]
            found[0] = replace(found[0], omissions=[*found[0].omissions, *omissions])
        return found

    def _extract_all(self) -> list[TextTable | Fault]:
        grid, headers, first = self._grid, self._headers, self._sheet.header
        if not any(first.texts):
            return [
                Fault(
                    self._file, Phrase("The file is empty. Even a table with no rows needs its header row.")
                )
            ]
        rows = grid.filled_rows()
        self._others |= dict.fromkeys(rows[rows < first.top].tolist(), Omitted.TITLE)
        meant, excused = first.as_meant(headers), ""
        self._record_columns({column: at[0] for column, at in headers.places(meant).items() if len(at) == 1})
        if self._customer or titles.names_its_customer(grid, first, headers, self._context):
            excused = "customer_id"
        elif lacks_only_pallet_ids(first, headers):
            excused = "pallet_id"
        if problems := headers.problems(meant, excused):
            return self._header_faults(first, problems)

        blocks, in_header = [first], np.zeros(len(grid), bool)
        for header in () if self._sheet.is_literal else later_headers(grid, first, headers, self._context):
            in_header[header.top : header.end] = True
            self._header_rows += range(header.top, header.end)
            if header.is_like(blocks[-1]):
                self._others |= dict.fromkeys(range(header.top, header.end), Omitted.REPEATED_HEADER)
            elif header.is_like(first):
                blocks.append(header._replace(chosen=first.chosen))
            elif problems := headers.problems(header.texts, excused):
                return self._header_faults(header, problems)
            else:
                self._doubts.second_header(header.texts)
                blocks.append(header)
        rows = self._without_chosen_rows(rows[~in_header[rows] & (rows >= first.end)])
        found: list[TextTable | Fault] = []
        for header, end in zip(blocks, [*(block.top for block in blocks[1:]), len(grid)], strict=True):
            found += self._extract(header, rows[(rows >= header.end) & (rows < end)])
        return found

    def _header_faults(self, header: HeaderRows, problems: list[Phrase]) -> list[TextTable | Fault]:
        read = self._headers.read_as(header.texts)
        read |= {
            header.texts[at]: column for at, column in header.chosen.items() if any(header.texts[at : at + 1])
        }
        return [Fault(self._file, problem, header.top + 1, headers=read) for problem in problems]

    def _record_columns(self, places: dict[str, int]) -> None:
        for column, place in places.items():
            self._record_column(place, column)

    def _record_column(self, place: int, column: str) -> None:
        own = place if self._grid is self._sheet.source else self._sheet.moved.get(place)
        if own is not None and own not in self.reading.fixed:
            self.reading.columns[own] = column

    def _choice_for(self, row: int) -> bool | None:
        """Whether the layout has this row count or not, or None where it leaves that open."""
        if not self._layout.rows or self._sheet.is_literal:
            return None
        cells = self._sheet.source.row(int(self._grid.numbers(np.array([row]))[0]) - 1)
        return self._layout.rows.get(row_words(cells, self._context))

    def _without_chosen_rows(self, rows: Rows) -> Rows:
        if all(self._layout.rows.values()):
            return rows
        is_out = np.array([self._choice_for(row) is False for row in rows.tolist()], bool)
        self._others |= dict.fromkeys(rows[is_out].tolist(), Omitted.CHOSEN)
        return np.compress(~is_out, rows)

    def _extract(self, header: HeaderRows, rows: Rows) -> list[TextTable | Fault]:
        grid, table, meant = self._grid, self._headers.table, header.as_meant(self._headers)
        places = {column: where[0] for column, where in self._headers.places(meant).items()}
        if "arrives_at" in places and self._is_only_the_date(rows, places["arrives_at"], header):
            places["arrival_date"] = places.pop("arrives_at")
        cells = pd.DataFrame({name: self._cells(rows, name, place) for name, place in places.items()})
        kinds = {} if self._sheet.is_literal else self._classify_rows(header, rows, cells)
        is_own = _all_except(len(rows), list(kinds))
        check_rows(table, int(is_own.sum()))
        other = classify_columns(grid, rows[is_own], header, places, self._headers, self._context)
        if header is self._sheet.header:
            self._record_columns(places | other.read)
            for place in *other.unread, *other.statuses:
                self._record_column(place, "status" if place in other.statuses else NOT_READ)
        if cancelling := self._cancelling_headings(rows, kinds, is_own):
            return cancelling
        if other.problems:
            return self._header_faults(header, other.problems)
        self._doubts.check_columns(rows[is_own], other, header, self._headers, header is self._sheet.header)
        if kinds:
            # The empty lines of a form stay for now, as one may hold a customer that is written once.
            keep = _all_except(len(rows), [at for at, kind in kinds.items() if kind != Omitted.NO_QUANTITY])
            cells, rows, is_own = cells[keep].reset_index(drop=True), rows[keep], is_own[keep]
            if not self._layout.shape.endswith("across"):
                self._doubts.check_blank_quantities(cells[~is_own], len(cells))
        places |= other.read
        names = {column: _title(header, place) for column, place in places.items()}
        for column, place in other.read.items():
            texts = self._cells(rows, column, place)
            cells[column] = texts.mask(texts.str.fullmatch(f"{BLANK_OR_DASH}|N/A|n/a"), "")
        if table == "orders" and (branches := other.branch_columns()):
            cells["branch"] = reduce(add, (grid.take(rows, place) for place in branches))
        if table == "orders" and other.telling:
            cells["unread"] = reduce(add, (grid.take(rows, place) + "\t" for place in other.telling))
        if "status" in column_names(table):
            self._add_statuses(cells, names, rows, header, other)
        marks = row_marks(grid, rows, len(header.texts), places, self._headers.needed)
        if table in (*DAILY_TABLES, "trucks"):
            marks[RowMark.CONTINUED] = self._add_shared_values(cells, rows)
            self._doubts.check_marks(marks)
        if self._layout.unit and "quantity" in cells:
            cells["title_unit"] = self._layout.unit
            if unit_in_header(names["quantity"]):
                names["quantity"] = "quantity"  # The unit in the file's own header would come first.
        if table == "arrivals" and "pallet_id" not in cells:
            cells["pallet_id"] = pd.array(
                list(map(self._next_pallet_id, cells["product_id"], cells["quantity"])), "str"
            )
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
            self.reading,
            frozenset(self._layout.accepted),
        )
        return [extracted if is_own.all() else extracted.only(is_own)]

    def _next_pallet_id(self, product: str, quantity: str) -> str:
        """Make an id for a row of a list that has none. Correcting other rows does not change it."""
        made = f"{product}-{self._context.date:%d%m}-{quantity.replace(TYPED, '')}"
        self._pallets[id_key(made)] += 1
        count = self._pallets[id_key(made)]
        return made if count == 1 else f"{made}-{count}"

    def _classify_rows(self, header: HeaderRows, rows: Rows, cells: pd.DataFrame) -> dict[int, Omitted]:
        kinds = classify_rows(self._grid, rows, cells, self._headers, self._context)
        if empty := [at for at, kind in kinds.items() if kind == Omitted.NO_QUANTITY]:
            own = rows[_all_except(len(rows), list(kinds))]
            for at in compress(
                empty, have_a_quantity_elsewhere(self._grid, rows[empty], own, header, self._headers)
            ):
                del kinds[at]
        kinds = {at: kind for at, kind in kinds.items() if not self._choice_for(int(rows[at]))}
        for at, kind in kinds.items():
            self._others[int(rows[at])] = kind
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
            if CANCELLED.search(text)
        ]

    def _is_only_the_date(self, rows: Rows, place: int, header: HeaderRows) -> bool:
        """Whether the column for arrives_at holds dates, with their times in another."""
        others = [title for at, title in enumerate(header.texts) if at != place and at not in header.chosen]
        order = self._context.settings.reading.date_order
        return "arrives_at" in map(self._headers.synonym_of, others) and not any(
            has_time(text, order) for text in self._grid.take(rows, place).unique()
        )

    def _cells(self, rows: Rows, column: str, place: int) -> "pd.Series[str]":
        if self._sheet.is_literal:
            return self._grid.take(rows, place)
        written = texts = fill_down.column_cells(self._grid, rows, column, place)
        if self._headers.table in DAILY_TABLES and column not in fill_down.AMOUNTS:
            texts = fill_down.without_dittos(texts, column, self._context)
            if texts is not written and not texts.equals(written):
                self._doubts.guessed("dittos")
        return texts

    def _add_statuses(
        self, cells: pd.DataFrame, names: dict[str, str], rows: Rows, header: HeaderRows, other: OtherColumns
    ) -> None:
        for place in *other.statuses, *other.remarks:
            texts = self._cells(rows, "status", place)
            if place in other.remarks:
                texts = texts.where(where(texts, cancels), "")
            texts = map_distinct(texts, self._chosen_status, "str")
            cells["status"] = (cells["status"] + "; " + texts).str.strip("; ") if "status" in cells else texts
            names.setdefault("status", _title(header, place))

    def _chosen_status(self, text: str) -> str:
        """Put a status that the layout has settled into the usual words, and record those that are open."""
        counts = self._layout.statuses.get(id_key(text))
        status = status_of(text, self._headers.table)
        if re.search(r"\w", text) and (counts is not None or status in _AS_GUESSED):
            self.reading.statuses[id_key(text)] = _AS_GUESSED[status] if counts is None else counts
        return text if counts is None else "confirmed" if counts else "cancelled"

    def _add_shared_values(self, cells: pd.DataFrame, rows: Rows) -> Mask:
        """Fill in what is written once for several rows. Returns those that continue the row above."""
        grid, context = self._grid, self._context
        stating = sorted(row for row, kind in self._others.items() if kind in _MAY_STATE)
        said = self._said = titles.title_values(grid, stating, self._headers, context)
        titles.end_units_with_their_forms(said, self._header_rows)
        titles.add_title_values(cells, rows, said)
        headings = titles.named_customers(said.get("customer_id", {}), rows, context)
        if self._headers.table == "orders" and "customer_id" not in cells:
            cells["customer_id"] = titles.customers_of_a_form(grid, rows, headings, self._customer, context)
            if self._customer:
                self._doubts.guessed("customer_in_file_name")
        elif self._headers.table == "orders" and (cells["customer_id"] == "").any():
            ends = self._labels | {row: "" for row, kind in self._others.items() if kind == Omitted.TOTAL}
            return fill_down.carry_customers(
                cells, rows, fill_down.list_boundaries(grid, rows, headings, ends)
            )
        return np.zeros(len(rows), bool)


def lacks_only_pallet_ids(header: HeaderRows, headers: HeaderMatcher) -> bool:
    """Whether this is a supplier's list with no pallet ids, and not a file of orders in the wrong place."""
    meant = header.as_meant(headers)
    return headers.missing_columns(meant) == ["pallet_id"] and not any(map(is_a_customer_header, meant))


def _title(header: HeaderRows, place: int) -> str:
    return "".join(header.texts[place : place + 1]) or f"#{place + 1}"


def _all_except(count: int, but: list[int]) -> Mask:
    mask = np.ones(count, bool)
    mask[but] = False
    return mask

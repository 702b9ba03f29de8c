"""Read one file: open it by its content, and pick the right sheets by their headers."""

import re
from dataclasses import replace
from pathlib import Path

from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from tasks import limits
from tasks.encodings import decode
from tasks.faults import Fault, Unreadable, quoted
from tasks.ingest.formats.delimited import read_delimited
from tasks.ingest.formats.markup import is_markup, read_markup
from tasks.ingest.formats.workbooks import is_workbook, read_workbook
from tasks.ingest.grid import Grid
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.cross_tab import unpivot_orders
from tasks.ingest.layout.header_rows import find_header
from tasks.ingest.layout.headers import HeaderMatcher
from tasks.ingest.layout.matrix import dock_place, extract_matrix, is_matrix
from tasks.ingest.layout.table import extract_tables
from tasks.ingest.layout.titles import names_its_customer
from tasks.ingest.text_table import Omission, Omitted, TextTable
from tasks.names import header_key, id_key
from tasks.vocabulary import WORDS, listed

_DAY_OR_DRAFT = re.compile(
    rf"\b({'|'.join(listed(WORDS['names']['days']) + listed(WORDS['names']['versions']))})\b"
    r"|\b(thứ ?(\d|hai|ba|tư|năm|sáu|bảy)|t[2-7]|v\d+|\d\d?[-._]\d\d?|\d{8})\b|\(\d+\)"
)
_UNNAMED = re.compile(r"(sheet|trang( tính)?|page|table|data)?[ _]*\d*")


def read_file(path: Path, file: str, table: str, context: ReadingContext) -> list[TextTable | Fault]:
    """Read a file's parts of a table, or return the faults that prevent it."""
    headers = HeaderMatcher(table, context.settings)
    try:
        return _SheetPicker(_open(path, headers), file, headers, context).read(path.name)
    except Unreadable as error:
        return [Fault(file, error.message)]


def _open(path: Path, headers: HeaderMatcher) -> list[Grid]:
    is_travel = headers.table == "travel"
    limits.check_bytes(path.stat().st_size, limits.TRAVEL_FILE_BYTES if is_travel else limits.FILE_BYTES)
    data = path.read_bytes()
    if is_workbook(data):
        return read_workbook(data)
    if is_markup(text := decode(data)):
        return read_markup(text)
    del data
    return [
        read_delimited(
            text, headers.table, lambda row: headers.fit(row) + (is_travel and dock_place(row) > 0)
        )
    ]


def _add_sender_from_sheet_name(part: list[TextTable | Fault], sheet: str) -> None:
    """Take the name of a sheet of arrivals as its sender, unless it is a default like Sheet1."""
    for extracted in part if not _UNNAMED.fullmatch(id_key(sheet)) else ():
        if (
            isinstance(extracted, TextTable)
            and extracted.name == "arrivals"
            and "sender" not in extracted.cells
        ):
            extracted.cells["sender"] = sheet


def _lines(part: list[TextTable | Fault]) -> set[tuple[str, ...]]:
    """Return the ids in each row of a sheet, by which overlapping sheets are found."""
    key = ["customer_id", "pallet_id", "product_id", "supplier", "sender"]
    cells = (extracted.cells.filter(items=key) for extracted in part if isinstance(extracted, TextTable))
    return {tuple(map(id_key, line)) for rows in cells for line in rows.to_numpy().tolist()}


class _SheetPicker:
    """Chooses the sheets of a file that hold a table, and records the others as omitted."""

    def __init__(self, grids: list[Grid], file: str, headers: HeaderMatcher, context: ReadingContext) -> None:
        self._file, self._headers, self._context = file, headers, context
        self._grids = [self._unpivoted(grid) for grid in grids]
        self._visible = [grid for grid in self._grids if not grid.formatting.is_hidden]

    def read(self, file_name: str) -> list[TextTable | Fault]:
        chosen = [grid for grid in self._visible if self._fit(grid, self._headers)]
        found: list[TextTable | Fault]
        if (
            self._headers.table == "travel"
            and not chosen
            and (chosen := list(filter(is_matrix, self._visible)))
        ):
            found = [extract_matrix(grid, self._label(grid), file_name) for grid in chosen]
        else:
            chosen = self._likely_sheets(chosen) if chosen else [self._closest()]
            chosen += self._forms_without_customer(chosen)
            parts = [self._extract(grid) for grid in chosen]
            if len(chosen) > 1:
                for grid, part in zip(chosen, parts, strict=True):
                    _add_sender_from_sheet_name(part, grid.sheet)
                self._check_separate(chosen, parts)
            found = [table for part in parts for table in part]
        if faults := [fault for fault in found if isinstance(fault, Fault)]:
            return list(faults)
        unread = [self._omission(grid) for grid in self._grids if not any(grid is other for other in chosen)]
        if isinstance(first := found[0], TextTable):
            found[0] = replace(
                first, omissions=[*first.omissions, *(sheet for sheet in unread if sheet.rows)]
            )
        return found

    def _unpivoted(self, grid: Grid) -> Grid:
        if self._headers.table != "orders" or not self._missing_columns(grid):
            return grid
        lines = unpivot_orders(grid, self._headers, self._context)
        if lines is None:
            return grid
        lines.formatting.is_hidden = grid.formatting.is_hidden
        return lines

    def _missing_columns(self, grid: Grid) -> list[str]:
        return self._headers.missing_columns(find_header(grid, self._headers, self._context).texts)

    def _fit(self, grid: Grid, headers: HeaderMatcher) -> int:
        """Count the table's columns in a sheet, or return 0 if it lacks a needed one."""
        header = find_header(grid, headers, self._context)
        is_whole = not headers.missing_columns(header.texts) or names_its_customer(
            grid, header, headers, self._context
        )
        return len(headers.places(header.texts)) if is_whole else 0

    def _has_rows(self, grid: Grid) -> bool:
        return grid.has_cells_below(find_header(grid, self._headers, self._context).end - 1)

    def _likely_sheets(self, fitting: list[Grid]) -> list[Grid]:
        """Narrow down sheets that all have the headers, by their names, columns and rows."""
        if len(fitting) == 1:
            return fitting
        table = self._headers.table
        rivals = DAILY_TABLES if table in DAILY_TABLES else INPUT_TABLES
        others = [HeaderMatcher(other, self._context.settings) for other in rivals if other != table]
        for is_meant in (
            lambda grid: not self._headers.ignores(grid.sheet),
            lambda grid: header_key(grid.sheet).startswith(table),
            lambda grid: all(
                self._fit(grid, other) <= self._fit(grid, self._headers) for other in others if other.needed
            ),
            self._has_rows,
        ):
            fitting = list(filter(is_meant, fitting)) or fitting
        return fitting if self._has_rows(fitting[0]) else fitting[:1]

    def _forms_without_customer(self, chosen: list[Grid]) -> list[Grid]:
        """Find order forms whose sheet name is no known customer, so that they are refused, not skipped."""
        if self._headers.table != "orders" or len(self._visible) == 1 or not self._missing_columns(chosen[0]):
            return []
        return [
            grid
            for grid in self._visible
            if self._missing_columns(grid) == ["customer_id"]
            and not self._fit(grid, self._headers)
            and self._has_rows(grid)
            and grid is not chosen[0]
            and not self._headers.ignores(grid.sheet)
            and not self._is_day_or_draft(grid)
        ]

    def _check_separate(self, grids: list[Grid], parts: list[list[TextTable | Fault]]) -> None:
        """Refuse sheets that overlap, or are other days or drafts. One per customer or supplier is fine."""
        table = self._headers.table
        is_separate = table in DAILY_TABLES and not any(map(self._is_day_or_draft, grids))
        lines = [line for part in parts if is_separate for line in _lines(part)]
        if not is_separate or len(lines) > len(set(lines)):
            raise Unreadable(
                Phrase(
                    "The sheets {sheets} all look like {table}. "
                    "Name only the right one '{table}', hide the others, or save each as its own file.",
                    sheets=", ".join(quoted(grid.sheet) for grid in grids[:10]),
                    table=table,
                )
            )

    def _is_day_or_draft(self, grid: Grid) -> bool:
        is_customer = self._context.id_in("customer_id", grid.sheet)
        return not is_customer and bool(_DAY_OR_DRAFT.search(id_key(grid.sheet)))

    def _closest(self) -> Grid:
        """Pick the sheet whose faults to tell when none has the headers."""

        def closeness(grid: Grid) -> tuple[int, int]:
            return self._headers.fit(find_header(grid, self._headers, self._context).texts), len(grid)

        return max(self._visible, key=closeness, default=Grid.of([]))

    def _extract(self, grid: Grid) -> list[TextTable | Fault]:
        return extract_tables(grid, self._label(grid), self._headers, self._context)

    def _omission(self, grid: Grid) -> Omission:
        is_weighed = self._headers.table in DAILY_TABLES and self._fit(grid, self._headers)
        contents = [
            extracted
            for extracted in (self._extract(grid) if is_weighed else ())
            if isinstance(extracted, TextTable)
        ]
        rows = (
            [row for extracted in contents for row in extracted.rows]
            if contents
            else grid.numbers(grid.filled_rows())
        )
        return Omission(self._file, Omitted.SHEET, [grid.sheet], sorted(set(map(int, rows))), contents)

    def _label(self, grid: Grid) -> str:
        return f"{self._file} [{grid.sheet}]" if sum(map(bool, self._visible)) > 1 else self._file

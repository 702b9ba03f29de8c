"""Read one file: open it by its content, and pick the right sheets by their headers."""

import re
from dataclasses import dataclass, field, replace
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
from tasks.ingest.layout.arrange import arrange
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.doubts import without_figures
from tasks.ingest.layout.header_rows import find_header
from tasks.ingest.layout.headers import HeaderMatcher
from tasks.ingest.layout.matrix import dock_place, extract_matrix, is_matrix
from tasks.ingest.layout.rearranged import ListedSheet
from tasks.ingest.layout.table import TableExtractor, lacks_only_pallet_ids
from tasks.ingest.layout.titles import names_its_customer
from tasks.ingest.reading import Omitted, SheetReading
from tasks.ingest.text_table import Omission, TextTable
from tasks.names import header_key, id_key
from tasks.vocabulary import WORDS, listed

_DRAFT = re.compile(
    rf"\b({'|'.join(listed(WORDS['names']['versions']))})\b"
    r"|\b(thứ ?(\d|hai|ba|tư|năm|sáu|bảy)|t[2-7]|v\d+|\d\d?[-._]\d\d?|\d{8})\b|\(\d+\)"
)
_DAY = re.compile(rf"\b({'|'.join(listed(WORDS['names']['days']))})\b")
_FILLER = re.compile(
    r"\b(orders?|arrivals?|list|next|last|this|đơn|đặt|hàng|về|nhập|giao|bản|mai|này|sau|trước)\b"
)
_CELLS_SEARCHED = 5_000
_UNNAMED = re.compile(r"(sheet|trang( tính)?|page|table|data)?[ _]*\d*")


@dataclass
class OpenedFile:
    """What one file gives to a table, and the sheets that were read for it, each with its record."""

    found: list[TextTable | Fault] = field(default_factory=list)
    sheets: list[tuple[Grid, SheetReading]] = field(default_factory=list)


def read_file(path: Path, file: str, table: str, context: ReadingContext) -> list[TextTable | Fault]:
    """Read a file's parts of a table, or return the faults that prevent it."""
    return open_file(path, file, table, context).found


def open_file(path: Path, file: str, table: str, context: ReadingContext) -> OpenedFile:
    """Read a file as `read_file` does, and keep its sheets to be shown."""
    headers, opened = HeaderMatcher(table, context.settings), OpenedFile()
    try:
        opened.found = _SheetPicker(_open(path, headers), file, headers, context, opened).read(path.name)
    except Unreadable as error:
        opened.found = [Fault(file, error.message)]
    return opened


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


def _add_sender(part: list[TextTable | Fault], name: str) -> None:
    """Take the name of a sheet or file of arrivals as its sender, unless it is a default like Sheet1."""
    for extracted in part if not _UNNAMED.fullmatch(id_key(name)) else ():
        if (
            isinstance(extracted, TextTable)
            and extracted.name == "arrivals"
            and "sender" not in extracted.cells
        ):
            extracted.cells["sender"] = name


def _take_sender_as_supplier(part: list[TextTable | Fault], reading: SheetReading) -> None:
    """Name the supplier after its sheet, where a workbook has several and no column says."""
    for extracted in part:
        if (
            isinstance(extracted, TextTable)
            and "sender" in extracted.cells
            and "supplier" not in extracted.cells
        ):
            extracted.cells["supplier"] = extracted.cells["sender"]
            reading.doubt(
                "layout", "supplier_in_sheet_name", Phrase("The supplier was taken from the sheet's name.")
            )


def _lines(part: list[TextTable | Fault]) -> set[tuple[str, ...]]:
    """Return the ids in each row of a sheet, by which overlapping sheets are found."""
    key = ["customer_id", "pallet_id", "product_id", "supplier", "sender"]
    cells = (extracted.cells.filter(items=key) for extracted in part if isinstance(extracted, TextTable))
    return {tuple(map(id_key, line)) for rows in cells for line in rows.to_numpy().tolist()}


class _SheetPicker:
    """Chooses the sheets of a file that hold a table, and records the others as omitted."""

    def __init__(
        self,
        grids: list[Grid],
        file: str,
        headers: HeaderMatcher,
        context: ReadingContext,
        opened: OpenedFile,
    ) -> None:
        self._file, self._headers, self._context, self._opened = file, headers, context, opened
        self._sheets = [arrange(grid, headers, context) for grid in grids]
        self._visible = [sheet for sheet in self._sheets if not sheet.grid.formatting.is_hidden]

    def read(self, file_name: str) -> list[TextTable | Fault]:
        chosen = list(filter(self._fit, self._visible))
        found: list[TextTable | Fault] = []
        if (
            self._headers.table == "travel"
            and not chosen
            and (chosen := [sheet for sheet in self._visible if is_matrix(sheet.source)])
        ):
            for sheet in chosen:
                matrix = extract_matrix(sheet.source, self._label(sheet), file_name, self._context.layouts)
                found.append(matrix)
                self._opened.sheets += [(sheet.source, matrix.reading)] if matrix.reading else []
        else:
            chosen, found = self._read_lists(chosen, file_name)
        if faults := [fault for fault in found if isinstance(fault, Fault)]:
            return list(faults)
        unread = [sheet for sheet in self._sheets if not any(sheet is other for other in chosen)]
        omissions = [omission for sheet in unread if (omission := self._omission(sheet)).rows]
        for sheet in filter(self._may_hold_goods, unread):
            problem = Phrase(
                "The sheet {name} names products, and was not read.", name=quoted(sheet.grid.sheet)
            )
            self._opened.sheets[0][1].doubt("unread", f"[{without_figures(sheet.grid.sheet)}]", problem)
        if isinstance(first := found[0], TextTable):
            found[0] = replace(first, omissions=[*first.omissions, *omissions])
        return found

    def _read_lists(
        self, fitting: list[ListedSheet], file_name: str
    ) -> tuple[list[ListedSheet], list[TextTable | Fault]]:
        """Choose the sheets to read, and extract their tables."""
        without_ids = [sheet for sheet in self._visible if lacks_only_pallet_ids(sheet.header, self._headers)]
        chosen = self._likely_sheets(fitting or without_ids or [self._closest()])
        chosen += self._forms_without_customer(chosen)
        is_nameless = not fitting and len(chosen) == 1 and self._missing_columns(chosen[0]) == ["customer_id"]
        customer = (
            self._context.customer_in(file_name) if is_nameless and self._headers.table == "orders" else ""
        )
        parts = []
        for sheet in chosen:
            extractor = TableExtractor(sheet, self._label(sheet), self._headers, self._context, customer)
            parts.append(extractor.tables())
            self._opened.sheets.append((sheet.source, extractor.reading))
            if len(chosen) > 1:
                _add_sender(parts[-1], sheet.grid.sheet)
                _take_sender_as_supplier(parts[-1], extractor.reading)
            if without_ids and not fitting:
                # The ids that were made for two suppliers' lists may be the same.
                _add_sender(parts[-1], Path(file_name).stem[len("arrivals") :].strip(" -_"))
        if len(chosen) > 1:
            self._check_separate(chosen, parts)
        return chosen, [table for part in parts for table in part]

    def _missing_columns(self, sheet: ListedSheet) -> list[str]:
        return self._headers.missing_columns(sheet.header.as_meant(self._headers))

    def _fit(self, sheet: ListedSheet, rival: HeaderMatcher | None = None) -> int:
        """Count a sheet's columns of the table or of a rival one, or return 0 if it lacks a needed one."""
        headers = rival or self._headers
        header = find_header(sheet.grid, rival, self._context) if rival else sheet.header
        meant = header.as_meant(headers)
        is_whole = not headers.missing_columns(meant) or names_its_customer(
            sheet.grid, header, headers, self._context
        )
        return len(headers.places(meant)) if is_whole else 0

    def _has_rows(self, sheet: ListedSheet) -> bool:
        return sheet.grid.has_cells_below(sheet.header.end - 1)

    def _likely_sheets(self, fitting: list[ListedSheet]) -> list[ListedSheet]:
        """Narrow down sheets that all have the headers, by their names, columns and rows."""
        if len(fitting) == 1:
            return fitting
        table = self._headers.table
        rivals = DAILY_TABLES if table in DAILY_TABLES else INPUT_TABLES
        others = [HeaderMatcher(other, self._context.settings) for other in rivals if other != table]
        for is_meant in (
            lambda sheet: not self._headers.ignores(sheet.grid.sheet),
            lambda sheet: header_key(sheet.grid.sheet).startswith(table),
            lambda sheet: all(
                self._fit(sheet, other) <= self._fit(sheet) for other in others if other.needed
            ),
            self._has_rows,
        ):
            fitting = list(filter(is_meant, fitting)) or fitting
        return fitting if self._has_rows(fitting[0]) else fitting[:1]

    def _forms_without_customer(self, chosen: list[ListedSheet]) -> list[ListedSheet]:
        """Find order forms whose sheet name is no known customer, so that they are refused, not skipped."""
        if self._headers.table != "orders" or len(self._visible) == 1 or not self._missing_columns(chosen[0]):
            return []
        return [
            sheet
            for sheet in self._visible
            if self._missing_columns(sheet) == ["customer_id"]
            and not self._fit(sheet)
            and self._has_rows(sheet)
            and sheet is not chosen[0]
            and not self._headers.ignores(sheet.grid.sheet)
            and not self._is_day_or_draft(sheet)
        ]

    def _check_separate(self, sheets: list[ListedSheet], parts: list[list[TextTable | Fault]]) -> None:
        """Refuse sheets that overlap, or are other days or drafts. One per customer or supplier is fine."""
        table = self._headers.table
        is_separate = table in DAILY_TABLES and not any(map(self._is_day_or_draft, sheets))
        lines = [line for part in parts if is_separate for line in _lines(part)]
        if not is_separate or len(lines) > len(set(lines)):
            raise Unreadable(
                Phrase(
                    "The sheets {sheets} all look like {table}. "
                    "Name only the right one '{table}', hide the others, or save each as its own file.",
                    sheets=", ".join(quoted(sheet.grid.sheet) for sheet in sheets[:10]),
                    table=table,
                )
            )

    def _is_day_or_draft(self, sheet: ListedSheet) -> bool:
        """Whether a sheet's name says so. A weekday among other words, as in `Sun Seafood`, does not."""
        name = id_key(sheet.grid.sheet)
        if self._context.id_in("customer_id", name):
            return False
        rest = _DAY.sub("", name)
        return bool(_DRAFT.search(name)) or (
            rest != name and not re.search(r"[^\W\d_]", _FILLER.sub("", rest))
        )

    def _closest(self) -> ListedSheet:
        """Pick the sheet whose faults to tell when none has the headers."""

        def closeness(sheet: ListedSheet) -> tuple[int, int]:
            return self._headers.fit(sheet.header.as_meant(self._headers)), len(sheet.grid)

        return max(self._visible or [arrange(Grid.of([]), self._headers, self._context)], key=closeness)

    def _may_hold_goods(self, sheet: ListedSheet) -> bool:
        """Whether an unread sheet of the day's files is in sight, is no other table, and names a product."""
        grid, table = sheet.source, self._headers.table
        is_another = header_key(grid.sheet).startswith(tuple(INPUT_TABLES.keys() - {table}))
        if (
            table not in DAILY_TABLES
            or grid.formatting.is_hidden
            or is_another
            or self._headers.ignores(grid.sheet)
        ):
            return False
        cells = grid.cells[:_CELLS_SEARCHED].unique().to_pylist()
        return any(self._context.knows("product_id", text) for text in cells)

    def _omission(self, sheet: ListedSheet) -> Omission:
        is_weighed = self._headers.table in DAILY_TABLES and self._fit(sheet)
        parts = (
            TableExtractor(sheet, self._label(sheet), self._headers, self._context).tables()
            if is_weighed
            else []
        )
        contents = [part for part in parts if isinstance(part, TextTable)]
        rows = [row for part in contents for row in part.rows] if contents else sheet.source.filled_rows() + 1
        return Omission(self._file, Omitted.SHEET, [sheet.grid.sheet], sorted(set(map(int, rows))), contents)

    def _label(self, sheet: ListedSheet) -> str:
        is_one_of_many = sum(bool(other.source) for other in self._visible) > 1
        return f"{self._file} [{sheet.grid.sheet}]" if is_one_of_many else self._file

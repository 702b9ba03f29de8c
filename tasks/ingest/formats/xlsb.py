"""Read what calamine leaves out of an xlsb sheet, from the numbered records that the format is made of."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

import xlrd

from tasks.ingest.formats.cell_text import BUILT_IN_FORMATS, CellStyle, SheetDetails
from tasks.ingest.formats.row_groups import RowGroups
from tasks.ingest.formats.xlsx import related_parts
from tasks.ingest.grid import MergedCells
from tasks.limits import check_cells

_ROW, _FONT, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES_BEGIN = 0, 43, 44, 47, 156, 176, 617
_FILLED_CELLS, _ERROR_CELLS = range(2, 12), (3, 11)
_SHEET_OPTIONS, _FILTER_COLUMN = 147, 163
_STRUCK, _HIDDEN, _COLLAPSED, _OUTLINE_LEVEL, _SUMMARY_BELOW = 0x08, 0x10, 0x08, 0x07, 0x40


def xlsb_details(book: ZipFile, workbook: str) -> dict[str, SheetDetails]:
    """Read the details of each sheet, by its name."""
    parts = related_parts(book, workbook)
    styles = _styles(book.read(parts["styles"])) if "styles" in parts else []
    by_sheet = {}
    for kind, body in _records(book.read(workbook)):
        if kind == _SHEET:
            link, end = _string(body, 8)
            by_sheet[_string(body, end)[0]] = _details(book.read(parts[link]), styles)
    return by_sheet


def _styles(part: bytes) -> list[CellStyle]:
    formats, struck, styles = dict(BUILT_IN_FORMATS), [], []
    for kind, body in _records(part):
        if kind == _FORMAT:
            formats[int.from_bytes(body[:2], "little")] = _string(body, 2)[0]
        elif kind == _FONT:
            struck.append(bool(body[2] & _STRUCK))
        elif kind == _STYLE:
            form, font = struct.unpack_from("<HH", body, 2)
            styles.append(CellStyle(formats.get(form, ""), font < len(struck) and struck[font]))
        elif kind == _CELL_STYLES_BEGIN:
            # Those before were the named styles, which cells do not refer to.
            styles.clear()
    return styles


def _details(part: bytes, styles: list[CellStyle]) -> SheetDetails:
    details, groups, row, width = SheetDetails(), RowGroups(), 0, 0
    for kind, body in _records(part):
        if kind == _ROW:
            row = int.from_bytes(body[:4], "little")
            is_hidden, is_collapsed = bool(body[11] & _HIDDEN), bool(body[11] & _COLLAPSED)
            groups.add(row, body[11] & _OUTLINE_LEVEL, is_hidden=is_hidden, is_collapsed=is_collapsed)
        elif kind == _SHEET_OPTIONS:
            groups.has_summary_below = bool(body[0] & _SUMMARY_BELOW)
        elif kind == _FILTER_COLUMN:
            groups.is_filtered = True
        elif kind in _FILLED_CELLS:
            column, style = int.from_bytes(body[:4], "little"), int.from_bytes(body[4:7], "little")
            width = max(width, column + 1)
            check_cells((row + 1) * width)
            if style < len(styles):
                details.style(row, column, styles[style])
            if kind in _ERROR_CELLS:
                details.show(row, column, xlrd.error_text_from_code.get(body[8], "#VALUE!"))
        elif kind == _MERGED:
            details.formatting.merged.append(MergedCells(*struct.unpack_from("<4I", body)))
    details.formatting.hidden_rows = groups.hidden_rows()
    return details


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _varint(part, at)
        size, at = _varint(part, at)
        yield kind, part[at : at + size]
        at += size


def _varint(part: bytes, at: int) -> tuple[int, int]:
    number = 0
    for length, byte in enumerate(part[at : at + 4]):
        number |= (byte & 0x7F) << 7 * length
        if byte < 0x80:
            return number, at + length + 1
    raise ValueError("a record is cut short")  # not for planners


def _string(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * int.from_bytes(body[at : at + 4], "little")
    return body[at + 4 : end].decode("utf-16-le"), end

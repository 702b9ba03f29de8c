"""xlsx, xls and ods workbooks, as sheets of text."""

import datetime as dt
import io
import re
from collections.abc import Iterator
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from tasks.faults import Unreadable
from tasks.ingest.grid import TYPED, Grid
from tasks.ingest.zipped import as_shown
from tasks.limits import check_cells

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_ODS_LONG_TIME = re.compile(r"PT(\d+)H(\d\d)M([\d.]+)S")
_EXACT_DIGITS = 15


def is_workbook(data: bytes) -> bool:
    """Told by content, since exports often carry the wrong extension."""
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes) -> list[Grid]:
    """The visible sheets."""
    try:
        return list(_zipped_sheets(data) if data.startswith(_ZIP) else _xls_sheets(data))
    except (Unreadable, KeyboardInterrupt):
        raise
    # Damage surfaces as any kind of error, and a panic in calamine is not even an Exception.
    except BaseException as error:
        if isinstance(error, PasswordError) or _ENCRYPTED in data or "encrypted" in str(error):
            raise Unreadable("The workbook has a password. Save a copy without one.") from error
        raise Unreadable(
            "The workbook is damaged or was not copied whole. Open it and save it again, or ask for it again."
        ) from error


def _zipped_sheets(data: bytes) -> Iterator[Grid]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(as_shown(data)))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_cells((last_row + 1) * (last_column + 1))
            merged = [(top, end[0], left) for (top, left), end in sheet.merged_cell_ranges or ()]
            rows = (list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False))
            yield Grid.of(rows, about.name, merged=merged)


def _xls_sheets(data: bytes) -> Iterator[Grid]:
    """Read with xlrd, since calamine would hand over error cells as blanks."""
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    for sheet in book.sheets():
        if sheet.visibility == 0:
            merged = [(top, below - 1, left) for top, below, left, _ in sheet.merged_cells]
            rows = ([_text(_xls_value(cell, book)) for cell in row] for row in sheet.get_rows())
            yield Grid.of(rows, sheet.name, merged=merged)


def _xls_value(cell: Any, book: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 3:
        return dt.timedelta(days=cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if style and (style.format_str or "").endswith(("0%", "#%")):
            return f"{cell.value * 100:.10g}%"
    return cell.value


def _text(value: object) -> str:
    match value:
        case str() if long_time := _ODS_LONG_TIME.fullmatch(value):
            return ":".join(long_time.groups())
        case str():
            return value.replace(TYPED, "")
        case bool():
            return str(value).upper()
        case int() | float():
            # Excel keeps 15 digits: beyond them lies rounding noise, or the lost end of a long id.
            text = f"{value:.{_EXACT_DIGITS}g}"
            return TYPED + text if "." in text else text
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
        case dt.time():
            return _text(dt.datetime.combine(dt.date.min, value) - dt.datetime.min)
        case dt.datetime() if value.year <= 1904:
            # A time past 24:00 arrives as a moment in the first days of Excel's calendar.
            return _text(
                value - (dt.datetime(1904, 1, 1) if value.year == 1904 else dt.datetime(1899, 12, 31))
            )
        case dt.datetime():
            moment = (value + dt.timedelta(milliseconds=500)).isoformat(" ", "seconds")
            return TYPED + moment.removesuffix(" 00:00:00")
        case dt.date():
            return _text(dt.datetime.combine(value, dt.time()))
    return str(value)

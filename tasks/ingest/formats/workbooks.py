"""Read xlsx, xlsb, xls and ods workbooks as sheets of text."""

import io
import re
from collections.abc import Callable, Iterator
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from schemas.i18n import Phrase
from tasks import limits
from tasks.faults import Unreadable
from tasks.ingest.formats.cell_text import SheetDetails
from tasks.ingest.formats.ods import ods_details
from tasks.ingest.formats.xls import xls_sheets
from tasks.ingest.formats.xlsb import xlsb_details
from tasks.ingest.formats.xlsx import without_vast_dates, xlsx_details
from tasks.ingest.grid import Grid

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_XLSX_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml", re.IGNORECASE)
_ENCRYPTED = ("EncryptedPackage".encode("utf-16-le"), b"encryption-data")


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as a workbook's do. Exports often carry the wrong extension."""
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes) -> list[Grid]:
    """Read every worksheet, hidden ones too. Raises `Unreadable` if the file is damaged or locked."""
    try:
        return list(_zipped_sheets(data) if data.startswith(_ZIP) else xls_sheets(data))
    except (Unreadable, KeyboardInterrupt):
        raise
    # Damage surfaces as any kind of error, and a panic in calamine is not even an Exception.
    except BaseException as error:
        if isinstance(error, PasswordError) or _ENCRYPTED[0] in data or "encrypted" in str(error):
            raise Unreadable(Phrase("The workbook has a password. Save a copy without one.")) from error
        raise Unreadable(
            Phrase(
                "The workbook is damaged or was not copied whole. Open it and save it again, "
                "or ask for it again."
            )
        ) from error


def _zipped_sheets(data: bytes) -> list[Grid]:
    with ZipFile(io.BytesIO(data)) as parts:
        limits.check_unpacked_bytes(sum(part.file_size for part in parts.infolist()))
        # Older .NET programs write backslashes in a zip's names.
        if any("\\" in part.orig_filename for part in parts.infolist()):
            data = _repacked(data)
    # First, since they check the sheets' extents: calamine allots the whole rectangle up to the last cell.
    by_sheet = _details_by_sheet(data)
    try:
        return list(_grids(data, by_sheet))
    except BaseException as error:
        # not for planners
        if not isinstance(error, OverflowError) and "out of bounds" not in str(error):
            raise
        return list(_grids(_repacked(data, without_vast_dates), by_sheet))


def _repacked(data: bytes, change_sheet: Callable[[bytes], bytes] = bytes) -> bytes:
    """Copy a zip, with slashes in its names and each xlsx sheet changed."""
    saved = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as parts, ZipFile(saved, "w") as copy:
        for part in parts.infolist():
            name, content = part.filename.replace("\\", "/"), parts.read(part)
            copy.writestr(name, change_sheet(content) if _XLSX_SHEET.fullmatch(name) else content)
    return saved.getvalue()


def _grids(data: bytes, by_sheet: dict[str, SheetDetails]) -> Iterator[Grid]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet, details = book.get_sheet_by_name(about.name), by_sheet[about.name]
            details.formatting.is_hidden = about.visible != SheetVisibleEnum.Visible
            values = sheet.to_python(skip_empty_area=False)
            yield Grid.of(details.rows(values), about.name, formatting=details.formatting)


def _details_by_sheet(data: bytes) -> dict[str, SheetDetails]:
    with ZipFile(io.BytesIO(data)) as book:
        names = {name.lower(): name for name in book.namelist()}
        if "xl/workbook.xml" in names:
            return xlsx_details(book, names["xl/workbook.xml"])
        if "xl/workbook.bin" in names:
            return xlsb_details(book, names["xl/workbook.bin"])
        if _ENCRYPTED[1] in book.read(names["meta-inf/manifest.xml"]):
            raise PasswordError
        return ods_details(book)

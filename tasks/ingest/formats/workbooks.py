"""xlsx, xlsb, xls and ods workbooks, as sheets of text."""

import io
from collections.abc import Iterator
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from schemas.i18n import Phrase
from tasks import limits
from tasks.faults import Unreadable
from tasks.ingest.formats.ods import ods_overlays
from tasks.ingest.formats.shown import Overlay
from tasks.ingest.formats.xls import xls_sheets
from tasks.ingest.formats.xlsb import xlsb_overlays
from tasks.ingest.formats.xlsx import xlsx_overlays
from tasks.ingest.grid import Grid

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = ("EncryptedPackage".encode("utf-16-le"), b"encryption-data")


def is_workbook(data: bytes) -> bool:
    """Told by content, since exports often carry the wrong extension."""
    return data.startswith((_ZIP, _OLE))


def read_workbook(data: bytes) -> list[Grid]:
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


def _zipped_sheets(data: bytes) -> Iterator[Grid]:
    # First, since they check the sheets' extents: calamine allots the whole rectangle up to the last cell.
    overlays = _overlays(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet, overlay = book.get_sheet_by_name(about.name), overlays[about.name]
            overlay.formatting.is_hidden = about.visible != SheetVisibleEnum.Visible
            values = sheet.to_python(skip_empty_area=False)
            yield Grid.of(overlay.rows(values), about.name, formatting=overlay.formatting)


def _overlays(data: bytes) -> dict[str, Overlay]:
    with ZipFile(io.BytesIO(data)) as book:
        unpacked = sum(part.file_size for part in book.infolist())
        limits.check_unpacked_bytes(unpacked)
        names = {name.lower(): name for name in book.namelist()}
        if "xl/workbook.xml" in names:
            return xlsx_overlays(book, names["xl/workbook.xml"])
        if "xl/workbook.bin" in names:
            return xlsb_overlays(book, names["xl/workbook.bin"])
        if _ENCRYPTED[1] in book.read(names["meta-inf/manifest.xml"]):
            raise PasswordError
        return ods_overlays(book)

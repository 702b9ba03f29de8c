"""Make an xlsx or ods workbook safe and truthful to read with calamine.

Calamine hands over an error cell, or a formula that was never calculated, as a blank, and 80% as 0.8.
Each would be misread in silence, so such cells are first rewritten as the text that Excel shows.
It also allots a sheet's whole rectangle, so one stray cell in a far corner could exhaust the memory.
"""

import io
import re
import zipfile
from xml.etree import ElementTree

from tasks.limits import UNPACKED_BYTES, check_bytes, check_cells

UNCALCULATED = "#NOT CALCULATED"

_XLSX_ERROR = re.compile(rb""" t=["']e["']""")
_XLSX_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_XLSX_FILLED_COLUMN = re.compile(rb'<c r="([A-Z]{1,3})\d+"[^>/]*>')
_XLSX_ROW = re.compile(rb'<c r="[A-Z]+(\d+)"')
_ODS_ROW_OR_CELL = re.compile(rb"<table:(?:covered-)?table-(row|cell)(?: [^>]*)?/?>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d+)"')
_ODS_ERROR = re.compile(rb'<table:table-cell [^>]*:value-type="error"[^>]*>')
_ODS_PERCENT = re.compile(rb'<table:table-cell [^>]*office:value-type="percentage"[^>]*>')
_ODS_VALUE = re.compile(rb' office:(?:value-type|value|string-value)="[^"]*"')
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}


def as_shown(data: bytes) -> bytes:
    rewritten = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as book, zipfile.ZipFile(rewritten, "w") as copy:
        check_bytes(sum(part.file_size for part in book.infolist()), UNPACKED_BYTES, "The unpacked workbook")
        percent = _percent_styles(book.read("xl/styles.xml")) if "xl/styles.xml" in book.namelist() else []
        for name in dict.fromkeys(book.namelist()):
            part = book.read(name)
            if name == "content.xml":
                check_cells(_ods_extent(part))
                part = _ODS_PERCENT.sub(_ods_text_cell, _ODS_ERROR.sub(_ods_text_cell, part))
            elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
                check_cells(_xlsx_extent(part))
                part = _xlsx_sheet(part, percent)
            copy.writestr(name, part)
    return rewritten.getvalue()


def _xlsx_extent(sheet: bytes) -> int:
    letters = max(set(_XLSX_FILLED_COLUMN.findall(sheet)), key=lambda name: (len(name), name), default=b"")
    width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
    last = _XLSX_ROW.match(sheet, sheet.rfind(b"<c ", 0, sheet.rfind(b"</c>")))
    return width * int(last[1]) if last else 0


def _ods_extent(content: bytes) -> int:
    """Of all sheets together, since calamine loads them at once."""
    extent = 0
    for sheet in content.split(b"<table:table ")[1:]:
        row = column = height = width = 0
        for tag in _ODS_ROW_OR_CELL.finditer(sheet):
            repeats = int(found[1]) if (found := _ODS_REPEATS.search(tag[0])) else 1
            row, column = (row + repeats, 0) if tag[1] == b"row" else (row, column + repeats)
            if b"value-type" in tag[0]:
                height, width = row, max(width, column)
        extent += height * width
    return extent


def _xlsx_sheet(sheet: bytes, percent_styles: list[bytes]) -> bytes:
    sheet = _XLSX_ERROR.sub(b' t="str"', sheet)
    if b"<f" in sheet:
        sheet = _XLSX_UNCALCULATED.sub(lambda cell: _xlsx_text_cell(cell[1], UNCALCULATED), sheet)
    if percent_styles:
        number = rb'<c r="(\w+)" s="(?:%s)"(?: t="n")?>(?:<f\b[^>]*(?:/>|>[^<]*</f>))?<v>([^<]+)</v></c>'
        sheet = re.sub(
            number % b"|".join(percent_styles),
            lambda cell: _xlsx_text_cell(cell[1], f"{float(cell[2]) * 100:.10g}%"),
            sheet,
        )
    return sheet


def _percent_styles(styles: bytes) -> list[bytes]:
    root = ElementTree.fromstring(styles)
    formats = _BUILT_IN_PERCENT_FORMATS | {
        own.get("numFmtId", "")
        for own in root.iterfind("{*}numFmts/{*}numFmt")
        if own.get("formatCode", "").endswith(("0%", "#%"))
    }
    cell_styles = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return [b"%d" % index for index, style in cell_styles if style.get("numFmtId") in formats]


def _xlsx_text_cell(place: bytes, text: str) -> bytes:
    return b'<c r="%s" t="str"><v>%s</v></c>' % (place, text.encode())


def _ods_text_cell(tag: re.Match[bytes]) -> bytes:
    return _ODS_VALUE.sub(b"", tag[0]).replace(b"-cell", b'-cell office:value-type="string"', 1)

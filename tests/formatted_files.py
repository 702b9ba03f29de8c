"""One sheet with number formats, hidden rows, struck and merged cells, saved in each kind of workbook."""

import io
import re
import struct
import zipfile
from dataclasses import dataclass, field
from html import escape

import odf.number
import odf.style
import openpyxl.styles
import xlwt

from tests import files


@dataclass
class Sheet:
    """Rows and columns count from 0."""

    rows: list
    formats: dict = field(default_factory=dict)
    hidden: tuple = ()
    struck: tuple = ()
    merged: tuple = ()
    """Each is the first row, the last row and the column."""

    def cells(self):
        for r, row in enumerate(self.rows):
            for c, value in enumerate(row):
                yield r, c, value, self.formats.get((r, c), "General"), r in self.struck

    def span(self, r, c):
        """The rows that a cell takes, or 0 if it lies under another."""
        for top, bottom, column in self.merged:
            if column == c and top <= r <= bottom:
                return bottom - top + 1 if r == top else 0
        return 1


def xlsx(sheet):
    def edit(book):
        for r, c, _, code, struck in sheet.cells():
            cell = book.active.cell(r + 1, c + 1)
            cell.font = openpyxl.styles.Font(strike=struck)
            if code != "General":
                cell.number_format = code
        for r in sheet.hidden:
            book.active.row_dimensions[r + 1].hidden = True
        for top, bottom, c in sheet.merged:
            book.active.merge_cells(None, top + 1, c + 1, bottom + 1, c + 1)

    return files.xlsx(edit, data=sheet.rows)


def prefixed_xlsx(sheet):
    """As the Open XML SDK spells it: with a prefix on each tag, and the attributes in another order."""
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx(sheet))) as book, zipfile.ZipFile(saved, "w") as copy:
        for name in book.namelist():
            xml = book.read(name).decode()
            if name.startswith(("xl/worksheets/", "xl/styles")):
                xml = re.sub(r'<c (r="\w+")([^>]*?)( ?/?>)', r"<c\2 \1\3", xml)
                xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
            copy.writestr(name, xml)
    return saved.getvalue()


def xls(sheet):
    def edit(book):
        page = book.get_sheet(0)
        for r, c, value, code, struck in sheet.cells():
            if struck or code != "General":
                page.write(r, c, value, xlwt.easyxf(f"font: struck_out {struck}", num_format_str=code))
        for r in sheet.hidden:
            page.row(r).hidden = True
        for top, bottom, c in sheet.merged:
            page.merge(top, bottom, c, c)

    return files.xls(edit, data=sheet.rows)


def ods(sheet):
    def edit(book):
        rows = book.spreadsheet.firstChild.childNodes
        for r, c, _, code, struck in sheet.cells():
            cell, style = rows[r].childNodes[c], odf.style.Style(name=f"s{r}_{c}", family="table-cell")
            if code.endswith("%"):
                cell.setAttribute("valuetype", "percentage")
            elif code != "General":
                book.automaticstyles.addElement(_ods_format(f"n{r}_{c}", code))
                style.setAttribute("datastylename", f"n{r}_{c}")
            if struck:
                style.addElement(odf.style.TextProperties(textlinethroughstyle="solid"))
            book.automaticstyles.addElement(style)
            cell.setAttribute("stylename", f"s{r}_{c}")
            if sheet.span(r, c) > 1:
                cell.setAttribute("numberrowsspanned", sheet.span(r, c))
        for r in sheet.hidden:
            rows[r].setAttribute("visibility", "filter")

    return files.ods(edit, data=sheet.rows)


def _ods_format(name, code):
    if "y" in code:
        style, parts = odf.number.DateStyle(name=name), [odf.number.Month(), odf.number.Year()]
    else:
        digits, _, text = code.partition('"')
        style = odf.number.NumberStyle(name=name)
        parts = [odf.number.Number(minintegerdigits=len(digits)), odf.number.Text(text=text.strip('"'))]
    for part in parts:
        style.addElement(part)
    return style


def xlsb(sheet):
    def record(kind, body=b""):
        def packed(number):
            return bytes([number]) if number < 128 else bytes([number & 127 | 128, number >> 7])

        return packed(kind) + packed(len(body)) + body

    def string(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def links(**targets):
        kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        each = (
            f'<Relationship Id="{kind}" Type="{kinds}/{kind}" Target="{to}"/>' for kind, to in targets.items()
        )
        return f"<Relationships>{''.join(each)}</Relationships>"

    styles = [("General", False), *{(code, struck) for *_, code, struck in sheet.cells()}]
    formats = b"".join(
        record(44, struct.pack("<H", 164 + n) + string(code)) for n, (code, _) in enumerate(styles)
    )
    fonts = b"".join(record(43, struct.pack("<HH", 220, 8 * struck)) for struck in (0, 1))
    uses = b"".join(
        record(47, struct.pack("<3H10x", 0, 164 + n, struck)) for n, (_, struck) in enumerate(styles)
    )
    count = struct.pack("<I", len(styles))
    cells = b""
    for r, c, value, code, struck in sheet.cells():
        cells += record(0, struct.pack("<IIHBB5x", r, 0, 300, 0, 16 * (r in sheet.hidden))) * (c == 0)
        place = struct.pack("<II", c, styles.index((code, struck)))
        if value == "#N/A":
            cells += record(3, place + b"\x2a")
        elif isinstance(value, str):
            cells += record(6, place + string(value)) * bool(value)
        else:
            cells += record(5, place + struct.pack("<d", value))
    merged = b"".join(record(176, struct.pack("<4I", top, bottom, c, c)) for top, bottom, c in sheet.merged)
    extent = record(148, struct.pack("<4I", 0, len(sheet.rows), 0, 20))
    parts = {
        "_rels/.rels": links(officeDocument="xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": links(worksheet="worksheets/sheet1.bin", styles="styles.bin"),
        "xl/workbook.bin": record(156, bytes(8) + string("worksheet") + string("data"))
        + record(144)
        + record(132),
        "xl/styles.bin": record(615, count) + formats + fonts + record(617, count) + uses,
        "xl/worksheets/sheet1.bin": extent + record(145) + cells + record(146) + merged,
    }
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as book:
        for name, part in parts.items():
            book.writestr(name, part)
    return saved.getvalue()


def xml_2003(sheet):
    styles, rows = "", [""] * len(sheet.rows)
    for r, c, value, code, struck in sheet.cells():
        font, form = f'<Font ss:StrikeThrough="{struck:d}"/>', f'<NumberFormat ss:Format="{escape(code)}"/>'
        styles += f'<Style ss:ID="s{r}_{c}">{font}{form}</Style>'
        kind = (
            "String" if isinstance(value, str) else "Number" if isinstance(value, float | int) else "DateTime"
        )
        place = f'ss:Index="{c + 1}" ss:StyleID="s{r}_{c}" ss:MergeDown="{sheet.span(r, c) - 1}"'
        rows[r] += f'<Cell {place}><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>' * (value != "")
    table = "".join(f'<Row ss:Hidden="{r in sheet.hidden:d}">{row}</Row>' for r, row in enumerate(rows))
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="data"><Table>{table}</Table></Worksheet></Workbook>'
    ).encode()


def html(sheet):
    rows = [""] * len(sheet.rows)
    for r, c, value, _, struck in sheet.cells():
        text = f"{value:g}" if isinstance(value, float) else escape(str(value)) or "&nbsp;"
        if span := sheet.span(r, c):
            rows[r] += f"<td rowspan={span}>{f'<s>{text}</s>' if struck else text}"
    hidden = ' style="display: none"'
    table = "\n".join(f"<tr{hidden * (r in sheet.hidden)}>{row}</tr>" for r, row in enumerate(rows))
    return f"<html><head><style>td {{}}</style></head><body><table>{table}</table></body></html>".encode()


WORKBOOKS = [xlsx, prefixed_xlsx, xls, ods, xlsb, xml_2003]

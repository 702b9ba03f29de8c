"""Tables saved in each form that people use, and short ways to read them back."""

import csv
import datetime as dt
import io
import re
import unicodedata

import odf.opendocument
import odf.table
import odf.text
import openpyxl
import pytest
import xlwt

from schemas.errors import InputRefused
from schemas.settings import Settings
from tasks.faults import Fault, refusal
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.sheets import read_file
from tasks.validate.parsing.assemble import assemble
from tests.sites import DATE, read_day

KNOWN = {
    "customer_id": frozenset({"c1", "c2", "c3", "c4"}),
    "product_id": frozenset({"fish", "shrimp", "crab"}),
}


def parsed(folder, table, content, known=None, **sections):
    """One file, before any check. Raises InputRefused where it cannot be read."""
    path = folder / table
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    settings = Settings.model_validate({"terms": {"under_cost": 2, "over_cost": 1}} | sections)
    found = read_file(path, table, table, ReadingContext(settings, DATE, known or {}))
    if isinstance(found[0], Fault):
        raise refusal(found)
    whole = assemble(table, found, settings, DATE)
    if whole.faults:
        raise refusal(whole.faults)
    return whole


def read(folder, table, content, known=None, **sections):
    return parsed(folder, table, content, known, **sections).values


def order_lines(folder, content, **sections):
    """As `C1 FISH 5 kg`, at a site with the ids of `KNOWN`."""
    orders = read(folder, "orders", content, KNOWN, **sections).fillna(
        {"customer_id": "?", "product_id": "?"}
    )
    return [f"{row.customer_id} {row.product_id} {row.quantity:g} {row.unit}" for row in orders.itertuples()]


def omitted(table):
    """By cause, the rows or names that a parsed table left unread."""
    found = {}
    for omission in table.omissions:
        found.setdefault(omission.what.name, []).extend(omission.names or omission.rows)
    return found


def table_of(text):
    """Rows with | between cells and ; between rows. Numbers become number cells."""
    return [
        [float(cell) if re.fullmatch(r"-?\d+(\.\d+)?", cell) else cell for cell in row.strip().split("|")]
        for row in text.split(";")
    ]


def unreadable(folder, table, content, **sections):
    """The message that refuses one file."""
    with pytest.raises(InputRefused) as refused:
        read(folder, table, content, **sections)
    return str(refused.value)


def refused_day(root, **overrides):
    """The message that refuses the tiny site with these changes."""
    with pytest.raises(InputRefused) as refused:
        read_day(root, **overrides)
    return str(refused.value)


def delimited(rows, separator=",", line_end="\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, **dialect).writerows(rows)
    return text.getvalue()


def windows_1258(text):
    """The code page has â, ơ and the like as letters, and most tones as separate marks."""

    def encode(letter):
        parts = unicodedata.normalize("NFD", letter)
        tones = "".join(part for part in parts if part in "\u0300\u0301\u0303\u0309\u0323")
        base = unicodedata.normalize("NFC", "".join(part for part in parts if part not in tones))
        return (base + tones).encode("cp1258")

    return b"".join(map(encode, text))


def xlsx(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return _saved(book, edit)


def xls(edit=None, **sheets):
    book = xlwt.Workbook()
    formats = {dt.date: "dd/mm/yyyy", dt.datetime: "dd/mm/yyyy hh:mm", dt.timedelta: "[h]:mm"}
    styles = {kind: xlwt.easyxf(num_format_str=form) for kind, form in formats.items()}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                value = cell / dt.timedelta(days=1) if isinstance(cell, dt.timedelta) else cell
                sheet.write(r, c, value, styles.get(type(cell), xlwt.Style.default_style))
    return _saved(book, edit)


def ods(edit=None, **sheets):
    book = odf.opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = odf.table.Table(name=name)
        for row in rows:
            cells = odf.table.TableRow()
            for value in row or [""]:
                cells.addElement(_ods_cell(value))
            sheet.addElement(cells)
        book.spreadsheet.addElement(sheet)
    return _saved(book, edit)


def _ods_cell(value):
    if isinstance(value, odf.element.Element):
        return value
    if isinstance(value, dt.date):
        return odf.table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, dt.timedelta):
        hours, minutes = divmod(value // dt.timedelta(minutes=1), 60)
        return odf.table.TableCell(valuetype="time", timevalue=f"PT{hours:02d}H{minutes:02d}M00S")
    if isinstance(value, int | float):
        return odf.table.TableCell(valuetype="float", value=value)
    cell = odf.table.TableCell(valuetype="string") if value else odf.table.TableCell()
    if value:
        cell.addElement(odf.text.P(text=value))
    return cell


def _saved(book, edit):
    if edit:
        edit(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()

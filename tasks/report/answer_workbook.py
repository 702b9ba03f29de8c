"""A question's answer as a workbook: plain headers in row 1, for an accounting program to import.

XlsxWriter makes the workbook with its headers and formats. The rows are added as XML, because writing a
month's statement cell by cell takes it several seconds.
"""

import datetime as dt
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from html import escape
from math import isfinite
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from tasks.report.worksheets import FILTER_BUTTON_WIDTH, WIDEST_COLUMN, add_sheet, cell_style

Table = tuple[Sequence[str], Sequence[Sequence[Any]]]
"""Its columns' names, and its rows."""

_EXCEL_EPOCH = dt.date(1899, 12, 30)
_LONGEST_TEXT = 32_767
_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def tables_workbook(tables: Mapping[str, Table]) -> bytes:
    """Make a workbook with a sheet for each table."""
    empty, content, bodies = io.BytesIO(), io.BytesIO(), {}
    with xlsxwriter.Workbook(empty, {"in_memory": True}) as book:
        for number, (name, (headings, rows)) in enumerate(tables.items(), 1):
            sheet = add_sheet(book, name, list(headings), len(rows))
            columns = [
                list(_column(book, sheet, place, heading, [row[place] for row in rows]))
                for place, heading in enumerate(headings)
            ]
            bodies[f"xl/worksheets/sheet{number}.xml"] = "".join(
                f'<row r="{row}">{"".join(cells)}</row>'
                for row, cells in enumerate(zip(*columns, strict=True), 2)
            )
            if rows:  # So that the sheet states its size, which some readers trust.
                sheet.dim_rowmax = len(rows)
    with ZipFile(empty) as parts, ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as filled:
        for part in parts.namelist():
            filled.writestr(
                part,
                parts.read(part).replace(b"</sheetData>", f"{bodies.get(part, '')}</sheetData>".encode()),
            )
    return content.getvalue()


def _column(book: Any, sheet: Any, place: int, heading: str, cells: list[Any]) -> Iterator[str]:
    """Set a column's width and format, and yield each cell's XML."""
    cells = [str(cell) if isinstance(cell, list | dict) else cell for cell in cells]
    kind, values = _kind_and_values(set(cells) - {None})
    style, width = cell_style(kind, list(values.values()))
    sheet.set_column(place, place, max(min(width + 2, WIDEST_COLUMN), len(heading) + FILTER_BUTTON_WIDTH))
    letters, style_number = xl_col_to_name(place), book.add_format(style)._get_xf_index()
    endings = {cell: f's="{style_number}"{_cell_ending(value)}' for cell, value in values.items()}
    for row, cell in enumerate(cells, 2):
        yield f'<c r="{letters}{row}" {endings[cell]}' if cell in endings else ""


def _cell_ending(value: str | float) -> str:
    if not isinstance(value, str):
        return f"><v>{value}</v></c>"
    text = _NOT_FOR_XML.sub(
        lambda found: f"_x{ord(found[0]):04X}_", escape(value[:_LONGEST_TEXT], quote=False)
    )
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _kind_and_values(cells: set[Any]) -> tuple[str, dict[Any, Any]]:
    """Tell a column's kind from its distinct cells, and give the number or text to write for each."""
    types = set(map(type, cells))
    if types <= {int, float, Decimal}:
        return "number", {cell: float(cell) for cell in cells if isfinite(cell)}
    if types == {dt.date}:
        return "date", {cell: (cell - _EXCEL_EPOCH).days for cell in cells}
    if types == {bool}:
        return "text", {True: "yes", False: "no"}
    return "text", {cell: str(cell) for cell in cells}

"""Read Excel's older workbooks with xlrd, which gives errors, formats and hidden rows."""

import datetime as dt
import io
from collections.abc import Iterator
from typing import Any

import xlrd

from tasks.ingest.formats.cell_text import CellStyle, SheetDetails
from tasks.ingest.grid import Formatting, Grid, MergedCells


def xls_sheets(data: bytes) -> Iterator[Grid]:
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    formats = {key: form.format_str or "" for key, form in book.format_map.items()}
    struck = {place for place, font in enumerate(book.font_list) if font.struck_out}
    styles = [CellStyle(formats.get(xf.format_key, ""), xf.font_index in struck) for xf in book.xf_list]
    for sheet in book.sheets():
        merged = [
            MergedCells(top, below - 1, left, past - 1) for top, below, left, past in sheet.merged_cells
        ]
        hidden = {row for row, about in sheet.rowinfo_map.items() if about.hidden and not about.outline_level}
        details = SheetDetails(Formatting(merged, hidden, is_hidden=sheet.visibility != 0))
        values = []
        for row, cells in enumerate(sheet.get_rows()):
            values.append([_value(cell, book) for cell in cells])
            for column, cell in enumerate(cells):
                if cell.value != "":
                    details.style(row, column, styles[cell.xf_index])
        yield Grid.of(details.rows(values), sheet.name, formatting=details.formatting)


def _value(cell: Any, book: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 3:
        return dt.timedelta(days=cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    return cell.value

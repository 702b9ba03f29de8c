"""Writing a table to a worksheet, with cells that Excel can add up, sort and filter."""

import datetime as dt
from typing import Any, NamedTuple

import pandas as pd

from schemas.clock import DAY_MINUTES

HEADER = {"bold": True, "font_color": "white", "bg_color": "#17324D"}
# The prefix keeps "=1+1" or "007" text even after someone edits the cell.
TEXT = {"quote_prefix": True, "valign": "top"}
TIME_FORMATS = {
    "date": "yyyy-mm-dd",
    "moment": "yyyy-mm-dd hh:mm",
    # The brackets let hours run past 24.
    "clock": "[hh]:mm",
}
WIDEST_COLUMN = 80
FILTER_BUTTON_WIDTH = 4


class SheetColumn(NamedTuple):
    heading: str
    kind: str
    """As in `schemas.columns`."""
    values: list[Any]
    number_format: str | None = None
    """In place of the kind's own."""


def write_table(book: Any, name: str, columns: list[SheetColumn], title: str = "") -> Any:
    """Write columns to a new worksheet, and return it."""
    sheet = add_sheet(book, name, [column.heading for column in columns], len(columns[0].values), title)
    for place, (heading, kind, values, number_format) in enumerate(columns):
        cells = enumerate(values, 2 if title else 1)
        filled = {row: value for row, value in cells if not pd.isna(value) and value != ""}
        style, width = cell_style(kind, list(filled.values()))
        sheet.set_column(place, place, max(min(width + 2, WIDEST_COLUMN), len(heading) + FILTER_BUTTON_WIDTH))
        cell_format = book.add_format(style | ({"num_format": number_format} if number_format else {}))
        for row, value in filled.items():
            write_cell(sheet, row, place, kind, value, cell_format)
    return sheet


def add_sheet(book: Any, name: str, headings: list[str], row_count: int, title: str = "") -> Any:
    """Add a worksheet with frozen, filterable headings.

    A title stands above them, and is printed with them on every page.
    """
    sheet, top = book.add_worksheet(name), 1 if title else 0
    if title:
        write_cell(sheet, 0, 0, "text", title, book.add_format(TEXT | {"bold": True}))
    sheet.write_row(top, 0, headings, book.add_format(HEADER))
    sheet.freeze_panes(top + 1, 0)
    sheet.autofilter(top, 0, top + row_count, len(headings) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0, top)
    return sheet


def cell_style(kind: str, values: list[Any]) -> tuple[dict[str, Any], int]:
    """Choose a column's cell format, and count the characters that its widest value takes."""
    if kind in ("id", "text", "choice"):
        width = max(map(len, values), default=0)
        return TEXT | {"text_wrap": width > WIDEST_COLUMN}, width
    if kind in TIME_FORMATS:
        number_format = widest = TIME_FORMATS[kind]
    else:
        choices = (0, 2) if kind == "money" else (0, 1, 2, 3)
        decimals = next((n for n in choices if all(round(v, n) == v for v in values)), choices[-1])
        number_format = decimal_format(decimals)
        widest = f"{max(values, key=abs, default=0):,.{decimals}f}"
    return {"num_format": number_format, "valign": "top"}, len(widest)


def decimal_format(decimals: int) -> str:
    return "#,##" + f"{0:.{decimals}f}"


def write_cell(sheet: Any, row: int, column: int, kind: str, value: Any, cell_format: Any) -> None:
    """Write a value as the Excel type of its kind. Text never becomes a formula."""
    if kind == "date":
        sheet.write_datetime(row, column, dt.date.fromisoformat(value), cell_format)
    elif kind == "moment":
        sheet.write_datetime(row, column, value, cell_format)
    elif kind == "clock":
        sheet.write_number(row, column, value / DAY_MINUTES, cell_format)
    elif not isinstance(value, str):
        sheet.write_number(row, column, value, cell_format)
    elif value.startswith("<r>"):
        # XlsxWriter would take this for its own markup. In pieces, it is escaped.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], cell_format)
    else:
        sheet.write_string(row, column, value, cell_format)

"""plan.xlsx: the plan's tables, with cells that Excel can add up, sort and filter."""

import datetime as dt
import io
from typing import Any

import pandas as pd
import pandera.pandas as pa
import xlsxwriter

from schemas.clock import DAY_MINUTES
from schemas.columns import kind_of
from schemas.outputs import CHANGES, OUTPUT_TABLES
from schemas.plan import Version

HEADER = {"bold": True, "font_color": "white", "bg_color": "#17324D"}
# The prefix keeps "=1+1" or "007" text even after someone edits the cell.
TEXT = {"quote_prefix": True, "valign": "top"}
DATE_FORMAT = "yyyy-mm-dd"
WIDEST_COLUMN = 80
FILTER_BUTTON_WIDTH = 4


def plan_workbook(version: Version, changes: pd.DataFrame | None) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _write_summary(book, version)
        for name, schema in OUTPUT_TABLES.items():
            _write_table(book, schema, getattr(version.plan, name))
        if changes is not None and version.number > 1:
            _write_table(book, CHANGES, changes)
    return content.getvalue()


def _write_summary(book: Any, version: Version) -> None:
    plan, dock = version.plan, version.day.settings.dock
    items = [
        ("dock", "text", dock.name),
        ("date", "date", plan.date.isoformat()),
        ("version", "count", version.number),
        ("status", "text", plan.status),
        ("breach_kg", "kg", plan.breach_kg),
        ("leftover_kg", "kg", plan.leftover_kg),
        ("currency", "text", dock.currency),
        *((f"{part}_cost", "money", cost) for part, cost in plan.costs.items()),
    ]
    sheet = _add_sheet(book, "summary", ["item", "value"], len(items))
    sheet.set_column(0, 0, 16)
    sheet.set_column(1, 1, max(20, min(len(dock.name) + 2, WIDEST_COLUMN)))
    for row, (item, kind, value) in enumerate(items, 1):
        sheet.write_string(row, 0, item)
        style, _ = _style(kind, [value])
        _write_cell(sheet, row, 1, kind, value, book.add_format(style | {"align": "right"}))


def _write_table(book: Any, schema: pa.DataFrameSchema, table: pd.DataFrame) -> None:
    sheet = _add_sheet(book, str(schema.name), list(schema.columns), len(table))
    for place, (name, column) in enumerate(schema.columns.items()):
        kind = kind_of(column)
        cells = dict(enumerate(table[name].tolist(), 1))
        filled = {row: value for row, value in cells.items() if not pd.isna(value) and value != ""}
        style, width = _style(kind, list(filled.values()))
        sheet.set_column(place, place, max(min(width + 2, WIDEST_COLUMN), len(name) + FILTER_BUTTON_WIDTH))
        cell_format = book.add_format(style)
        for row, value in filled.items():
            _write_cell(sheet, row, place, kind, value, cell_format)


def _add_sheet(book: Any, name: str, headers: list[str], row_count: int) -> Any:
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, headers, book.add_format(HEADER))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, row_count, len(headers) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return sheet


def _style(kind: str, values: list[Any]) -> tuple[dict[str, Any], int]:
    """A column's cell format, and the characters that its widest value takes."""
    if kind in ("id", "text", "choice"):
        width = max(map(len, values), default=0)
        return TEXT | {"text_wrap": width > WIDEST_COLUMN}, width
    if kind == "date":
        number_format = widest = DATE_FORMAT
    elif kind in ("clock", "moment"):
        # The brackets let hours run past 24.
        number_format = widest = "[hh]:mm"
    else:
        choices = (0, 2) if kind == "money" else (0, 1, 2, 3)
        decimals = next((n for n in choices if all(round(v, n) == v for v in values)), choices[-1])
        number_format = "#,##" + f"{0:.{decimals}f}"
        widest = f"{max(values, key=abs, default=0):,.{decimals}f}"
    return {"num_format": number_format, "valign": "top"}, len(widest)


def _write_cell(sheet: Any, row: int, column: int, kind: str, value: Any, cell_format: Any) -> None:
    if kind == "date":
        sheet.write_datetime(row, column, dt.date.fromisoformat(value), cell_format)
    elif kind in ("clock", "moment"):
        sheet.write_number(row, column, value / DAY_MINUTES, cell_format)
    elif not isinstance(value, str):
        sheet.write_number(row, column, value, cell_format)
    elif value.startswith("<r>"):
        # XlsxWriter would take this for its own markup. In pieces, it is escaped.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], cell_format)
    else:
        sheet.write_string(row, column, value, cell_format)

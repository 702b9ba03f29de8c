"""plan.xlsx: the plan's tables as in the CSV files, then the sheets for people to read."""

import datetime as dt
import io
from typing import Any

import pandas as pd
import pandera.pandas as pa
import xlsxwriter

from schemas.columns import kind_of
from schemas.i18n import Money
from schemas.outputs import CHANGES, OUTPUT_TABLES
from schemas.plan import Version
from tasks.report.edition import edition
from tasks.report.formats import Formats
from tasks.report.messages import CustomerMessage
from tasks.report.readable_sheets import readable_sheets
from tasks.report.worksheets import (
    WIDEST_COLUMN,
    SheetColumn,
    add_sheet,
    cell_style,
    decimal_format,
    write_cell,
    write_table,
)

READABLE_TAB_COLOUR = "#009E73"


def plan_workbook(version: Version, changes: pd.DataFrame | None, messages: list[CustomerMessage]) -> bytes:
    """Make the content of plan.xlsx."""
    content, date = io.BytesIO(), version.plan.date
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _write_summary(book, version)
        for name, schema in OUTPUT_TABLES.items():
            write_table(book, name, _columns(schema, getattr(version.plan, name), date))
        if changes is not None and version.number > 1:
            write_table(book, "changes", _columns(CHANGES, changes, date))
        _write_readable(book, version, messages)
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
        *([("draft", "text", edition(version).render(dock.language))] if version.draft else []),
    ]
    sheet = add_sheet(book, "summary", ["item", "value"], len(items))
    widest = max(len(str(value)) for _, kind, value in items if kind == "text")
    sheet.set_column(0, 0, 16)
    sheet.set_column(1, 1, max(20, min(widest + 2, WIDEST_COLUMN)))
    for row, (item, kind, value) in enumerate(items, 1):
        sheet.write_string(row, 0, item)
        style, _ = cell_style(kind, [value])
        write_cell(sheet, row, 1, kind, value, book.add_format(style | {"align": "right"}))


def _columns(schema: pa.DataFrameSchema, table: pd.DataFrame, date: dt.date) -> list[SheetColumn]:
    def values(name: str, kind: str) -> list[Any]:
        if kind == "moment":
            return (pd.Timestamp(date) + pd.to_timedelta(table[name], unit="min")).tolist()
        return table[name].tolist()

    kinds = {name: kind_of(column) for name, column in schema.columns.items()}
    return [SheetColumn(name, kind, values(name, kind)) for name, kind in kinds.items()]


def _write_readable(book: Any, version: Version, messages: list[CustomerMessage]) -> None:
    dock = version.day.settings.dock
    formats, language = Formats(dock.language), dock.language
    title = " · ".join([dock.name, formats.long_date(version.plan.date), edition(version).render(language)])
    date_format = "dd/mm/yyyy" if language == "vi" else "d mmm yyyy"  # not for planners
    number_formats = {
        "money": decimal_format(Money(version.plan.costs["total"], dock.currency).decimals),
        "date": date_format,
    }
    for name, columns in readable_sheets(version, messages):
        said = [
            SheetColumn(
                heading.render(language), kind, list(map(formats.show, values)), number_formats.get(kind)
            )
            for heading, kind, values in columns
        ]
        write_table(book, name.render(language), said, title).set_tab_color(READABLE_TAB_COLOUR)

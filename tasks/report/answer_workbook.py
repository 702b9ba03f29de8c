"""A question's answer as a workbook: plain headers in row 1, for an accounting program to import."""

import datetime as dt
import io
from collections.abc import Mapping, Sequence
from decimal import Decimal
from math import isfinite
from typing import Any

import xlsxwriter

from tasks.report.worksheets import SheetColumn, write_table

Table = tuple[Sequence[str], Sequence[Sequence[Any]]]
"""Its columns' names, and its rows."""


def tables_workbook(tables: Mapping[str, Table]) -> bytes:
    """Make a workbook with a sheet for each table."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, (headings, rows) in tables.items():
            columns = [_column(heading, [row[at] for row in rows]) for at, heading in enumerate(headings)]
            write_table(book, name, columns)
    return content.getvalue()


def _column(heading: str, cells: list[Any]) -> SheetColumn:
    types = {type(cell) for cell in cells if cell is not None}
    if types <= {int, float, Decimal}:
        numbers = [float(cell) if cell is not None and isfinite(cell) else None for cell in cells]
        return SheetColumn(heading, "number", numbers)
    if types == {bool}:
        return SheetColumn(heading, "text", [{True: "yes", False: "no"}.get(cell) for cell in cells])
    texts = [None if cell is None else str(cell) for cell in cells]
    return SheetColumn(heading, "date" if types == {dt.date} else "text", texts)

"""Joining the files of one table."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.columns import columns_of_kind, frame
from schemas.inputs import INPUT_TABLES
from schemas.settings import Settings
from tasks.ingest import TextTable
from tasks.validate.parsing.parse import parse_table
from tasks.validate.table import Table


def assemble(name: str, texts: list[TextTable], settings: Settings, date: dt.date) -> Table:
    """Every file parsed by itself, then stacked, with all the table's columns and their defaults."""
    parts = [_without_bare_total(parse_table(name, text, settings, date)) for text in texts]
    return stack(name, parts)


def stack(name: str, parts: list[Table]) -> Table:
    schema = INPUT_TABLES[name]
    columns = list(schema.columns)
    blank = pd.DataFrame(columns=columns, dtype="str")
    origins = [part.origins for part in parts] or [pd.DataFrame({"file": blank[columns[0]], "row": 0})]
    table = Table(
        name,
        frame(schema, pd.concat([part.values for part in parts], ignore_index=True) if parts else ()),
        pd.concat([blank, *(part.cells for part in parts)], ignore_index=True).fillna(""),
        pd.concat(origins, ignore_index=True),
        {file: headers for part in parts for file, headers in part.headers.items()},
        file_faults=[fault for part in parts for fault in part.file_faults],
        can_skip_rows=all(part.can_skip_rows for part in parts),
    )
    offset = 0
    for part in parts:
        table.row_faults |= {offset + position: faults for position, faults in part.row_faults.items()}
        offset += len(part.values)
    return table


def _without_bare_total(table: Table) -> Table:
    """Drop a last row that has no ids and holds the sum of the rows above it."""
    schema, last = INPUT_TABLES[table.name], len(table.values) - 1
    if last < 1 or table.cells.filter(items=columns_of_kind(schema, "id")).iloc[last].ne("").any():
        return table
    amounts = table.values.filter(items=columns_of_kind(schema, "number", "kg", "money"))
    if not (np.isclose(amounts.iloc[:last].sum(), amounts.iloc[last]) & (amounts.iloc[last] > 0)).any():
        return table
    table.row_faults.pop(last, None)
    return replace(table, values=table.values[:last], cells=table.cells[:last], origins=table.origins[:last])

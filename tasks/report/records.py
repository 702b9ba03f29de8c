"""A table's rows as plain objects, which templates can read."""

from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

import pandas as pd

Row = SimpleNamespace
"""A row of a table, with its columns as attributes."""


def names(table: pd.DataFrame, id_column: str) -> dict[str, str]:
    """Map each customer or product that has a name to that name."""
    return {key: name for key, name in zip(table[id_column], table["name"], strict=True) if name}


def rows(table: pd.DataFrame) -> list[Row]:
    """Turn a table into rows of plain Python values, with None for a blank number."""
    # Blanked in NumPy: pandas would take milliseconds for each table, however small.
    cells = table.to_numpy(object, copy=True)
    cells[pd.isna(cells)] = None
    columns = list(table.columns)
    return [Row(**dict(zip(columns, row, strict=True))) for row in cells.tolist()]


def grouped(records: Iterable[Row], *columns: str) -> defaultdict[Any, list[Row]]:
    """Group rows by one column's value, or by a tuple of several."""
    groups, key = defaultdict(list), attrgetter(*columns)
    for record in records:
        groups[key(record)].append(record)
    return groups

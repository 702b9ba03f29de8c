"""The kinds of column that tables are made of.

A column's `metadata["kind"]` tells readers how to parse it and writers how to show it.
Blank text is "", a blank number is NaN, and a blank whole number or time is pd.NA.
"""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import pandera.pandas as pa


def _column(kind: str, dtype: str, *checks: pa.Check, needed: bool, default: Any = None) -> pa.Column:
    return pa.Column(
        dtype,
        list(checks),
        nullable=not needed and default is None,
        metadata={"kind": kind, "needed": needed, "default": default},
    )


def identifier(*, needed: bool = True) -> pa.Column:
    return _column("id", "str", needed=needed, default=None if needed else "")


def text() -> pa.Column:
    return _column("text", "str", needed=False, default="")


def choice(values: Sequence[str], *, default: str | None = None) -> pa.Column:
    return _column("choice", "str", pa.Check.isin(list(values)), needed=default is None, default=default)


def number(*checks: pa.Check, needed: bool = False, default: float | None = None) -> pa.Column:
    return _column("number", "float64", *checks, needed=needed, default=default)


def kg(*checks: pa.Check, needed: bool = False) -> pa.Column:
    return _column("kg", "float64", pa.Check.ge(0), *checks, needed=needed)


def money(*checks: pa.Check, needed: bool = False, default: float | None = None) -> pa.Column:
    return _column("money", "float64", pa.Check.ge(0), *checks, needed=needed, default=default)


def count(least: int = 0, *checks: pa.Check, needed: bool = False, default: int | None = None) -> pa.Column:
    return _column("count", "Int64", pa.Check.ge(least), *checks, needed=needed, default=default)


def clock(*, needed: bool = False, default: int | None = None) -> pa.Column:
    return _column("clock", "Int64", pa.Check.ge(0), needed=needed, default=default)


def moment() -> pa.Column:
    """Minutes like a clock, but negative before the delivery date."""
    return _column("moment", "Int64", needed=False)


def date() -> pa.Column:
    """ISO text, which sorts as dates do."""
    return _column("date", "str", needed=False, default="")


def yes_no(*, default: bool) -> pa.Column:
    return _column("yes_no", "bool", needed=False, default=default)


def kind_of(column: pa.Column) -> str:
    return str((column.metadata or {})["kind"])


def needed_columns(schema: pa.DataFrameSchema) -> list[str]:
    return [name for name, column in schema.columns.items() if (column.metadata or {})["needed"]]


def columns_of_kind(schema: pa.DataFrameSchema, *kinds: str) -> list[str]:
    return [name for name, column in schema.columns.items() if kind_of(column) in kinds]


def frame(schema: pa.DataFrameSchema, rows: Any = ()) -> pd.DataFrame:
    """Build a table from records or a frame, with absent columns and blank cells at their defaults."""
    given = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
    table = given.reindex(columns=list(schema.columns)).reset_index(drop=True)
    for name, column in schema.columns.items():
        default = (column.metadata or {})["default"]
        if default is not None and table[name].hasnans:
            table[name] = table[name].astype(object).where(table[name].notna(), default)
        table[name] = table[name].astype(column.dtype.type)
    return table

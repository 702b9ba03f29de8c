"""The kinds of column that tables are made of.

A column's `metadata["kind"]` tells readers how to parse it and writers how to show it, and its hint is the
note on a template's header. The stored columns follow from these definitions too.
Blank text is "", a blank number is NaN, and a blank whole number or time is pd.NA.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import pandas as pd
import pandera.pandas as pa

from schemas.i18n import Phrase

_DECIMALS = {"kg": 3, "money": 2}


def _column(
    kind: str, dtype: str, *checks: pa.Check, needed: bool, hint: Phrase | None, default: Any = None
) -> pa.Column:
    return pa.Column(
        dtype,
        list(checks),
        nullable=not needed and default is None,
        metadata={"kind": kind, "needed": needed, "default": default, "hint": hint},
    )


def identifier(*, needed: bool = True, hint: Phrase | None = None) -> pa.Column:
    return _column("id", "str", needed=needed, default=None if needed else "", hint=hint)


def text(*, hint: Phrase | None = None) -> pa.Column:
    return _column("text", "str", needed=False, default="", hint=hint)


def phrase() -> pa.Column:
    """A column for the key and values of the sentence before it, as JSON. Stored, and never published."""
    return _column("phrase", "str", needed=False, default="", hint=None)


def choice(values: Sequence[str], *, default: str | None = None, hint: Phrase | None = None) -> pa.Column:
    """A column of text that must be one of `values`."""
    return _column(
        "choice", "str", pa.Check.isin(list(values)), needed=default is None, default=default, hint=hint
    )


def number(
    *checks: pa.Check, needed: bool = False, default: float | None = None, hint: Phrase | None = None
) -> pa.Column:
    return _column("number", "float64", *checks, needed=needed, default=default, hint=hint)


def kg(*checks: pa.Check, needed: bool = False, hint: Phrase | None = None) -> pa.Column:
    return _column("kg", "float64", pa.Check.ge(0), *checks, needed=needed, hint=hint)


def money(
    *checks: pa.Check, needed: bool = False, default: float | None = None, hint: Phrase | None = None
) -> pa.Column:
    return _column("money", "float64", pa.Check.ge(0), *checks, needed=needed, default=default, hint=hint)


def count(
    least: int = 0,
    *checks: pa.Check,
    needed: bool = False,
    default: int | None = None,
    hint: Phrase | None = None,
) -> pa.Column:
    """A column of whole numbers, from `least` up."""
    return _column("count", "Int64", pa.Check.ge(least), *checks, needed=needed, default=default, hint=hint)


def clock(*, needed: bool = False, default: int | None = None, hint: Phrase | None = None) -> pa.Column:
    """A column of times, as minutes from 00:00 of the delivery date."""
    return _column("clock", "Int64", pa.Check.ge(0), needed=needed, default=default, hint=hint)


def moment(*, hint: Phrase | None = None) -> pa.Column:
    """A column of minutes like `clock`, but negative before the delivery date."""
    return _column("moment", "Int64", needed=False, hint=hint)


def date(*, hint: Phrase | None = None) -> pa.Column:
    """A column of dates as ISO text, which sorts as dates do."""
    return _column("date", "str", needed=False, default="", hint=hint)


def yes_no(*, default: bool | None, hint: Phrase | None = None) -> pa.Column:
    """A column of yes or no. With no default, a cell may stay blank."""
    return _column(
        "yes_no", "boolean" if default is None else "bool", needed=False, default=default, hint=hint
    )


def kind_of(column: pa.Column) -> str:
    return str((column.metadata or {})["kind"])


def default_of(column: pa.Column) -> Any:
    return (column.metadata or {})["default"]


def hint_of(column: pa.Column) -> Phrase | None:
    hint: Phrase | None = (column.metadata or {})["hint"]
    return hint


def needed_columns(schema: pa.DataFrameSchema) -> list[str]:
    """List the columns that a file must have."""
    return [name for name, column in schema.columns.items() if (column.metadata or {})["needed"]]


def columns_of_kind(schema: pa.DataFrameSchema, *kinds: str) -> list[str]:
    return [name for name, column in schema.columns.items() if kind_of(column) in kinds]


def frame(schema: pa.DataFrameSchema, rows: Any = ()) -> pd.DataFrame:
    """Build a table from records or a frame, with absent columns and blank cells at their defaults."""
    given = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
    cells = {}
    for name, column in schema.columns.items():
        default, dtype = default_of(column), column.dtype.type
        if name not in given:
            cells[name] = _one_cell(default, dtype).repeat(len(given))
            continue
        values = given[name]
        if default is not None and values.hasnans:
            values = values.astype(object).where(values.notna(), default)
        cells[name] = (values if values.dtype == dtype else values.astype(dtype)).array
    return pd.DataFrame(cells)


@cache
def _one_cell(value: Any, dtype: Any) -> Any:
    return pd.Series([value], dtype=dtype).array


def finished(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> pd.DataFrame:
    """Build an output table, with kg and money rounded.

    Rounding comes last, so that totals are sums of exact figures. The audit validates the table.
    """
    kinds = {name: kind_of(column) for name, column in schema.columns.items()}
    decimals = {name: _DECIMALS[kind] for name, kind in kinds.items() if kind in _DECIMALS}
    return frame(schema, rows).round(decimals)

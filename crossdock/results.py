"""What the Python API returns. Tables have the columns of the CSV files, with times like 06:30."""

import datetime as dt
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pandera.pandas as pa

from schemas.clock import format_clock
from schemas.columns import columns_of_kind
from schemas.outputs import OUTPUT_TABLES
from schemas.plan import Version


@dataclass(frozen=True, eq=False)
class CheckedDay:
    """A day whose files can be planned."""

    date: dt.date
    products: pd.DataFrame = field(repr=False)
    """Each product's supply, orders, surplus and shortage."""
    lines: pd.DataFrame = field(repr=False)
    """Each order line, with its bounds in kg and its penalties."""
    held: pd.DataFrame = field(repr=False)
    """The pallets that may not leave, and why."""
    remarks: pd.DataFrame = field(repr=False)
    """Notes on the files, and rows set aside."""
    receipt: tuple[str, ...] = field(default=(), repr=False)
    """What was read and what was not, line by line."""


@dataclass(frozen=True, eq=False)
class DayPlan:
    """One version of a day's plan, or a draft."""

    date: dt.date
    version: int
    status: str
    breach_kg: float
    leftover_kg: float
    costs: dict[str, float]
    folder: Path | None
    """Where its files are. None for a version that has been replaced."""
    routes: pd.DataFrame = field(repr=False)
    stops: pd.DataFrame = field(repr=False)
    dispatch: pd.DataFrame = field(repr=False)
    loads: pd.DataFrame = field(repr=False)
    balance: pd.DataFrame = field(repr=False)
    leftover: pd.DataFrame = field(repr=False)
    exceptions: pd.DataFrame = field(repr=False)
    draft: str | None = None
    """Its name, if it is only a draft. `version` is then the number that it would be published under."""


def day_plan(version: Version, folder: Path | None) -> DayPlan:
    """Turn a stored version into the API's result."""
    plan = version.plan
    tables = {name: _with_clock_times(schema, getattr(plan, name)) for name, schema in OUTPUT_TABLES.items()}
    costs = {part: float(cost) for part, cost in plan.costs.items()}
    return DayPlan(
        plan.date,
        version.number,
        plan.status,
        plan.breach_kg,
        plan.leftover_kg,
        costs,
        folder,
        **tables,
        draft=version.draft,
    )


def _with_clock_times(schema: pa.DataFrameSchema, table: pd.DataFrame) -> pd.DataFrame:
    return table[list(schema.columns)].assign(
        **{
            name: pd.array(["" if pd.isna(time) else format_clock(time) for time in table[name]], "str")
            for name in columns_of_kind(schema, "clock", "moment")
        }
    )

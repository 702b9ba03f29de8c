"""What the Python API returns. Tables have the columns of the CSV files, with times like 06:30."""

import datetime as dt
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pandera.pandas as pa

from schemas.actuals import Actuals
from schemas.clock import format_clock
from schemas.columns import columns_of_kind
from schemas.outputs import OUTPUT_TABLES
from schemas.plan import Version
from tasks.actuals import actual_lines, actual_picks, actual_stops, three_costs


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


@dataclass(frozen=True, eq=False)
class RecordedDay:
    """What happened on a day. Whatever is not `recorded` in its tables is as planned."""

    date: dt.date
    record: int
    closed: bool
    planned_costs: dict[str, float]
    """transport, time and quantity."""
    costs: dict[str, float]
    picks: pd.DataFrame = field(repr=False)
    stops: pd.DataFrame = field(repr=False)
    lines: pd.DataFrame = field(repr=False)


def recorded_day(version: Version, actuals: Actuals) -> RecordedDay:
    """Lay a record over its plan, as the API's result."""
    stops = actual_stops(version.plan, actuals)
    return RecordedDay(
        actuals.date,
        actuals.number,
        actuals.is_closed,
        three_costs(version)._asdict(),
        three_costs(version, actuals)._asdict(),
        actual_picks(version.plan, actuals),
        _as_clock_times(stops, ["delivers_at", "arrived_at"]),
        actual_lines(version.plan, actuals),
    )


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
    return _as_clock_times(table[list(schema.columns)], columns_of_kind(schema, "clock", "moment"))


def _as_clock_times(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    return table.assign(
        **{
            name: pd.array(["" if pd.isna(time) else format_clock(time) for time in table[name]], "str")
            for name in columns
        }
    )

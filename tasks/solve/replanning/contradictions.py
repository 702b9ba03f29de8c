"""Refuse edits that contradict trips which have left: no plan could honour both."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from schemas.clock import format_clock
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import format_number
from schemas.inputs import PALLET_KEY
from schemas.plan import Plan
from tasks.audit import BrokenRule, broken_rules

SHOWN = 20


def refuse_contradictions(day: Day, current: Plan, loads: pd.DataFrame) -> None:
    """`loads` are those that have left, as `plan_in_force.loads_gone` gives them."""
    # The audit looks rows up, so it is asked only once all are there.
    found = list(_missing_rows(day, loads)) or [
        _describe(day, rule) for rule in broken_rules(day, _only_trips_of(current, loads))
    ]
    if found:
        more = [f"and {len(found) - SHOWN} more"] if len(found) > SHOWN else []
        listed = "".join(f"  {fault}\n" for fault in [*found[:SHOWN], *more])
        raise InputRefused(
            f"These edits contradict trips that have already left:\n{listed}"
            "Put them back as they were, and settle those deliveries with the driver. Nothing was changed."
        )


def _only_trips_of(plan: Plan, loads: pd.DataFrame) -> Plan:
    trips = loads[["truck_id", "trip"]].drop_duplicates()
    return replace(
        plan, routes=plan.routes.merge(trips), stops=plan.stops.merge(trips), loads=loads[plan.loads.columns]
    )


def _describe(day: Day, rule: BrokenRule) -> str:
    left = f"{rule.route.truck_id} at {format_clock(rule.route.departs_at)}"
    return f"{_where(day, rule.table, rule.key)}: {rule.column} rules out what left on {left}: {rule}."


def _where(day: Day, table: str, key: dict[str, str]) -> str:
    """The file and row of each row that has this key."""
    if table not in day.origins:
        return table
    matches = (getattr(day, table)[list(key)] == pd.Series(key)).all(axis=1).to_numpy()
    places = [
        f"{file}, row {row}" for file, row in day.origins[table].loc[matches, ["file", "row"]].to_numpy()
    ]
    return " and ".join(places) or _files(day, table)


def _files(day: Day, table: str) -> str:
    return ", ".join(day.origins[table]["file"].unique() if table in day.origins else []) or table


def _kg(amount: float) -> str:
    return f"{format_number(amount, 'en')} kg"


def _departure(loads: pd.DataFrame) -> str:
    first = loads.sort_values("departs_at").iloc[0]
    return f"on {first['truck_id']} at {format_clock(first['departs_at'])}"


def _missing_rows(day: Day, loads: pd.DataFrame) -> Iterator[str]:
    for (pallet, product, lot, supplier), gone in loads[loads["pallet"] < 0].groupby(PALLET_KEY):
        goods = f"{product}{f', lot {lot}' if lot else ''}{f', from {supplier}' if supplier else ''}"
        yield (
            f"{_files(day, 'arrivals')}: the row of pallet {pallet} ({goods}) "
            f"is missing, but {_kg(gone['kg'].sum())} of it left {_departure(gone)}."
        )
    for (customer, product), gone in loads[loads["line"] < 0].groupby(["customer_id", "product_id"]):
        yield (
            f"{_files(day, 'orders')}: the row of {customer}'s order of {product} is missing, "
            f"but {_kg(gone['kg'].sum())} left {_departure(gone)}."
        )
    for truck, gone in loads[~loads["truck_id"].isin(day.trucks["truck_id"])].groupby("truck_id"):
        yield (
            f"{_files(day, 'trucks')}: the row of {truck} is missing, but goods left {_departure(gone)}. "
            "For a breakdown, keep the row and use --without-truck."
        )

"""Refuse edits that contradict trips which have left: no plan could honour both."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import pandas as pd

from schemas.clock import format_clock
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.inputs import PALLET_KEY
from schemas.plan import Plan
from tasks.audit import BrokenRule, broken_rules, list_findings


def refuse_contradictions(day: Day, current: Plan, loads: pd.DataFrame) -> None:
    """Raise `InputRefused` if the day's inputs rule out anything that has left.

    `loads` are those that have left, as `from_tables.departed_loads` gives them.
    """
    # The audit looks rows up, so it is asked only once all are there.
    found = list(_missing_rows(day, loads)) or [
        _describe(day, rule) for rule in broken_rules(day, _only_trips_of(current, loads))
    ]
    if found:
        heading = Phrase("These edits contradict trips that have already left:")
        advice = Phrase(
            "Put them back as they were, and settle those deliveries with the driver. Nothing was changed."
        )
        raise InputRefused(Joined("\n", [list_findings(heading, found), advice]))


def _only_trips_of(plan: Plan, loads: pd.DataFrame) -> Plan:
    trips = loads[["truck_id", "trip"]].drop_duplicates()
    return replace(
        plan, routes=plan.routes.merge(trips), stops=plan.stops.merge(trips), loads=loads[plan.loads.columns]
    )


def _describe(day: Day, rule: BrokenRule) -> Phrase:
    return Phrase(
        "{place}: {rule} rules out what left on {truck} at {time}: {finding}.",
        place=_where(day, rule.table, rule.key),
        rule=rule.column,
        truck=rule.route.truck_id,
        time=format_clock(rule.route.departs_at),
        finding=rule.text,
    )


def _where(day: Day, table: str, key: dict[str, str]) -> Phrase | str:
    """Name the file and row of each row that has this key."""
    if table not in day.origins:
        return table
    matches = (getattr(day, table)[list(key)] == pd.Series(key)).all(axis=1).to_numpy()
    places = [
        Phrase("{file}, row {row}", file=file, row=str(row)) if file else Phrase("What was phoned in")
        for file, row in day.origins[table].loc[matches, ["file", "row"]].to_numpy()
    ]
    if not places:
        return _files(day, table)
    return reduce(lambda one, other: Phrase("{one} and {other}", one=one, other=other), places)


def _files(day: Day, table: str) -> str:
    return ", ".join(day.origins[table]["file"].dropna().unique() if table in day.origins else []) or table


def _departure(loads: pd.DataFrame) -> dict[str, object]:
    """Give the kg of these loads, and the truck and time of the first to leave, as a phrase's values."""
    first = loads.sort_values("departs_at").iloc[0]
    return {"kg": loads["kg"].sum(), "truck": first["truck_id"], "time": format_clock(first["departs_at"])}


def _missing_rows(day: Day, loads: pd.DataFrame) -> Iterator[Phrase]:
    for (pallet, product, lot, supplier), gone in loads[loads["pallet"] < 0].groupby(PALLET_KEY):
        marks = [
            product,
            lot and Phrase("lot {lot}", lot=lot),
            supplier and Phrase("from {supplier}", supplier=supplier),
        ]
        yield Phrase(
            "{files}: the row of pallet {pallet} ({goods}) is missing, but {kg} kg of it left on {truck} at "
            "{time}.",
            files=_files(day, "arrivals"),
            pallet=pallet,
            goods=Joined(", ", marks),
            **_departure(gone),
        )
    for (customer, product), gone in loads[loads["line"] < 0].groupby(["customer_id", "product_id"]):
        yield Phrase(
            "{files}: the row of {customer}'s order of {product} is missing, but {kg} kg left on {truck} at "
            "{time}.",
            files=_files(day, "orders"),
            customer=customer,
            product=product,
            **_departure(gone),
        )
    for _, gone in loads[~loads["truck_id"].isin(day.trucks["truck_id"])].groupby("truck_id"):
        missing = Phrase(
            "{files}: the row of {truck} is missing, but goods left on {truck} at {time}.",
            files=_files(day, "trucks"),
            **_departure(gone),
        )
        advice = Advice(
            terminal=Phrase("For a breakdown, keep the row and use --without-truck."),
            desk=Phrase("For a breakdown, keep the row and tick the truck under Incident."),
        )
        yield Joined(" ", [missing, advice])

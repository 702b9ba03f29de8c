"""Find the edits that contradict trips which have left: no plan could honour both."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import pandas as pd

from schemas.amendments import Amendment, CustomerHours, OrderChange, Withdrawal
from schemas.clock import format_clock
from schemas.day import Balance, Day
from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.inputs import PALLET_KEY
from schemas.plan import Commitments, Plan
from tasks.audit import BrokenRule, broken_rules, list_findings
from tasks.solve.from_tables import TRIP_KEY, departed_loads
from tasks.solve.problem import build_problem
from tasks.solve.replanning.late_trips import with_new_times
from tasks.wording import labels


class DueTrip(NamedTuple):
    """A trip that is taken to have left."""

    departs_at: int
    truck_id: str
    trip: int


Contradictions = dict[DueTrip, list[Phrase]]
"""What the day's inputs rule out of each trip, in the order of departure."""


def find_contradictions(day: Day, balance: Balance, current: Plan, fixed: Commitments) -> Contradictions:
    """List all that a re-plan with these commitments would be refused for, without a search."""
    plan = with_new_times(current, day, balance, build_problem(day, balance), fixed)
    return _contradictions(day, plan, departed_loads(plan, balance, fixed))


def refuse_contradictions(day: Day, plan: Plan, loads: pd.DataFrame) -> None:
    """Raise `InputRefused` if the day's inputs rule out anything that has left.

    `loads` are those that have left, as `from_tables.departed_loads` gives them.
    """
    if not (found := _contradictions(day, plan, loads)):
        return
    assert plan.commitments
    by_trip = [
        list_findings(Phrase("{truck} trip {trip}", truck=due.truck_id, trip=due.trip), findings)
        for due, findings in found.items()
    ]
    first = {due.truck_id: due.trip for due in reversed(found)}
    flags = (f"{truck}:{trip}" for truck, trip in sorted(first.items()))
    if_at_the_dock = Advice(
        terminal=Phrase(
            "If they are in fact still at the dock, re-plan with --now {now} or later, and: {flags}",
            now=format_clock(plan.commitments.now),
            flags=" ".join(f'--not-left "{flag}"' if " " in flag else f"--not-left {flag}" for flag in flags),
        ),
        desk=Phrase("If a trip has not in fact left, tick “Still at the dock” for it under Incident."),
    )
    if_gone = Phrase(
        "If they have left, do without these edits, and record what really happened when you close the day. "
        "Nothing was changed."
    )
    heading = Phrase("These edits contradict trips that have already left:")
    raise InputRefused(Joined("\n", [heading, *by_trip, if_at_the_dock, if_gone]))


def _contradictions(day: Day, plan: Plan, loads: pd.DataFrame) -> Contradictions:
    found: Contradictions = defaultdict(list)
    is_unlisted = ~(
        loads["truck_id"].isin(day.trucks["truck_id"])
        & loads["customer_id"].isin(day.customers["customer_id"])
    )
    is_missing = (loads["pallet"] < 0) | (loads["line"] < 0)
    for _, own in loads[is_missing | is_unlisted].groupby(TRIP_KEY):
        due = DueTrip(*own[list(DueTrip._fields)].to_numpy().tolist()[0])
        found[due] += _missing_rows(day, due, own)
    # The audit looks rows up, so it is given only what has them.
    listed = ~loads["truck_id"].isin(loads["truck_id"][is_unlisted])
    trips = loads.loc[listed, TRIP_KEY].drop_duplicates()
    plan = replace(plan, routes=plan.routes.merge(trips), stops=plan.stops.merge(trips))
    for due, rule in _rules_broken(day, plan, loads[listed & ~is_missing]):
        found[due].append(_describe(day, rule))
    return dict(sorted(found.items()))


def _rules_broken(day: Day, plan: Plan, loads: pd.DataFrame) -> Iterator[tuple[DueTrip, BrokenRule]]:
    """The audit names only the first trip to draw on a pallet, so it is asked again without those named."""
    named: set[DueTrip] = set()
    while True:
        rules = broken_rules(day, replace(plan, loads=loads[plan.loads.columns]))
        found = [
            (DueTrip(rule.route.departs_at, rule.route.truck_id, rule.route.trip), rule) for rule in rules
        ]
        if not (new := [(due, rule) for due, rule in found if due not in named]):
            return
        yield from new
        named |= {due for due, _ in new}
        loads = loads[~pd.MultiIndex.from_frame(loads[list(DueTrip._fields)]).isin(named)]


def _describe(day: Day, rule: BrokenRule) -> Phrase:
    hours_phoned_in = rule.column in ("earliest", "latest") and any(
        isinstance(entry, CustomerHours) and entry.customer_id == rule.key["customer_id"]
        for entry in _not_withdrawn(day)
    )
    return Phrase(
        "{place}: {rule} rules out what left on {truck} at {time}: {finding}.",
        place=Phrase("What was phoned in") if hours_phoned_in else _where(day, rule.table, rule.key),
        rule=rule.column,
        truck=rule.route.truck_id,
        time=format_clock(rule.route.departs_at),
        finding=rule.text,
    )


def _not_withdrawn(day: Day) -> list[Amendment]:
    withdrawn = [entry.of for entry in day.amendments if isinstance(entry, Withdrawal)]
    return [entry for entry in day.amendments if entry.amendment_id not in withdrawn]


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


def _missing_rows(day: Day, due: DueTrip, loads: pd.DataFrame) -> Iterator[Phrase]:
    left = {"truck": due.truck_id, "time": format_clock(due.departs_at)}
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
            kg=gone["kg"].sum(),
            **left,
        )
    cancelled = {
        (entry.customer_id, entry.product_id)
        for entry in _not_withdrawn(day)
        if isinstance(entry, OrderChange) and not entry.quantity
    }
    by_phone: defaultdict[str, float] = defaultdict(float)
    for (customer, product), gone in loads[loads["line"] < 0].groupby(["customer_id", "product_id"]):
        if cancelled & {(customer, product), (customer, "")}:
            by_phone[str(customer)] += gone["kg"].sum()
            continue
        yield Phrase(
            "{files}: the row of {customer}'s order of {product} is missing, but {kg} kg left on {truck} at "
            "{time}.",
            files=_files(day, "orders"),
            customer=customer,
            product=product,
            kg=gone["kg"].sum(),
            **left,
        )
    for customer_id, kg in by_phone.items():
        yield Phrase(
            "{customer} cancels {kg} kg that left on {truck} at {time}. If the truck has really left, the "
            "order must stay in the plan: phone the driver to bring those goods back, and record them as "
            "returned when you close the day.",
            customer=labels(day.customers, "customer_id").get(customer_id, customer_id),
            kg=kg,
            **left,
        )
    if due.truck_id not in set(day.trucks["truck_id"]):
        missing = Phrase(
            "{files}: the row of {truck} is missing, but goods left on {truck} at {time}.",
            files=_files(day, "trucks"),
            **left,
        )
        advice = Advice(
            terminal=Phrase("For a breakdown, keep the row and use --without-truck."),
            desk=Phrase("For a breakdown, keep the row and tick the truck under Incident."),
        )
        yield Joined(" ", [missing, advice])

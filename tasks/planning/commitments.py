"""What re-planning has fixed: the time of day, the trips that have left and the trucks that are out."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from schemas.clock import format_clock
from schemas.columns import frame
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.outputs import EXCEPTIONS
from schemas.plan import Commitments, Plan, Version
from tasks.language import Phrase
from tasks.planning.wording import exception, label
from tasks.reading.names import id_key, nearest


def commit(
    day: Day, previous: Version | None, now: int | None, without_trucks: Iterable[str] = ()
) -> Commitments | None:
    """The commitments of the next version. Without `now` they are those of the previous one."""
    earlier = previous.plan.commitments if previous else None
    if now is None:
        return earlier
    if previous is None:
        raise InputRefused(
            f"There is no plan for {day.date} to change. Run `crossdock plan {day.date}` first."
        )
    if earlier and now < earlier.now:
        raise InputRefused(
            f"--now {format_clock(now)} is before the last re-plan of {day.date}, at "
            f"{format_clock(earlier.now)}. Trips that had left by then cannot be called back: give "
            f"{format_clock(earlier.now)} or later."
        )
    known = sorted({*previous.day.trucks["truck_id"], *day.trucks["truck_id"]})
    out = {_known_truck(typed, known): now for typed in without_trucks}
    out |= earlier.without_trucks if earlier else {}
    gone = previous.plan.routes[previous.plan.routes["departs_at"] < now]
    pinned = tuple(zip(gone["truck_id"].tolist(), gone["trip"].tolist(), strict=True))
    return Commitments(now, pinned, dict(sorted(out.items())))


def with_commitments(plan: Plan, commitments: Commitments, language: str) -> Plan:
    """Record the commitments, and list first the stops that a broken-down truck will not make."""
    out_from = plan.stops["truck_id"].map(commitments.without_trucks).astype(float)
    stranded = plan.stops[plan.stops["delivers_at"].astype(float) >= out_from]
    rows = [
        exception(
            "stranded",
            "breakdown",
            Phrase(
                "Truck {truck} is out of service since {since}, with {kg} kg on board for {customer}, due at "
                "{due}. The plan cannot move goods that have left the dock. Send help to the truck, check "
                "the goods' temperature, and tell the customer.",
                truck=stop["truck_id"],
                since=format_clock(commitments.without_trucks[stop["truck_id"]]),
                kg=stop["load_kg"],
                customer=label(stop["customer_id"], stop["customer_name"]),
                due=format_clock(stop["delivers_at"]),
            ),
            language,
            customer_id=stop["customer_id"],
            kg=stop["load_kg"],
        )
        for stop in stranded.to_dict("records")
    ]
    others = plan.exceptions[plan.exceptions["kind"] != "stranded"]
    exceptions = pd.concat([frame(EXCEPTIONS, rows), others], ignore_index=True)
    return replace(plan, exceptions=exceptions, commitments=commitments)


def _known_truck(typed: str, known: list[str]) -> str:
    spelling = {id_key(truck): truck for truck in known}
    if id_key(typed) in spelling:
        return spelling[id_key(typed)]
    likely = nearest(typed, known)
    hint = f"Did you mean {likely}?" if likely else "Give a truck_id from the trucks table."
    raise InputRefused(f"--without-truck {typed}: there is no such truck. {hint}")

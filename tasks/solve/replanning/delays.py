"""Turn a report that a truck is late, or repaired, into a `Delay` of the trip that it is on."""

from dataclasses import replace
from itertools import takewhile

import pandas as pd

from schemas.clock import LAST_MINUTE, format_clock
from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.plan import Commitments, Delay, Version


def with_late_truck(fixed: Commitments, previous: Version, truck: str, minutes: int) -> Commitments:
    """Add a report. It replaces the last one for the stops still to come, so delays never add up."""
    if truck in fixed.without_trucks:
        raise InputRefused(
            Phrase("{truck} is out of service, so it cannot be late. First report it back.", truck=truck)
        )
    if not (trip := _last_trip(fixed, truck)):
        raise InputRefused(_has_not_left(truck, fixed.now))
    present = _as_it_stands(previous, truck, trip, since=fixed.now)
    own = [delay for delay in fixed.delays if (delay.truck_id, delay.trip) == (truck, trip)]
    # A repair gives the trip new times, and later reports count from those.
    earlier = list(takewhile(lambda delay: not delay.is_repair, reversed(own)))
    if not (minutes or earlier):
        raise InputRefused(Phrase("{truck} has not been reported late. Give 1 minute or more.", truck=truck))
    delay = replace(earlier[0] if earlier else present, stop=present.stop, minutes=minutes)
    if delay.stop > len(delay.arrivals):
        delay = _on_the_way_back(delay, present, previous)
        if delay.stop > len(delay.arrivals) or (delay.arrives_at <= fixed.now and not earlier):
            raise InputRefused(
                Phrase(
                    "By the plan, {truck} has ended trip {trip} by {now}, so no time would change. If it has "
                    "stops still to make, give a time before the first of them was due.",
                    truck=truck,
                    trip=trip,
                    now=format_clock(fixed.now),
                )
            )
    replaced = [old for old in earlier if old.stop >= delay.stop]
    return fixed if delay in replaced else _with(fixed, delay, previous, replaced)


def with_repaired_truck(fixed: Commitments, previous: Version, truck: str, out_from: int) -> Commitments:
    """Let a truck go on to its stranded stops, from where it stood when it broke down."""
    if not (trip := _last_trip(fixed, truck)) or fixed.now == out_from:
        return fixed
    delay = _as_it_stands(previous, truck, trip, since=out_from)
    if delay.stop > len(delay.starts):
        return fixed
    minutes = fixed.now - min(out_from, delay.arrives_at)
    return _with(fixed, replace(delay, minutes=minutes, is_repair=True), previous, [])


def _with(fixed: Commitments, delay: Delay, previous: Version, replaced: list[Delay]) -> Commitments:
    if _route(previous, delay.truck_id, delay.trip)["ends_at"] + delay.minutes > LAST_MINUTE:
        raise InputRefused(
            Phrase(
                "{truck} would be on the road after 48:00. Check the time and the minutes.",
                truck=delay.truck_id,
            )
        )
    return replace(fixed, delays=(*(old for old in fixed.delays if old not in replaced), delay))


def _last_trip(fixed: Commitments, truck: str) -> int:
    return max((trip for truck_id, trip in fixed.departed_trips if truck_id == truck), default=0)


def _route(previous: Version, truck: str, trip: int) -> "pd.Series[int]":
    routes = previous.plan.routes
    return routes[(routes["truck_id"] == truck) & (routes["trip"] == trip)].iloc[0]


def _as_it_stands(previous: Version, truck: str, trip: int, since: int) -> Delay:
    """Make a delay of no minutes, with the plan's present times, at the first stop from `since`."""
    stops, break_at = previous.plan.stops, _route(previous, truck, trip)["break_at"]
    stops = stops[(stops["truck_id"] == truck) & (stops["trip"] == trip)].sort_values("stop")
    arrivals, starts = (tuple(stops[name].tolist()) for name in ("arrives_at", "delivers_at"))
    made = sum(start < since for start in starts)
    return Delay(truck, trip, made + 1, 0, arrivals, starts, None if pd.isna(break_at) else int(break_at))


def _on_the_way_back(delay: Delay, present: Delay, previous: Version) -> Delay:
    """Add when the truck was due at the dock, if the plan has it drive back."""
    trucks, routes = previous.day.trucks, previous.plan.routes
    goes_again = (routes["trip"][routes["truck_id"] == delay.truck_id] > delay.trip).any()
    if not (goes_again or trucks["returns_to_dock"][trucks["truck_id"] == delay.truck_id].any()):
        return delay
    ends_at = int(_route(previous, delay.truck_id, delay.trip)["ends_at"])
    return replace(delay, arrivals=(*delay.arrivals, ends_at - (present.starts[-1] - delay.starts[-1])))


def _has_not_left(truck: str, now: int) -> Phrase:
    fault = Phrase(
        "{truck} has not left by {now}, so it is not late on the road. Check the truck and the time.",
        truck=truck,
        now=format_clock(now),
    )
    advice = Advice(
        terminal=Phrase("If it is at the dock after its time, give only --not-left {truck}.", truck=truck),
        desk=Phrase("If it is at the dock after its time, give no delay, and tick “Still at the dock”."),
    )
    return Joined(" ", [fault, advice])

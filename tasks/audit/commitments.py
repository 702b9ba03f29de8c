"""Check that a re-plan changes nothing that has already happened."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.clock import format_clock
from schemas.day import Day
from schemas.i18n import Phrase
from schemas.plan import Delay, Plan
from tasks.audit.delays import check_new_times, new_delays
from tasks.audit.values import rows, trip_name

# A trip's end is not here: whether the truck drives back depends on the trips that follow.
FIXED_ON_DEPARTURE = {
    "routes": ["departs_at", "door", "loads_at"],
    "stops": ["stop", "customer_id", "delivers_at"],
    "loads": ["customer_id", "product_id", "pallet_id", "lot", "kg"],
}


def check_commitments(day: Day, plan: Plan, previous: Plan | None) -> Iterator[Phrase]:
    if plan.commitments is None:
        return
    now, departed = plan.commitments.now, set(plan.commitments.departed_trips)
    routes = {(route.truck_id, route.trip): route for route in rows(plan.routes)}
    for trip, route in routes.items():
        if trip in departed:
            continue
        if route.departs_at < now:
            yield Phrase(
                "{trip} leaves before {time}, which has passed", trip=trip_name(route), time=format_clock(now)
            )
        if route.truck_id in plan.commitments.without_trucks:
            yield Phrase("{trip} uses a truck that is out of service", trip=trip_name(route))
    for truck_id, number in sorted(departed - routes.keys()):
        yield Phrase(
            "{truck} trip {trip} has left, but is missing from the plan", truck=truck_id, trip=number
        )
    for delay in plan.commitments.delays:
        if (delay.truck_id, delay.trip) not in departed:
            yield Phrase("{trip} is said to be late, but has not left", trip=trip_name(delay))
    if previous is not None:
        yield from check_new_times(day, plan, previous)
        before, after = (_fixed_facts(one, new_delays(plan, previous)) for one in (previous, plan))
        for route in rows(previous.routes):
            trip = route.truck_id, route.trip
            was_due = route.departs_at < now and route.truck_id not in plan.commitments.not_left
            if (was_due or trip in departed) and before[trip] != after[trip]:
                yield Phrase(
                    "{trip} has left, but its stops, times or picks were changed", trip=trip_name(route)
                )


def _fixed_facts(
    plan: Plan, delays: dict[tuple[str, int], Delay]
) -> defaultdict[tuple[str, int], set[tuple[object, ...]]]:
    facts = defaultdict(set)
    for table, columns in FIXED_ON_DEPARTURE.items():
        for row in rows(getattr(plan, table)[["truck_id", "trip", *columns]]):
            delay = delays.get((row.truck_id, row.trip))
            if table == "stops" and delay and row.stop >= delay.stop:
                row.delivers_at = None
            facts[row.truck_id, row.trip].add(tuple(vars(row).values()))
    return facts

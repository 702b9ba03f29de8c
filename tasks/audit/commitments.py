"""A re-plan changes nothing that has already happened."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.clock import format_clock
from schemas.plan import Plan
from tasks.audit.values import rows, trip_name

# A trip's end is not here: whether the truck drives back depends on the trips that follow.
SETTLED_ON_LEAVING = {
    "routes": ["departs_at", "door", "loads_at"],
    "stops": ["stop", "customer_id", "delivers_at"],
    "loads": ["customer_id", "product_id", "pallet_id", "lot", "kg"],
}


def check_commitments(plan: Plan, previous: Plan | None) -> Iterator[str]:
    if plan.commitments is None:
        return
    now, pinned = plan.commitments.now, set(plan.commitments.departed_trips)
    routes = {(route.truck_id, route.trip): route for route in rows(plan.routes)}
    for trip, route in routes.items():
        if trip in pinned:
            continue
        if route.departs_at < now:
            yield f"{trip_name(route)} leaves before {format_clock(now)}, which has passed"
        if route.truck_id in plan.commitments.without_trucks:
            yield f"{trip_name(route)} uses a truck that is out of service"
    for truck_id, number in sorted(pinned - routes.keys()):
        yield f"{truck_id} trip {number} has left, but is missing from the plan"
    if previous is not None:
        before, after = _settled(previous), _settled(plan)
        for route in rows(previous.routes):
            trip = route.truck_id, route.trip
            was_due = route.departs_at < now and route.truck_id not in plan.commitments.not_left
            if (was_due or trip in pinned) and before[trip] != after[trip]:
                yield f"{trip_name(route)} has left, but its stops, times or picks were changed"


def _settled(plan: Plan) -> defaultdict[tuple[str, int], set[tuple[object, ...]]]:
    facts = defaultdict(set)
    for table, columns in SETTLED_ON_LEAVING.items():
        for row in rows(getattr(plan, table)[["truck_id", "trip", *columns]]):
            facts[row.truck_id, row.trip].add(tuple(vars(row).values()))
    return facts

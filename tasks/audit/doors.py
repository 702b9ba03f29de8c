"""Check that each trip has a door to itself while it is loaded."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from schemas.day import Day
from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.audit.values import misstated, rows, trip_name


def check_doors(day: Day, plan: Plan) -> Iterator[Phrase]:
    """Check the loadings of trips still to leave. The others were loaded by the rules of their time."""
    dock, gone = day.settings.dock, set(plan.commitments.departed_trips if plan.commitments else ())
    routes = rows(plan.routes)
    back_at = {(route.truck_id, route.trip + 1): route.ends_at for route in routes}
    by_door = defaultdict(list)
    for route in routes:
        if route.door is not None and route.loads_at is not None:
            by_door[route.door].append(route)
        if (route.truck_id, route.trip) in gone:
            continue
        if not (dock.doors and dock.loading_minutes):
            yield from misstated(trip_name(route), route, door=None, loads_at=None)
        elif route.loads_at is None or route.door is None or route.door > dock.doors:
            yield Phrase("{trip} is loaded at no door of the dock", trip=trip_name(route))
        elif route.loads_at + dock.loading_minutes > route.departs_at:
            yield Phrase("{trip} leaves before it is loaded", trip=trip_name(route))
        elif route.loads_at < back_at.get((route.truck_id, route.trip), 0):
            yield Phrase("{trip} is loaded before the truck is back", trip=trip_name(route))
    for door, own in by_door.items():
        for first, second in pairwise(sorted(own, key=lambda route: route.loads_at)):
            done = min(first.loads_at + (dock.loading_minutes or 0), first.departs_at)
            if second.loads_at < done and (second.truck_id, second.trip) not in gone:
                yield Phrase(
                    "{trip} and {other} are both at door {door}",
                    trip=trip_name(first),
                    other=trip_name(second),
                    door=door,
                )

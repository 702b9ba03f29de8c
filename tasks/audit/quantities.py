"""What each customer gets, and what that costs."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.day import Balance, Day
from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.audit.values import (
    HALF_GRAM,
    Row,
    Totals,
    check_packs,
    line_name,
    misstated,
    rows,
    stop_name,
    trip_name,
)


def check_quantities(day: Day, goods: Balance, plan: Plan, totals: Totals) -> Iterator[Phrase]:
    """Check the kg of each line, stop and trip, and add penalties and breach to `totals`."""
    lines = {(line.customer_id, line.product_id): line for line in rows(goods.lines)}
    stop_kg: defaultdict[tuple[str, int, str], float] = defaultdict(float)
    brought = set()
    for pick in rows(plan.loads):
        stop_kg[pick.truck_id, pick.trip, pick.customer_id] += pick.kg
        brought.add((pick.truck_id, pick.trip, pick.customer_id, pick.product_id))

    stops = defaultdict(list)
    trip_kg: defaultdict[tuple[str, int], float] = defaultdict(float)
    for stop in sorted(rows(plan.stops), key=lambda stop: stop.delivers_at):
        stops[stop.customer_id].append(stop)
        if not (kg := stop_kg[stop.truck_id, stop.trip, stop.customer_id]):
            yield Phrase("{stop} delivers nothing", stop=stop_name(stop))
        yield from misstated(stop_name(stop), stop, load_kg=kg)
        trip_kg[stop.truck_id, stop.trip] += kg
    for route in rows(plan.routes):
        yield from misstated(trip_name(route), route, load_kg=trip_kg[route.truck_id, route.trip])

    for row in rows(plan.dispatch):
        line, calls = (row.customer_id, row.product_id), stops[row.customer_id]
        bringing = [stop for stop in calls if (stop.truck_id, stop.trip, *line) in brought]
        yield from _check_line(
            row, lines[line], next(iter(bringing or calls), None), day.settings.terms.change_cost, totals
        )


def _check_line(
    row: Row, line: Row, stop: Row | None, change_cost: float, totals: Totals
) -> Iterator[Phrase]:
    subject, kg = line_name(row), row.delivered_kg
    if stop is not None:
        yield from misstated(
            subject, row, truck_id=stop.truck_id, trip=stop.trip, stop=stop.stop, delivers_at=stop.delivers_at
        )
    elif kg:
        yield Phrase("{subject} is delivered, but no truck calls", subject=subject)
    else:
        yield from misstated(subject, row, truck_id="", trip=None, stop=None, delivers_at=None)
    yield from check_packs(subject, row, kg, line.pack_kg)

    under = max(line.low_kg - kg, 0) * line.under_cost
    over = max(kg - line.high_kg, 0) * line.over_cost
    change = abs(kg - line.ordered_kg) * change_cost
    totals["change"] += change
    totals["under"] += under
    totals["over"] += over
    totals["breach_kg"] += max(line.min_kg - kg, 0)
    # A minimum finer than a gram may be missed by less than anyone can load.
    if line.min_kg - kg > 2 * HALF_GRAM:
        totals["short_kg"] += line.min_kg - kg
    yield from misstated(subject, row, ordered_kg=line.ordered_kg, quantity_cost=under + over + change)

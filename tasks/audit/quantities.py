"""What each customer gets, and what that costs."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.day import Balance
from schemas.plan import Plan
from tasks.audit.values import HALF_GRAM, Row, Totals, by_id, check_packs, misstated, rows, trip_name


def check_quantities(goods: Balance, plan: Plan, totals: Totals) -> Iterator[str]:
    lines = {(line.customer_id, line.product_id): line for line in rows(goods.lines)}
    stops = by_id(plan.stops, "customer_id")
    customer_kg: defaultdict[str, float] = defaultdict(float)
    for row in rows(plan.dispatch):
        yield from _check_line(
            row, lines[row.customer_id, row.product_id], stops.get(row.customer_id), totals
        )
        customer_kg[row.customer_id] += row.delivered_kg

    trip_kg: defaultdict[tuple[str, int], float] = defaultdict(float)
    for customer_id, stop in stops.items():
        if not customer_kg[customer_id]:
            yield f"the stop at {customer_id} delivers nothing"
        yield from misstated(f"the stop at {customer_id}", stop, load_kg=customer_kg[customer_id])
        trip_kg[stop.truck_id, stop.trip] += customer_kg[customer_id]

    for route in rows(plan.routes):
        yield from misstated(trip_name(route), route, load_kg=trip_kg[route.truck_id, route.trip])


def _check_line(row: Row, line: Row, stop: Row | None, totals: Totals) -> Iterator[str]:
    subject, kg = f"{row.product_id} for {row.customer_id}", row.delivered_kg
    if stop is not None:
        yield from misstated(
            subject, row, truck_id=stop.truck_id, trip=stop.trip, stop=stop.stop, delivers_at=stop.delivers_at
        )
    elif kg:
        yield f"{subject} is delivered, but no truck calls"
    else:
        yield from misstated(subject, row, truck_id="", trip=None, stop=None, delivers_at=None)
    yield from check_packs(subject, row, kg, line.pack_kg)

    under = max(line.low_kg - kg, 0) * line.under_cost
    over = max(kg - line.high_kg, 0) * line.over_cost
    totals["under"] += under
    totals["over"] += over
    totals["breach_kg"] += max(line.min_kg - kg, 0)
    # A minimum finer than a gram may be missed by less than anyone can load.
    if line.min_kg - kg > 2 * HALF_GRAM:
        totals["short_kg"] += line.min_kg - kg
    yield from misstated(subject, row, ordered_kg=line.ordered_kg, quantity_cost=under + over)

"""Check that what the planner has pinned holds, on every trip that is still to leave."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.day import Balance, Day
from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.audit.values import HALF_GRAM, line_name, rows, trip_name


def check_pins(day: Day, goods: Balance, plan: Plan) -> Iterator[Phrase]:
    if not day.pins.empty:
        yield from _check_stops(day, plan)
        yield from _check_quantities(goods, plan)


def _check_stops(day: Day, plan: Plan) -> Iterator[Phrase]:
    gone, pins = set(plan.commitments.departed_trips if plan.commitments else ()), defaultdict(list)
    for pin in rows(day.pins[day.pins["truck_id"] != ""]):
        pins[pin.customer_id].append(pin)
    reached: defaultdict[tuple[str, int], float] = defaultdict(float)
    for stop in rows(plan.stops.sort_values("stop")):
        trip = stop.truck_id, stop.trip
        if trip in gone or stop.customer_id not in pins:
            continue
        kept = [
            pin
            for pin in pins[stop.customer_id]
            if pin.truck_id == stop.truck_id and pin.trip in (None, stop.trip)
        ]
        if not kept:
            yield Phrase(
                "{customer} is on {trip}, and pinned elsewhere",
                customer=stop.customer_id,
                trip=trip_name(stop),
            )
        if places := [pin.stop for pin in kept if pin.stop is not None]:
            if max(places) < reached[trip]:
                yield Phrase("{customer} is out of its pinned order", customer=stop.customer_id)
            reached[trip] = max(places)


def _check_quantities(goods: Balance, plan: Plan) -> Iterator[Phrase]:
    told = plan.exceptions[(plan.exceptions["kind"] == "short") & (plan.exceptions["cause"] == "pin")]
    excused = set(zip(told["customer_id"], told["product_id"], strict=True))
    pinned = goods.lines.loc[goods.lines["pinned_kg"].notna(), ["customer_id", "product_id", "pinned_kg"]]
    for line in rows(pinned.merge(plan.dispatch)):
        if (
            line.delivered_kg < line.pinned_kg - HALF_GRAM
            and (line.customer_id, line.product_id) not in excused
        ):
            subject = line_name(line)
            yield Phrase(
                "{subject} gets less than its pinned {limit} kg, and no exception says so",
                subject=subject,
                limit=line.pinned_kg,
            )

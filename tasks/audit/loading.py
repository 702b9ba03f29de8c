"""What is put on each truck: goods that may leave, in whole packs, within the orders and the truck."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from schemas.clock import format_clock
from schemas.day import Balance, Day
from schemas.i18n import Phrase
from schemas.inputs import PALLET_KEY
from schemas.plan import Plan
from tasks.audit.findings import BrokenRule, Finding, by_truck
from tasks.audit.values import (
    HALF_GRAM,
    PalletKey,
    Row,
    by_id,
    line_name,
    misstated,
    opens_a_pack,
    pallet_key,
    pallet_name,
    pick_name,
    rows,
    trip_name,
)

HELD_BY: dict[str, Phrase | str] = {
    "temperature": "temperature_c",
    "expired": "best_before",
    "blocked": Phrase("the hold"),
}
HELD_AS = {"temperature": Phrase("temperature"), "expired": Phrase("expired"), "blocked": Phrase("blocked")}
VOLUME_NOISE = 1e-7


def check_loading(day: Day, goods: Balance, plan: Plan) -> Iterator[Finding]:
    """Check the picks against their pallets, their orders and their trucks."""
    routes = {(route.truck_id, route.trip): route for route in rows(plan.routes)}
    pallets = {pallet_key(pallet): pallet for pallet in rows(goods.pallets)}
    lines = {(line.customer_id, line.product_id): line for line in rows(goods.lines)}
    trucks, products = by_id(day.trucks, "truck_id"), by_id(day.products, "product_id")
    by_pallet, by_line, by_trip = defaultdict(list), defaultdict(list), defaultdict(list)
    picks, gone = rows(plan.loads), set(plan.commitments.departed_trips if plan.commitments else ())
    for route in routes.values():
        route.drawn_at = route.departs_at if route.loads_at is None else route.loads_at
        route.has_left = (route.truck_id, route.trip) in gone
    for pick in picks:
        pick.route, pick.product = routes[pick.truck_id, pick.trip], products[pick.product_id]
    for pick in sorted(picks, key=lambda pick: pick.route.drawn_at):
        by_pallet[pallet_key(pick)].append(pick)
        by_line[pick.customer_id, pick.product_id].append(pick)
        by_trip[pick.truck_id, pick.trip].append(pick)
    for key, own in by_pallet.items():
        yield from _check_pallet(pallets[key], own)
    for line, own in by_line.items():
        yield from _check_line(lines[line], own)
        yield from _check_shelf_life(day, lines[line], own, pallets)
    for (truck_id, _), own in by_trip.items():
        yield from _check_truck(trucks[truck_id], own)


def _by_pallet(text: Phrase, route: Row, pallet: Row, column: Phrase | str) -> BrokenRule:
    key = {name: getattr(pallet, name) for name in PALLET_KEY}
    return BrokenRule(text, route, "arrivals", key, column)


def _check_pallet(pallet: Row, picks: list[Row]) -> Iterator[BrokenRule]:
    first, name, kg = picks[0].route, pallet_name(pallet), sum(pick.kg for pick in picks)
    # A hold stops what is still on the dock. It cannot undo a trip that has left.
    if pallet.held and not (pallet.held == "blocked" and all(pick.route.has_left for pick in picks)):
        text = Phrase(
            "{trip} loads {pallet}, which is held ({why})",
            trip=trip_name(first),
            pallet=name,
            why=HELD_AS[pallet.held],
        )
        yield _by_pallet(text, first, pallet, HELD_BY[pallet.held])
    if pallet.ready_at is not None and first.drawn_at < pallet.ready_at:
        text = Phrase(
            "{trip} is loaded before {pallet} is ready at {time}",
            trip=trip_name(first),
            pallet=name,
            time=format_clock(pallet.ready_at),
        )
        yield _by_pallet(text, first, pallet, "arrives_at")
    if kg > pallet.kg + HALF_GRAM:
        text = Phrase(
            "{pallet} gives {excess} kg more than it holds, {kg} kg in all",
            pallet=name,
            excess=kg - pallet.kg,
            kg=kg,
        )
        yield _by_pallet(text, first, pallet, "quantity")
    for pick in picks:
        if opens_a_pack(pick.kg, pick.product.pack_kg):
            text = Phrase("{pick}: {kg} kg opens a pack", pick=pick_name(pick), kg=pick.kg)
            yield BrokenRule(text, pick.route, "products", {"product_id": pick.product_id}, "pack_kg")


def _check_line(line: Row, picks: list[Row]) -> Iterator[BrokenRule]:
    key, kg = {"customer_id": line.customer_id, "product_id": line.product_id}, sum(pick.kg for pick in picks)
    subject = line_name(line)
    if line.pinned_kg is not None:
        # Like a hold, a pin cannot undo a trip that has left.
        if kg > line.pinned_kg + HALF_GRAM and not all(pick.route.has_left for pick in picks):
            text = Phrase(
                "{subject}: {kg} kg is above the pinned {limit} kg",
                subject=subject,
                kg=kg,
                limit=line.pinned_kg,
            )
            yield BrokenRule(text, picks[0].route, "pins", key, "quantity")
    elif kg > line.max_kg + HALF_GRAM:
        text = Phrase(
            "{subject}: {kg} kg is above the max of {limit} kg", subject=subject, kg=kg, limit=line.max_kg
        )
        yield BrokenRule(text, picks[0].route, "orders", key, Phrase("quantity or max"))


def _check_shelf_life(
    day: Day, line: Row, picks: list[Row], pallets: dict[PalletKey, Row]
) -> Iterator[BrokenRule]:
    good_until = str(day.date + dt.timedelta(line.min_shelf_days))
    for pick in picks if line.min_shelf_days else ():
        pallet = pallets[pallet_key(pick)]
        if pallet.best_before and pallet.best_before < good_until:
            text = Phrase(
                "{customer} gets {pallet}, which does not keep until {date}",
                customer=line.customer_id,
                pallet=pallet_name(pallet),
                date=good_until,
            )
            yield _by_pallet(
                text, pick.route, pallet, Phrase("best_before, or the customer's min_shelf_days,")
            )


def _check_truck(truck: Row, picks: list[Row]) -> Iterator[Finding]:
    route, kg = picks[0].route, sum(pick.kg for pick in picks)
    if kg > truck.capacity_kg + HALF_GRAM:
        yield by_truck(
            Phrase("{trip} carries {kg} kg, over its capacity", trip=trip_name(route), kg=kg),
            route,
            "capacity_kg",
        )
    volume = sum(pick.kg / (pick.product.pack_kg or 1) * pick.product.pack_volume for pick in picks)
    if truck.capacity_volume is not None and volume > truck.capacity_volume * (1 + VOLUME_NOISE):
        text = Phrase(
            "{trip} carries a volume of {volume}, over its capacity", trip=trip_name(route), volume=volume
        )
        yield by_truck(text, route, "capacity_volume")
    if volume or route.load_volume is not None:
        yield from misstated(trip_name(route), route, load_volume=volume)

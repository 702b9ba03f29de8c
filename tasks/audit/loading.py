"""What is put on each truck: goods that may leave, in whole packs, within the orders and the truck."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.clock import format_clock
from schemas.day import Balance, Day
from schemas.inputs import PALLET_KEY
from schemas.plan import Plan
from tasks.audit.findings import BrokenRule, by_truck
from tasks.audit.values import (
    HALF_GRAM,
    Row,
    by_id,
    opens_a_pack,
    pallet_key,
    pallet_name,
    rows,
    show,
    trip_name,
)

HELD_BY = {"temperature": "temperature_c", "expired": "best_before"}


def check_loading(day: Day, goods: Balance, plan: Plan) -> Iterator[BrokenRule]:
    routes = {(route.truck_id, route.trip): route for route in rows(plan.routes)}
    pallets = {pallet_key(pallet): pallet for pallet in rows(goods.pallets)}
    lines = {(line.customer_id, line.product_id): line for line in rows(goods.lines)}
    trucks, products = by_id(day.trucks, "truck_id"), by_id(day.products, "product_id")
    by_pallet, by_line, by_trip = defaultdict(list), defaultdict(list), defaultdict(list)
    picks = rows(plan.loads)
    for pick in picks:
        pick.route, pick.product = routes[pick.truck_id, pick.trip], products[pick.product_id]
    for pick in sorted(picks, key=lambda pick: pick.route.departs_at):
        by_pallet[pallet_key(pick)].append(pick)
        by_line[pick.customer_id, pick.product_id].append(pick)
        by_trip[pick.truck_id, pick.trip].append(pick)
    for key, own in by_pallet.items():
        yield from _check_pallet(pallets[key], own)
    for line, own in by_line.items():
        yield from _check_line(lines[line], own)
    for (truck_id, _), own in by_trip.items():
        yield from _check_truck(trucks[truck_id], own)


def _by_pallet(text: str, route: Row, pallet: Row, column: str) -> BrokenRule:
    key = {name: getattr(pallet, name) for name in PALLET_KEY}
    return BrokenRule(text, route, "arrivals", key, column)


def _check_pallet(pallet: Row, picks: list[Row]) -> Iterator[BrokenRule]:
    first, name, kg = picks[0].route, pallet_name(pallet), sum(pick.kg for pick in picks)
    if pallet.held:
        text = f"{trip_name(first)} loads {name}, which is held ({pallet.held})"
        yield _by_pallet(text, first, pallet, HELD_BY[pallet.held])
    if pallet.ready_at is not None and first.departs_at < pallet.ready_at:
        text = f"{trip_name(first)} leaves before {name} is ready at {format_clock(pallet.ready_at)}"
        yield _by_pallet(text, first, pallet, "arrives_at")
    if kg > pallet.kg + HALF_GRAM:
        text = f"{name} gives {show(kg - pallet.kg)} kg more than it holds, {show(kg)} kg in all"
        yield _by_pallet(text, first, pallet, "quantity")
    for pick in picks:
        if opens_a_pack(pick.kg, pick.product.pack_kg):
            text = f"the pick from {name} for {pick.customer_id}: {show(pick.kg)} kg opens a pack"
            yield BrokenRule(text, pick.route, "products", {"product_id": pick.product_id}, "pack_kg")


def _check_line(line: Row, picks: list[Row]) -> Iterator[BrokenRule]:
    key, kg = {"customer_id": line.customer_id, "product_id": line.product_id}, sum(pick.kg for pick in picks)
    if kg > line.max_kg + HALF_GRAM:
        subject = f"{line.product_id} for {line.customer_id}"
        text = f"{subject}: {show(kg)} kg is above the max of {show(line.max_kg)} kg"
        yield BrokenRule(text, picks[0].route, "orders", key, "quantity or max")


def _check_truck(truck: Row, picks: list[Row]) -> Iterator[BrokenRule]:
    route, kg = picks[0].route, sum(pick.kg for pick in picks)
    if kg > truck.capacity_kg + HALF_GRAM:
        yield by_truck(f"{trip_name(route)} carries {show(kg)} kg, over its capacity", route, "capacity_kg")

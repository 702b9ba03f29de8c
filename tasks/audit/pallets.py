"""Where every kg comes from, and what stays on the dock."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise

import pandas as pd

from schemas.clock import format_clock
from schemas.day import Balance, Day
from schemas.plan import Plan
from tasks.audit.values import HALF_GRAM, Row, Totals, check_packs, misstated, rows, show, trip_name

PalletKey = tuple[str, str, str]


def check_pallets(day: Day, goods: Balance, plan: Plan, totals: Totals) -> Iterator[str]:
    pack_kg = {product.product_id: product.pack_kg for product in rows(day.products)}
    pallets = {_key(pallet): pallet for pallet in rows(goods.pallets)}
    departs_at = {(route.truck_id, route.trip): route.departs_at for route in rows(plan.routes)}
    remaining = {key: 0.0 if pallet.held else pallet.kg for key, pallet in pallets.items()}
    picks = rows(plan.loads)
    for pick in picks:
        pallet = pallets[_key(pick)]
        yield from _check_pick(pick, pallet, departs_at[pick.truck_id, pick.trip], pack_kg[pick.product_id])
        if not pallet.held:
            remaining[_key(pick)] -= pick.kg
    for key, kg in remaining.items():
        if kg < -HALF_GRAM:
            yield f"{_name(pallets[key])} gives {show(-kg)} kg more than it holds"
    totals["leftover_kg"] = sum(remaining.values())

    yield from _check_loading(picks, plan)
    yield from _check_leftover(plan, pallets, remaining, pack_kg)
    yield from _check_balance(goods, plan)


def _check_pick(pick: Row, pallet: Row, departs_at: int, pack_kg: float | None) -> Iterator[str]:
    if pallet.held:
        yield f"{trip_name(pick)} loads {_name(pallet)}, which is held ({pallet.held})"
    if pallet.ready_at is not None and departs_at < pallet.ready_at:
        yield f"{trip_name(pick)} leaves before {_name(pallet)} is ready at {format_clock(pallet.ready_at)}"
    subject = f"the pick from {_name(pallet)} for {pick.customer_id}"
    if not pick.kg:
        yield f"{subject} is empty"
    yield from check_packs(subject, pick, pick.kg, pack_kg)


def _check_loading(picks: list[Row], plan: Plan) -> Iterator[str]:
    picked: defaultdict[tuple[str, str], float] = defaultdict(float)
    trips = defaultdict(list)
    for pick in picks:
        picked[pick.customer_id, pick.product_id] += pick.kg
        trips[trip_name(pick)].append(pick.customer_id)
    for line in rows(plan.dispatch[["customer_id", "product_id", "delivered_kg"]]):
        kg = picked[line.customer_id, line.product_id]
        if abs(kg - line.delivered_kg) > HALF_GRAM:
            subject = f"{line.product_id} for {line.customer_id}"
            yield f"{subject}: {show(kg)} kg is loaded, and {show(line.delivered_kg)} kg delivered"
    stop_number = dict(zip(plan.stops["customer_id"], plan.stops["stop"], strict=True))
    for trip, customers in trips.items():
        if any(stop_number[first] < stop_number[second] for first, second in pairwise(customers)):
            yield f"{trip} is not loaded last stop first"


def _check_leftover(
    plan: Plan, pallets: dict[PalletKey, Row], remaining: dict[PalletKey, float], pack_kg: dict[str, float]
) -> Iterator[str]:
    listed: defaultdict[PalletKey, float] = defaultdict(float)
    for row in rows(plan.leftover):
        pallet = pallets[_key(row)]
        listed[_key(row)] = row.quantity * ((pack_kg[row.product_id] or 0) if row.unit == "pack" else 1)
        subject = f"the leftover of {_name(pallet)}"
        yield from misstated(subject, row, best_before=pallet.best_before, arrives_at=None)
    for key, kg in remaining.items():
        if abs(max(kg, 0) - listed[key]) > HALF_GRAM:
            yield f"{_name(pallets[key])} has {show(kg)} kg left over, listed as {show(listed[key])} kg"


def _check_balance(goods: Balance, plan: Plan) -> Iterator[str]:
    received = _per_product(goods.pallets, "kg")
    held = _per_product(goods.pallets[goods.pallets["held"] != ""], "kg")
    ordered = _per_product(goods.lines, "ordered_kg")
    delivered = _per_product(plan.dispatch, "delivered_kg")
    for row in rows(plan.balance):
        product = row.product_id
        usable = received[product] - held[product]
        yield from misstated(
            f"the balance of {product}",
            row,
            received_kg=received[product],
            held_kg=held[product],
            ordered_kg=ordered[product],
            surplus_kg=max(usable - ordered[product], 0),
            shortage_kg=max(ordered[product] - usable, 0),
            delivered_kg=delivered[product],
            leftover_kg=usable - delivered[product],
        )


def _per_product(table: pd.DataFrame, column: str) -> defaultdict[Hashable, float]:
    return defaultdict(float, table.groupby("product_id")[column].sum().to_dict())


def _key(row: Row) -> PalletKey:
    return row.pallet_id, row.product_id, row.lot


def _name(pallet: Row) -> str:
    return f"pallet {pallet.pallet_id} ({pallet.product_id})"

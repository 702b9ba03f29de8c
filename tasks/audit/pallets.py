"""Where every kg comes from, and what stays on the dock."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise

import pandas as pd

from schemas.clock import DAY_MINUTES
from schemas.day import Balance, Day
from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.audit.values import (
    HALF_GRAM,
    PalletKey,
    Row,
    Totals,
    check_packs,
    line_name,
    misstated,
    pallet_key,
    pallet_name,
    pick_name,
    rows,
    trip_name,
)


def check_pallets(day: Day, goods: Balance, plan: Plan, totals: Totals) -> Iterator[Phrase]:
    """Check the loads, leftovers and balance against the pallets, and add the leftover to `totals`."""
    pack_kg = {product.product_id: product.pack_kg for product in rows(day.products)}
    pallets = {pallet_key(pallet): pallet for pallet in rows(goods.pallets)}
    remaining = {key: 0.0 if pallet.held else pallet.kg for key, pallet in pallets.items()}
    picks = rows(plan.loads)
    escaped: defaultdict[str, float] = defaultdict(float)
    for pick in picks:
        subject = pick_name(pick)
        if not pick.kg:
            yield Phrase("{subject} is empty", subject=subject)
        yield from check_packs(subject, pick, pick.kg, pack_kg[pick.product_id])
        pallet = pallets[pallet_key(pick)]
        yield from misstated(subject, pick, best_before=pallet.best_before)
        if pallet.held:
            escaped[pick.product_id] += pick.kg
        else:
            remaining[pallet_key(pick)] -= pick.kg
    totals["leftover_kg"] = sum(remaining.values())

    yield from _check_loading_list(picks, plan)
    yield from _check_leftover(plan, pallets, remaining, pack_kg)
    yield from _check_balance(goods, plan, escaped)


def _check_loading_list(picks: list[Row], plan: Plan) -> Iterator[Phrase]:
    picked: defaultdict[tuple[str, str], float] = defaultdict(float)
    trips = defaultdict(list)
    stop_number = {(stop.truck_id, stop.trip, stop.customer_id): stop.stop for stop in rows(plan.stops)}
    for pick in picks:
        picked[pick.customer_id, pick.product_id] += pick.kg
        trips[pick.truck_id, pick.trip].append(pick)
    for line in rows(plan.dispatch[["customer_id", "product_id", "delivered_kg"]]):
        kg = picked[line.customer_id, line.product_id]
        if abs(kg - line.delivered_kg) > HALF_GRAM:
            subject = line_name(line)
            yield Phrase(
                "{subject}: {kg} kg is loaded, and {delivered} kg delivered",
                subject=subject,
                kg=kg,
                delivered=line.delivered_kg,
            )
    for own in trips.values():
        stops = [stop_number[pick.truck_id, pick.trip, pick.customer_id] for pick in own]
        if any(first < second for first, second in pairwise(stops)):
            yield Phrase("{trip} is not loaded last stop first", trip=trip_name(own[0]))


def _check_leftover(
    plan: Plan, pallets: dict[PalletKey, Row], remaining: dict[PalletKey, float], pack_kg: dict[str, float]
) -> Iterator[Phrase]:
    listed: defaultdict[PalletKey, float] = defaultdict(float)
    for row in rows(plan.leftover):
        pallet = pallets[pallet_key(row)]
        listed[pallet_key(row)] = row.quantity * ((pack_kg[row.product_id] or 0) if row.unit == "pack" else 1)
        subject = Phrase("the leftover of {pallet}", pallet=pallet_name(pallet))
        # A plan of an earlier release, which may still hold, left the time out.
        to_come = row.arrives_at is not None and (pallet.ready_at or 0) > DAY_MINUTES
        arrives_at = pallet.arrives_at if to_come else None
        yield from misstated(subject, row, best_before=pallet.best_before, arrives_at=arrives_at)
    for key, kg in remaining.items():
        if abs(max(kg, 0) - listed[key]) > HALF_GRAM:
            yield Phrase(
                "{pallet} has {kg} kg left over, listed as {listed} kg",
                pallet=pallet_name(pallets[key]),
                kg=kg,
                listed=listed[key],
            )


def _check_balance(goods: Balance, plan: Plan, escaped: defaultdict[str, float]) -> Iterator[Phrase]:
    """Check each product's balance. `escaped` is what had left before its pallet was held."""
    received = _per_product(goods.pallets, "kg")
    held = _per_product(goods.pallets[goods.pallets["held"] != ""], "kg")
    ordered = _per_product(goods.lines, "ordered_kg")
    delivered = _per_product(plan.dispatch, "delivered_kg")
    for row in rows(plan.balance):
        product = row.product_id
        held[product] -= escaped[product]
        usable = received[product] - held[product]
        yield from misstated(
            Phrase("the balance of {product}", product=product),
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

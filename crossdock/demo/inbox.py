"""One synthetic day's orders and arrivals. Amounts are in packs, or in kg for loose goods."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from crossdock.demo.city import PRODUCTS, SUPPLIERS, Seafood
from crossdock.demo.master import Business, Record
from schemas.clock import format_clock

FIRST_ARRIVAL = 3 * 60 + 30
DELIVERIES_A_SUPPLIER = 3
PALLET_KG = 500
WEEKDAY_DEMAND = (0.9, 0.9, 0.95, 1.0, 1.1, 1.15, 1.0)


class Order(NamedTuple):
    record: Record
    product: Seafood
    amount: int
    leeway: int
    """How much more or less is sure to be within the line's terms."""


def make_orders(businesses: list[Business], date: dt.date, rng: Random) -> list[Order]:
    """Draw one day's orders for the businesses."""
    orders = []
    for business in businesses:
        customer_id = business.record["customer_id"]
        for product, usual_kg in business.usual_kg.items():
            kg = usual_kg * WEEKDAY_DEMAND[date.weekday()] * rng.uniform(0.7, 1.3)
            amount = max(1, round(kg / (product.pack_kg or 1)))
            record: Record = {
                "order_id": f"DH{date:%y%m%d}-{customer_id}",
                "customer_id": customer_id,
                **_goods(product, amount),
            }
            leeway_pct = 100 - (business.trade.contract or {}).get("min_pct", 80)
            orders.append(Order(record, product, amount, amount * leeway_pct // 100))
    return orders


def make_arrivals(
    orders: list[Order], date: dt.date, arrival_minutes: int, rng: Random, *, troubled: bool
) -> dict[str, list[Record]]:
    """Draw each supplier's pallets. On an ordinary day they miss the orders by less than customers accept."""
    times = {supplier: _delivery_times(arrival_minutes, rng) for supplier in SUPPLIERS}
    arrivals: dict[str, list[Record]] = defaultdict(list)
    for product in PRODUCTS:
        lines = [order for order in orders if order.product == product]
        leeway = sum(line.leeway for line in lines)
        supply = sum(line.amount for line in lines) + int(leeway * rng.uniform(-0.4, 0.6))
        pallets = arrivals[product.supplier]
        for index, (amount, trouble) in enumerate(_stack(product, supply, date, troubled=troubled)):
            lot = index // 2 + 1
            net_kg = amount * (product.pack_kg or 1) * rng.uniform(0.97, 1.03)
            pallets.append(
                {
                    "pallet_id": f"{product.supplier}-{date:%y%m%d}-{len(pallets) + 1:02d}",
                    **_goods(product, amount),
                    "supplier": SUPPLIERS[product.supplier],
                    "arrives_at": format_clock(times[product.supplier][index % DELIVERIES_A_SUPPLIER]),
                    "lot": f"{product.product_id}-{date:%y%m%d}-{lot}",
                    "best_before": str(date + dt.timedelta(days=120 + 20 * (lot % 7))),
                    "temperature_c": round(rng.uniform(-22, -18), 1),
                    "net_kg": round(net_kg, 1) if product.catch_weight else None,
                    **trouble,
                }
            )
    return {supplier: pallets for supplier, pallets in arrivals.items() if pallets}


def _goods(product: Seafood, amount: int) -> Record:
    return {"product_id": product.product_id, "quantity": amount, "unit": "pack" if product.pack_kg else "kg"}


def _delivery_times(arrival_minutes: int, rng: Random) -> list[int]:
    """Draw a supplier's arrival times: one in each equal part of the spread, on a quarter hour."""
    part = arrival_minutes / DELIVERIES_A_SUPPLIER
    return [FIRST_ARRIVAL + 15 * round((n + rng.random()) * part / 15) for n in range(DELIVERIES_A_SUPPLIER)]


def _stack(product: Seafood, supply: int, date: dt.date, *, troubled: bool) -> Iterator[tuple[int, Record]]:
    """Share the supply among pallets, each with whatever is wrong with it."""
    lost_share, trouble = _troubles(date).get(product.product_id, (0, {})) if troubled else (0, {})
    lost = round(supply * lost_share)
    sound = supply - lost
    count = math.ceil(sound * (product.pack_kg or 1) / PALLET_KG)
    for index in range(count):
        yield (sound + index) // count, {}
    if lost and trouble:
        yield lost, trouble


def _troubles(date: dt.date) -> dict[str, tuple[float, Record]]:
    """List the troubled day's losses: the share of each product that is lost, and how its pallet shows it."""
    return {
        "TOM-SU": (0.08, {"temperature_c": -7.5}),
        "NGHEU": (0.06, {"lot": "NGHEU-260105-1", "best_before": str(date - dt.timedelta(days=2))}),
        "BASA": (0.06, {"arrives_at": "15:30"}),
        "CUA": (0.55, {}),
    }

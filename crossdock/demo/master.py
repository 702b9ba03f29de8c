"""The synthetic site's master tables."""

from collections import Counter
from itertools import cycle
from random import Random
from typing import NamedTuple

from crossdock.demo.city import PRODUCTS, SIGNS, STREETS, TRADES, TRUCK_TYPES, Seafood, Trade, TruckType
from schemas.clock import format_clock

Record = dict[str, str | float | None]

SPARE_CAPACITY = 1.6
INSTRUCTIONS = ("Giao cổng sau", "", "", "Gọi trước 15 phút", "", "", "Đo nhiệt độ trước khi dỡ hàng", "")


class Business(NamedTuple):
    record: Record
    trade: Trade
    usual_kg: dict[Seafood, float]


def make_products() -> list[Record]:
    return [{"product_id": p.product_id, "name": p.name, "pack_kg": p.pack_kg} for p in PRODUCTS]


def make_businesses(count: int, rng: Random) -> list[Business]:
    # Many customers fill the city, and a few keep close to their streets.
    scatter_degrees = min(0.012, count * 0.00005)
    streets = cycle(rng.sample(STREETS, len(STREETS)))
    businesses = []
    branches: Counter[str] = Counter()
    for index, trade, sign, street in zip(range(count), cycle(TRADES), cycle(SIGNS), streets):
        name = f"{trade.title} {sign}"
        branches[name] += 1
        preferred = rng.randrange(trade.earliest + 30, trade.latest - 120 + 1, 30)
        record: Record = {
            "customer_id": f"KH{index + 1:0{len(str(count))}d}",
            "name": name if branches[name] == 1 else f"{name} {branches[name]}",
            "address": f"{'Hẻm ' if trade.max_truck_kg else ''}{rng.randint(2, 240)} {street.address}",
            "lat": round(rng.gauss(street.lat, scatter_degrees), 5),
            "lon": round(rng.gauss(street.lon, scatter_degrees), 5),
            "earliest": format_clock(trade.earliest),
            "preferred": format_clock(preferred),
            "preferred_until": format_clock(preferred + rng.choice((60, 90, 120))),
            "latest": format_clock(trade.latest),
            "early_cost": trade.late_cost // 4,
            "late_cost": trade.late_cost,
            "service_minutes": trade.service_minutes,
            "max_truck_kg": trade.max_truck_kg,
            "instructions": INSTRUCTIONS[index % len(INSTRUCTIONS)],
        }
        businesses.append(Business(record, trade, _usual_order(trade, rng)))
    return businesses


def _usual_order(trade: Trade, rng: Random) -> dict[Seafood, float]:
    wanted = rng.choices(PRODUCTS, [product.popularity for product in PRODUCTS], k=4)
    kg = trade.usual_kg * rng.uniform(0.6, 1.4) / len(wanted)
    return {product: kg * wanted.count(product) for product in PRODUCTS if product in wanted}


def make_contracts(businesses: list[Business]) -> list[Record]:
    blank: Record = dict.fromkeys(("min_pct", "max_pct", "under_cost", "over_cost"))
    return [
        {"customer_id": business.record["customer_id"], **blank, **business.trade.contract}
        for business in businesses
        if business.trade.contract
    ]


def make_trucks(businesses: list[Business], max_trips: int) -> list[Record]:
    needed_kg = SPARE_CAPACITY * sum(sum(business.usual_kg.values()) for business in businesses)
    fleet: list[TruckType] = []
    while sum(truck.capacity_kg for truck in fleet) < needed_kg:
        fleet.append(TRUCK_TYPES[len(fleet) % len(TRUCK_TYPES)])
    return [
        {
            "truck_id": f"XE{number:0{max(2, len(str(len(fleet))))}d}",
            "capacity_kg": truck.capacity_kg,
            "available_from": "05:00" if truck.hired else "04:30",
            "available_until": "15:00",
            # Trucks of one type differ a little in price.
            "fixed_cost": truck.fixed_cost + 10_000 * ((number - 1) // len(TRUCK_TYPES) % 3),
            "travel_cost_factor": truck.travel_cost_factor,
            "returns_to_dock": "no" if truck.hired else "yes",
            "max_trips": max_trips,
            "max_minutes": 8 * 60,
        }
        for number, truck in enumerate(fleet, 1)
    ]

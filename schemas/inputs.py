"""The tables that a site provides, once parsed."""

import pandera.pandas as pa

from schemas import columns as c
from schemas.clock import LAST_MINUTE

UNITS = ("kg", "pack")

# Far above real use, and low enough for a whole day's grams to add up in 64 bits.
MOST_KG_A_ROW = 1_000_000
MOST_PCT = 100_000
MOST_MONEY = 10**12

_QUANTITY = pa.Check.in_range(0, MOST_KG_A_ROW)
_WEIGHT_LIMIT = pa.Check.in_range(0.001, 1000 * MOST_KG_A_ROW)
_PRICE = pa.Check.le(MOST_MONEY)
_DURATION = pa.Check.le(LAST_MINUTE)

PRODUCTS = pa.DataFrameSchema(
    {"product_id": c.identifier(), "name": c.text(), "pack_kg": c.kg(pa.Check.in_range(0.001, 10_000))},
    name="products",
    unique=["product_id"],
)

CUSTOMERS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(),
        "name": c.text(),
        "address": c.text(),
        "lat": c.number(pa.Check.in_range(-90, 90)),
        "lon": c.number(pa.Check.in_range(-180, 180)),
        "earliest": c.clock(default=0),
        "preferred": c.clock(),
        "preferred_until": c.clock(),
        "latest": c.clock(default=LAST_MINUTE),
        "early_cost": c.money(_PRICE, default=0),
        "late_cost": c.money(_PRICE, default=0),
        "service_minutes": c.count(0, _DURATION, default=0),
        "max_truck_kg": c.kg(_WEIGHT_LIMIT),
    },
    name="customers",
    unique=["customer_id"],
)

TRUCKS = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(),
        "capacity_kg": c.kg(_WEIGHT_LIMIT, needed=True),
        "available_from": c.clock(needed=True),
        "fixed_cost": c.money(_PRICE, default=0),
        "travel_cost_factor": c.number(pa.Check.in_range(0, 1000), default=1),
        "available_until": c.clock(default=LAST_MINUTE),
        "returns_to_dock": c.yes_no(default=False),
        "max_trips": c.count(1, pa.Check.le(100), default=1),
        "max_minutes": c.count(1, _DURATION),
    },
    name="trucks",
    unique=["truck_id"],
)

CONTRACTS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(),
        "product_id": c.identifier(needed=False),
        "min_pct": c.number(pa.Check.in_range(0, 100)),
        "low_pct": c.number(pa.Check.in_range(0, 100)),
        "high_pct": c.number(pa.Check.in_range(100, MOST_PCT)),
        "max_pct": c.number(pa.Check.in_range(100, MOST_PCT)),
        "under_cost": c.money(_PRICE),
        "over_cost": c.money(_PRICE),
    },
    name="contracts",
    unique=["customer_id", "product_id"],
)

TRAVEL = pa.DataFrameSchema(
    {
        "from_id": c.identifier(),
        "to_id": c.identifier(),
        "minutes": c.count(0, pa.Check.le(1_000_000), needed=True),
        "cost": c.money(_PRICE, needed=True),
        "km": c.number(pa.Check.ge(0)),
    },
    name="travel",
    unique=["from_id", "to_id"],
)
"""Blank legs are dropped while reading, so a leg is either whole or absent."""

ORDERS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(),
        "product_id": c.identifier(),
        "quantity": c.number(_QUANTITY, needed=True),
        "unit": c.choice(UNITS, default="kg"),
        "order_id": c.identifier(needed=False),
        "min": c.number(_QUANTITY),
        "low": c.number(_QUANTITY),
        "high": c.number(pa.Check.in_range(0, 1000 * MOST_KG_A_ROW)),
        "max": c.number(pa.Check.in_range(0, 1000 * MOST_KG_A_ROW)),
        "under_cost": c.money(_PRICE),
        "over_cost": c.money(_PRICE),
    },
    name="orders",
)

ARRIVALS = pa.DataFrameSchema(
    {
        "pallet_id": c.identifier(),
        "product_id": c.identifier(),
        "quantity": c.number(_QUANTITY, needed=True),
        "unit": c.choice(UNITS, default="kg"),
        "supplier": c.text(),
        "arrives_at": c.moment(),
        "lot": c.identifier(needed=False),
        "best_before": c.date(),
        "temperature_c": c.number(pa.Check.in_range(-100, 60)),
        "net_kg": c.kg(pa.Check.le(MOST_KG_A_ROW)),
    },
    name="arrivals",
    unique=["pallet_id", "product_id", "lot"],
)

INPUT_TABLES = {
    str(schema.name): schema for schema in (PRODUCTS, CUSTOMERS, TRUCKS, CONTRACTS, TRAVEL, ORDERS, ARRIVALS)
}
DAILY_TABLES = ("orders", "arrivals")
"""These come from the day's inbox. The others are master tables."""

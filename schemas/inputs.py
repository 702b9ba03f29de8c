"""The tables that a site provides, once parsed."""

import pandera.pandas as pa

from schemas import columns as c
from schemas.clock import LAST_MINUTE

UNITS = ("kg", "pack")

PRODUCTS = pa.DataFrameSchema(
    {"product_id": c.identifier(), "name": c.text(), "pack_kg": c.kg(pa.Check.gt(0))},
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
        "early_cost": c.money(default=0),
        "late_cost": c.money(default=0),
        "service_minutes": c.count(default=0),
        "max_truck_kg": c.kg(pa.Check.gt(0)),
    },
    name="customers",
    unique=["customer_id"],
)

TRUCKS = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(),
        "capacity_kg": c.kg(pa.Check.gt(0), needed=True),
        "available_from": c.clock(needed=True),
        "fixed_cost": c.money(default=0),
        "travel_cost_factor": c.number(pa.Check.ge(0), default=1),
        "available_until": c.clock(default=LAST_MINUTE),
        "returns_to_dock": c.yes_no(default=False),
        "max_trips": c.count(1, default=1),
        "max_minutes": c.count(1),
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
        "high_pct": c.number(pa.Check.ge(100)),
        "max_pct": c.number(pa.Check.ge(100)),
        "under_cost": c.money(),
        "over_cost": c.money(),
    },
    name="contracts",
    unique=["customer_id", "product_id"],
)

TRAVEL = pa.DataFrameSchema(
    {
        "from_id": c.identifier(),
        "to_id": c.identifier(),
        "minutes": c.count(needed=True),
        "cost": c.money(needed=True),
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
        "quantity": c.number(pa.Check.ge(0), needed=True),
        "unit": c.choice(UNITS, default="kg"),
        "order_id": c.identifier(needed=False),
        "min": c.number(pa.Check.ge(0)),
        "low": c.number(pa.Check.ge(0)),
        "high": c.number(pa.Check.ge(0)),
        "max": c.number(pa.Check.ge(0)),
        "under_cost": c.money(),
        "over_cost": c.money(),
    },
    name="orders",
)

ARRIVALS = pa.DataFrameSchema(
    {
        "pallet_id": c.identifier(),
        "product_id": c.identifier(),
        "quantity": c.number(pa.Check.ge(0), needed=True),
        "unit": c.choice(UNITS, default="kg"),
        "supplier": c.text(),
        "arrives_at": c.moment(),
        "lot": c.identifier(needed=False),
        "best_before": c.date(),
        "temperature_c": c.number(),
        "net_kg": c.kg(),
    },
    name="arrivals",
    unique=["pallet_id", "product_id", "lot"],
)

INPUT_TABLES = {
    str(schema.name): schema for schema in (PRODUCTS, CUSTOMERS, TRUCKS, CONTRACTS, TRAVEL, ORDERS, ARRIVALS)
}

"""The tables of a plan. Each is published as NAME.csv."""

import pandera.pandas as pa

from schemas import columns as c
from schemas.inputs import ARRIVALS

ROUTES = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(),
        "trip": c.count(1, needed=True),
        "departs_at": c.clock(needed=True),
        "ends_at": c.clock(needed=True),
        "stops": c.count(1, needed=True),
        "load_kg": c.kg(needed=True),
        "capacity_kg": c.kg(needed=True),
        "fixed_cost": c.money(needed=True),
        "travel_cost": c.money(needed=True),
        "load_volume": c.number(),
        "capacity_volume": c.number(),
        "hours_cost": c.money(),
        "door": c.count(1),
        "loads_at": c.clock(),
        "break_at": c.clock(),
    },
    name="routes",
    unique=["truck_id", "trip"],
)

STOPS = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(),
        "trip": c.count(1, needed=True),
        "stop": c.count(1, needed=True),
        "customer_id": c.identifier(),
        "customer_name": c.text(),
        "arrives_at": c.clock(needed=True),
        "delivers_at": c.clock(needed=True),
        "early_minutes": c.count(needed=True),
        "late_minutes": c.count(needed=True),
        "load_kg": c.kg(needed=True),
        "time_cost": c.money(needed=True),
        "service_minutes": c.count(),
    },
    name="stops",
    unique=["truck_id", "trip", "customer_id"],
)

DISPATCH = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(needed=False),
        "trip": c.count(1),
        "stop": c.count(1),
        "delivers_at": c.clock(),
        "customer_id": c.identifier(),
        "product_id": c.identifier(),
        "ordered_kg": c.kg(needed=True),
        "delivered_kg": c.kg(needed=True),
        "packs": c.count(),
        "quantity_cost": c.money(needed=True),
        "reason": c.text(),
        "reason_phrase": c.phrase(),
    },
    name="dispatch",
    unique=["customer_id", "product_id"],
)

LOADS = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(),
        "trip": c.count(1, needed=True),
        "customer_id": c.identifier(),
        "product_id": c.identifier(),
        "pallet_id": c.identifier(),
        "lot": c.identifier(needed=False),
        "kg": c.kg(needed=True),
        "packs": c.count(),
        "supplier": c.text(),
        "best_before": c.date(),
    },
    name="loads",
)

BALANCE = pa.DataFrameSchema(
    {
        "product_id": c.identifier(),
        "received_kg": c.kg(needed=True),
        "held_kg": c.kg(needed=True),
        "ordered_kg": c.kg(needed=True),
        "surplus_kg": c.kg(needed=True),
        "shortage_kg": c.kg(needed=True),
        "delivered_kg": c.kg(needed=True),
        "leftover_kg": c.kg(needed=True),
    },
    name="balance",
    unique=["product_id"],
)

LEFTOVER = pa.DataFrameSchema(ARRIVALS.columns, name="leftover", unique=ARRIVALS.unique)

EXCEPTIONS = pa.DataFrameSchema(
    {
        "kind": c.choice(("short", "leftover", "held", "bad_row", "stranded", "note", "unconfirmed", "late")),
        "cause": c.identifier(),
        "customer_id": c.identifier(needed=False),
        "product_id": c.identifier(needed=False),
        "pallet_id": c.identifier(needed=False),
        "kg": c.kg(),
        "message": c.text(),
        "message_phrase": c.phrase(),
    },
    name="exceptions",
)

CHANGES = pa.DataFrameSchema(
    {
        "change": c.identifier(),
        "truck_id": c.identifier(needed=False),
        "customer_id": c.identifier(needed=False),
        "product_id": c.identifier(needed=False),
        "before": c.text(),
        "after": c.text(),
        "message": c.text(),
    },
    name="changes",
)
"""What differs from the previous version of the day. Empty for a first version."""

PLAN_TABLES = {
    str(schema.name): schema for schema in (ROUTES, STOPS, DISPATCH, LOADS, BALANCE, LEFTOVER, EXCEPTIONS)
}
"""The tables as a `Plan` holds them, and as they are stored."""

OUTPUT_TABLES = {
    name: schema.remove_columns(phrases) if (phrases := c.columns_of_kind(schema, "phrase")) else schema
    for name, schema in PLAN_TABLES.items()
}
"""The tables as people and programs get them: in CSV files, workbooks, views and DataFrames."""

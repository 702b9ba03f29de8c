"""The schemas of what a day takes from the days around it. These tables are stored with each version."""

import pandera.pandas as pa

from schemas import columns as c

RECENT_FILL = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(),
        "product_id": c.identifier(),
        "ordered_kg": c.kg(needed=True),
        "filled_kg": c.kg(needed=True),
        "last_cut": c.date(),
    },
    name="recent_fill",
    unique=["customer_id", "product_id"],
)
"""Over the earlier days of `fair_days`, for each line whose product is short today."""

USUAL_TRUCKS = pa.DataFrameSchema(
    {"customer_id": c.identifier(), "truck_id": c.identifier()}, name="usual_trucks", unique=["customer_id"]
)

COMING_SHORTAGES = pa.DataFrameSchema(
    {
        "product_id": c.identifier(),
        "short_on": c.date(),
        "good_until": c.date(),
        "kg": c.kg(needed=True),
        "saving": c.number(needed=True),
    },
    name="coming_shortages",
)
"""Each kg that stays tonight, and keeps until `good_until`, takes `saving` off the cost of later days.

Goods beyond every shortage have no `short_on`, and save nothing or less.
"""

TRUCKS_OUT = pa.DataFrameSchema(
    {"truck_id": c.identifier(), "back_at": c.clock(needed=True)}, name="trucks_out", unique=["truck_id"]
)
"""Trucks whose work of the day before holds them up today."""

WAS_OUT = "truck_was_out"
"""The cause of the note on a truck that was out on the day before. It is never a reason to plan again."""

OWED_ORDERS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(),
        "product_id": c.identifier(),
        "kg": c.kg(needed=True),
        "owed_from": c.date(),
    },
    name="owed_orders",
    unique=["customer_id", "product_id"],
)
"""What was recorded as owed on the day before. It is among the day's orders too."""
OWED_PREFIX = "OWED-"
"""With the date after it, the `order_id` of those orders."""

TAKEN_TABLES = {
    str(schema.name): schema
    for schema in (RECENT_FILL, USUAL_TRUCKS, COMING_SHORTAGES, TRUCKS_OUT, OWED_ORDERS)
}

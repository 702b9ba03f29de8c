"""The pandera schemas of the tables that a site provides, once parsed."""

import pandera.pandas as pa

from schemas import columns as c
from schemas.clock import LAST_MINUTE
from schemas.i18n import Phrase

UNITS = ("kg", "pack")
PALLET_KEY = ["pallet_id", "product_id", "lot", "supplier"]

# Far above real use, and low enough for a whole day's grams to add up in 64 bits.
MOST_KG_A_ROW = 1_000_000
MOST_PCT = 100_000
MOST_SHELF_DAYS = 3650
MOST_PRIORITY = 10**6
MOST_MONEY = 10**12

_QUANTITY = pa.Check.in_range(0, MOST_KG_A_ROW)
_WEIGHT_LIMIT = pa.Check.in_range(0.001, 1000 * MOST_KG_A_ROW)
_PRICE = pa.Check.le(MOST_MONEY)
_VOLUME = pa.Check.in_range(0, 10**12)
_TEMPERATURE = pa.Check.in_range(-100, 60)
_DURATION = pa.Check.le(LAST_MINUTE)

PRODUCTS = pa.DataFrameSchema(
    {
        "product_id": c.identifier(hint=Phrase("The code that orders and arrivals use.")),
        "name": c.text(hint=Phrase("Shown in the report and on the sheets.")),
        "pack_kg": c.kg(
            pa.Check.in_range(0.001, 10_000),
            hint=Phrase("The weight of one sealed pack. Blank: loose goods, of any weight."),
        ),
        "other_codes": c.text(
            hint=Phrase("Other codes that arrivals use for it, like: Minh Phú: MP-01; An Giang: 77; 893501")
        ),
        "pack_volume": c.number(
            _VOLUME,
            default=0,
            hint=Phrase(
                "The room that one pack takes, or a kg of loose goods, as for capacity_volume. Blank: 0."
            ),
        ),
        "max_temperature_c": c.number(
            _TEMPERATURE, hint=Phrase("A warmer pallet of this product is held. Blank: as in crossdock.toml.")
        ),
        "price_per_kg": c.money(
            _PRICE, hint=Phrase("What customers pay for a kg. Used only in the statement.")
        ),
    },
    name="products",
    unique=["product_id"],
)

CUSTOMERS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(hint=Phrase("The code that orders use. Not DOCK.")),
        "name": c.text(hint=Phrase("Shown in the report and on the sheets.")),
        "address": c.text(hint=Phrase("Shown on the driver's sheet.")),
        "lat": c.number(
            pa.Check.in_range(-90, 90),
            hint=Phrase("Latitude, like 10.7769. Needed to estimate legs and to draw the map."),
        ),
        "lon": c.number(pa.Check.in_range(-180, 180), hint=Phrase("Longitude, like 106.7009.")),
        "earliest": c.clock(default=0, hint=Phrase("Service starts no earlier than this. Blank: 00:00.")),
        "preferred": c.clock(
            hint=Phrase("Service before this costs early_cost a minute. Blank: no preference.")
        ),
        "preferred_until": c.clock(
            hint=Phrase("Service after this costs late_cost a minute. Blank: the same as preferred.")
        ),
        "latest": c.clock(
            default=LAST_MINUTE,
            hint=Phrase("Service starts no later than this. 25:30 is 01:30 the next morning. Blank: 48:00."),
        ),
        "early_cost": c.money(_PRICE, default=0, hint=Phrase("For each minute before preferred. Blank: 0.")),
        "late_cost": c.money(
            _PRICE, default=0, hint=Phrase("For each minute after preferred_until. Blank: 0.")
        ),
        "service_minutes": c.number(
            pa.Check.in_range(0, LAST_MINUTE), default=0, hint=Phrase("How long the truck stays. Blank: 0.")
        ),
        "max_truck_kg": c.kg(
            _WEIGHT_LIMIT,
            hint=Phrase("The capacity of the largest truck that can get there. Blank: any truck."),
        ),
        "needs_tags": c.text(
            hint=Phrase("Only a truck with all of these tags calls, like: tail-lift, permit.")
        ),
        "max_stops": c.count(
            1, pa.Check.le(100), default=1, hint=Phrase("How many trips may share its order. Blank: 1.")
        ),
        "zone": c.identifier(needed=False, hint=Phrase("A name that closures can refer to.")),
        "minutes_per_tonne": c.number(
            pa.Check.in_range(0, LAST_MINUTE),
            default=0,
            hint=Phrase("Added to service_minutes for each tonne ordered. Blank: 0."),
        ),
        "phone": c.text(hint=Phrase("Shown on the driver's sheet and beside the customer's message.")),
        "instructions": c.text(hint=Phrase("For the driver, like: back gate, ring first.")),
        "group": c.identifier(
            needed=False, hint=Phrase("Its chain or head office, which gets one statement.")
        ),
    },
    name="customers",
    unique=["customer_id"],
)

TRUCKS = pa.DataFrameSchema(
    {
        "truck_id": c.identifier(hint=Phrase("The plate, or any code.")),
        "capacity_kg": c.kg(_WEIGHT_LIMIT, needed=True, hint=Phrase("The most that it carries on one trip.")),
        "available_from": c.clock(needed=True, hint=Phrase("When its shift starts, like 05:00.")),
        "fixed_cost": c.money(_PRICE, default=0, hint=Phrase("Paid once if the truck is used. Blank: 0.")),
        "travel_cost_factor": c.number(
            pa.Check.in_range(0, 1000), default=1, hint=Phrase("Multiplies the cost of each leg. Blank: 1.")
        ),
        "available_until": c.clock(default=LAST_MINUTE, hint=Phrase("When its shift ends. Blank: 48:00.")),
        "returns_to_dock": c.yes_no(
            default=False, hint=Phrase("yes if its work ends back at the dock. Blank: no.")
        ),
        "max_trips": c.count(1, pa.Check.le(100), default=1, hint=Phrase("Blank: 1.")),
        "max_minutes": c.count(
            1,
            _DURATION,
            hint=Phrase("The longest that it works, from its first departure. Blank: the whole shift."),
        ),
        "capacity_volume": c.number(
            _VOLUME,
            pa.Check.ge(0.001),
            hint=Phrase("The room that it has, in any one unit: m³, pallets or crates. Blank: no limit."),
        ),
        "tags": c.text(
            hint=Phrase("Words with commas between, like: light, tail-lift. Its own id is one too.")
        ),
        "cost_per_hour": c.money(
            _PRICE, default=0, hint=Phrase("From its first departure to the end of its work. Blank: 0.")
        ),
        "break_minutes": c.count(0, _DURATION, hint=Phrase("The driver's break. Blank: none.")),
        "break_from": c.clock(hint=Phrase("The break starts no earlier than this, like 11:00.")),
        "break_until": c.clock(
            hint=Phrase("The break starts no later than this. A truck that has finished by then takes none.")
        ),
        "driver": c.text(hint=Phrase("The driver's name, for the sheets and the customers' messages.")),
        "phone": c.text(hint=Phrase("The driver's phone.")),
    },
    name="trucks",
    unique=["truck_id"],
)

CONTRACTS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(hint=Phrase("As in customers. Put this file in master/ to use it.")),
        "product_id": c.identifier(
            needed=False, hint=Phrase("As in products. Blank: all of this customer's products.")
        ),
        "min_pct": c.number(
            pa.Check.in_range(0, 100),
            hint=Phrase(
                "The least to deliver, as a percentage of the order, like 80. Blank: as in crossdock.toml."
            ),
        ),
        "low_pct": c.number(
            pa.Check.in_range(0, 100), hint=Phrase("Below this percentage, each kg costs under_cost.")
        ),
        "high_pct": c.number(
            pa.Check.in_range(100, MOST_PCT), hint=Phrase("Above this percentage, each kg costs over_cost.")
        ),
        "max_pct": c.number(
            pa.Check.in_range(100, MOST_PCT),
            hint=Phrase("The most to deliver, as a percentage of the order, like 120."),
        ),
        "under_cost": c.money(_PRICE, hint=Phrase("For each kg below low_pct.")),
        "over_cost": c.money(_PRICE, hint=Phrase("For each kg above high_pct.")),
        "min_shelf_days": c.count(
            0,
            pa.Check.le(MOST_SHELF_DAYS),
            hint=Phrase("The days that goods must still keep after the delivery date."),
        ),
        "priority": c.count(
            0, pa.Check.le(MOST_PRIORITY), hint=Phrase("A higher priority gets its minimum first. Blank: 0.")
        ),
        "price_per_kg": c.money(
            _PRICE, hint=Phrase("What this customer pays for a kg. Blank: as in products.")
        ),
        "penalties_owed": c.yes_no(
            default=None,
            hint=Phrase("yes if the customer is owed its penalties. Blank: as for all its products, or no."),
        ),
    },
    name="contracts",
    unique=["customer_id", "product_id"],
)

TRAVEL = pa.DataFrameSchema(
    {
        "from_id": c.identifier(
            hint=Phrase("A customer, or DOCK. Legs are one-way. Put this file in master/ to use it.")
        ),
        "to_id": c.identifier(hint=Phrase("A customer, or DOCK.")),
        "minutes": c.count(
            0,
            pa.Check.le(1_000_000),
            needed=True,
            hint=Phrase("Driving time. Blank: the leg is estimated from coordinates."),
        ),
        "cost": c.money(
            _PRICE, needed=True, hint=Phrase("The cost of the leg, before the truck's travel_cost_factor.")
        ),
        "km": c.number(pa.Check.ge(0), hint=Phrase("The length of the leg.")),
    },
    name="travel",
    unique=["from_id", "to_id"],
)
"""Blank legs are dropped while reading, so a leg is either whole or absent."""

ORDERS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(hint=Phrase("As in customers.")),
        "product_id": c.identifier(hint=Phrase("As in products.")),
        "quantity": c.number(
            _QUANTITY,
            needed=True,
            hint=Phrase("In the row's unit. Rows for one customer and product add up."),
        ),
        "unit": c.choice(UNITS, default="kg", hint=Phrase("kg or pack. Blank: kg.")),
        "order_id": c.identifier(needed=False, hint=Phrase("Your own reference.")),
        "min": c.number(
            _QUANTITY,
            hint=Phrase(
                "The least to deliver, in the row's unit. Blank: as in the contract, or crossdock.toml."
            ),
        ),
        "low": c.number(_QUANTITY, hint=Phrase("Below this, each kg costs under_cost.")),
        "high": c.number(
            pa.Check.in_range(0, 1000 * MOST_KG_A_ROW), hint=Phrase("Above this, each kg costs over_cost.")
        ),
        "max": c.number(pa.Check.in_range(0, 1000 * MOST_KG_A_ROW), hint=Phrase("The most to deliver.")),
        "under_cost": c.money(_PRICE, hint=Phrase("For each kg below low.")),
        "over_cost": c.money(_PRICE, hint=Phrase("For each kg above high.")),
    },
    name="orders",
)

ARRIVALS = pa.DataFrameSchema(
    {
        "pallet_id": c.identifier(hint=Phrase("The pallet's label. A mixed pallet takes several rows.")),
        "product_id": c.identifier(hint=Phrase("As in products.")),
        "quantity": c.number(
            _QUANTITY, needed=True, hint=Phrase("In the row's unit. Packed goods arrive in whole packs.")
        ),
        "unit": c.choice(UNITS, default="kg", hint=Phrase("kg or pack. Blank: kg.")),
        "supplier": c.text(hint=Phrase("Tells two pallets with one id apart. Kept in the history.")),
        "arrives_at": c.moment(
            hint=Phrase(
                "Like 03:30, or 2027-01-03 22:00. A time from 18:00 means the evening before. "
                "Blank: already there."
            )
        ),
        "lot": c.identifier(needed=False, hint=Phrase("The supplier's lot, for recalls.")),
        "best_before": c.date(hint=Phrase("The pallet is held if this is before the delivery date.")),
        "temperature_c": c.number(_TEMPERATURE, hint=Phrase("On arrival, like -18. A warm pallet is held.")),
        "net_kg": c.kg(
            pa.Check.le(MOST_KG_A_ROW),
            hint=Phrase("The weighed amount of catch-weight packs. Kept in the history."),
        ),
    },
    name="arrivals",
    unique=PALLET_KEY,
)

HOLDS = pa.DataFrameSchema(
    {
        "lot": c.identifier(
            needed=False,
            hint=Phrase(
                "Goods that match every filled cell of a row are held. Put this file in master/ to use it."
            ),
        ),
        "pallet_id": c.identifier(needed=False, hint=Phrase("As in arrivals.")),
        "product_id": c.identifier(needed=False, hint=Phrase("As in products.")),
        "supplier": c.text(hint=Phrase("As in arrivals.")),
        "reason": c.text(hint=Phrase("Shown with the held goods.")),
    },
    name="holds",
)

_WEEKDAYS = c.text(hint=Phrase("Of the delivery date, like: mon, tue. Blank: every day."))

CLOSURES = pa.DataFrameSchema(
    {
        "place": c.identifier(hint=Phrase("A customer or a zone. Put this file in master/ to use it.")),
        "from": c.clock(needed=True, hint=Phrase("Service there ends by this time,")),
        "until": c.clock(needed=True, hint=Phrase("or starts from this one.")),
        "trucks": c.text(hint=Phrase("It applies to trucks with any of these tags. Blank: all trucks.")),
        "weekdays": _WEEKDAYS,
        "reason": c.text(hint=Phrase("Shown in the report.")),
    },
    name="closures",
)

TRAFFIC = pa.DataFrameSchema(
    {
        "from": c.clock(needed=True, hint=Phrase("Like 06:30. Put this file in master/ to use it.")),
        "until": c.clock(needed=True, hint=Phrase("Rows of one day may not overlap.")),
        "speed_pct": c.number(
            pa.Check.in_range(0.01, 1000),
            needed=True,
            hint=Phrase("The speed then, as a percentage of the usual, like 60."),
        ),
        "weekdays": _WEEKDAYS,
    },
    name="traffic",
)

PINS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(
            hint=Phrase("As in customers. Put this file in a day's inbox to use it.")
        ),
        "truck_id": c.identifier(needed=False, hint=Phrase("Only this truck calls.")),
        "trip": c.count(1, pa.Check.le(100), hint=Phrase("Only on this trip of that truck. Blank: on any.")),
        "stop": c.number(
            pa.Check.ge(0), hint=Phrase("Pinned stops of one trip keep the order of these numbers.")
        ),
        "product_id": c.identifier(
            needed=False, hint=Phrase("With a quantity: one that the customer ordered.")
        ),
        "quantity": c.number(_QUANTITY, hint=Phrase("The customer gets exactly this, before anyone else.")),
        "unit": c.choice(UNITS, default="kg", hint=Phrase("kg or pack. Blank: kg.")),
    },
    name="pins",
)

GOODS = ("returned", "lost", "missing")

ACTUALS = pa.DataFrameSchema(
    {
        "customer_id": c.identifier(hint=Phrase("As in customers.")),
        "product_id": c.identifier(needed=False, hint=Phrase("As in products. Blank: all of the stop.")),
        "truck_id": c.identifier(needed=False, hint=Phrase("Only what this truck brought.")),
        "trip": c.count(1, hint=Phrase("Only what this trip of the truck brought.")),
        "lot": c.identifier(needed=False, hint=Phrase("Only goods of this lot.")),
        "pallet_id": c.identifier(needed=False, hint=Phrase("Only goods from this pallet.")),
        "quantity": c.number(_QUANTITY, hint=Phrase("What the customer kept. Blank: as planned.")),
        "unit": c.choice(UNITS, default="kg", hint=Phrase("kg or pack. Blank: kg.")),
        "net_kg": c.kg(pa.Check.le(MOST_KG_A_ROW), hint=Phrase("The weighed kg of what the customer kept.")),
        "goods": c.choice(
            (*GOODS, ""),
            default="",
            hint=Phrase("Where the rest is: returned, lost or missing. Blank: returned."),
        ),
        "owed": c.yes_no(
            default=False, hint=Phrase("yes to send what is lacking on the next day. Blank: no.")
        ),
        "arrived_at": c.clock(hint=Phrase("When unloading began.")),
        "cash": c.money(_PRICE, hint=Phrase("The money collected.")),
        "reason": c.text(hint=Phrase("Why it differed from the plan.")),
    },
    name="actuals",
)
"""What is reported when a day is closed. It is no input of a plan: see `schemas.actuals`."""

_OF_RULES = (HOLDS, CLOSURES, TRAFFIC, PINS)
INPUT_TABLES = {
    str(schema.name): schema
    for schema in (PRODUCTS, CUSTOMERS, TRUCKS, CONTRACTS, TRAVEL, ORDERS, ARRIVALS, *_OF_RULES)
}
READ_TABLES = INPUT_TABLES | {"actuals": ACTUALS}
"""All that can be read from a file: the inputs of a plan, and what happened."""
DAILY_TABLES = ("orders", "arrivals")
"""These come from the day's inbox. The others are master tables."""
REQUIRED_TABLES = ("products", "customers", "trucks", *DAILY_TABLES)
MASTER_OF = {"customer_id": "customers", "product_id": "products"}
"""In any other table, a column with such a name refers to that master table."""

SIDE_COLUMNS = {
    "orders": ("status", "cancelled", "delivery_date"),
    "arrivals": ("status", "cancelled", "arrival_date"),
    "trucks": ("status", "cancelled"),
    "customers": ("opening_hours", "coordinates"),
}
"""Columns that are read but not kept: they say which rows count, or are folded into the table's own."""


def column_names(table: str) -> list[str]:
    """List every column that a file may have, and that a site may give its own header."""
    return [*READ_TABLES[table].columns, *SIDE_COLUMNS.get(table, ())]

"""The rules of load and time that make the plain synthetic site a day that can be loaded and driven."""

import datetime as dt

from crossdock.demo.city import HOTPOT, SUPERMARKET
from crossdock.demo.master import Business, Record

PACK_M3 = {
    "TOM-SU": 0.035,
    "TOM-THE": 0.014,
    "CUA": 0.06,
    "BASA": 0.022,
    "MUC": 0.03,
    "CA-THU": 0.003,
    "NGHEU": 0.004,
    "CA-HOI": 0.16,
}
"""For a pack, or a kg of loose goods. Crab and salmon come in foam boxes, which are mostly air."""

PRICES = {
    "TOM-SU": 260_000,
    "TOM-THE": 190_000,
    "CUA": 380_000,
    "BASA": 65_000,
    "MUC": 210_000,
    "CA-THU": 170_000,
    "NGHEU": 45_000,
    "CA-HOI": 310_000,
}
"""What customers pay for a kg, for the statement."""

BODIES = {950: ("van", 3.4), 1500: ("light", 6.5), 2400: ("light", 10.0)}
"""By capacity in kg: the tag, and the room in m³."""

INNER_ZONE = "NOI-THANH"
OUTER_DISTRICTS = ("Quận 12", "Thủ Đức", "Nhà Bè", "Bình Chánh")
BAN_HOURS = (("05:45", "09:15"), ("15:45", "20:15"))
"""A quarter of an hour wider at each end than the ban, for driving in and out."""

DOCK_SETTINGS = "doors = 2\nloading_minutes = 15\n"
TRAFFIC: list[Record] = [
    {"from": "06:30", "until": "08:30", "speed_pct": 70, "weekdays": "mon, tue, wed, thu, fri, sat"},
    {"from": "16:30", "until": "19:00", "speed_pct": 60, "weekdays": None},
]

SUPERMARKET_SHELF_DAYS = 60
SHORT_DATED_PRODUCT, SHORT_DATED_DAYS = "BASA", 21

RULES_LABEL = f"""
Crab and salmon are bulky, and supermarkets take only goods that keep for {SUPERMARKET_SHELF_DAYS} days.
The dock has two doors, traffic is slow in the rush hours, and drivers have a break.

master/closures.csv bars light trucks from the inner districts from 06:00 to 09:00 and from 16:00 to 20:00,
widened by 15 minutes for driving in and out. Vans are exempt. This follows Ho Chi Minh City's
Decision 23/2018 as reported in the press, and the zone is only roughly drawn. A closure bars
unloading only, so a plan may still have a truck drive or wait in the zone.
A real site must check for itself which rules are in force.
"""


def with_rules(master: dict[str, list[Record]], businesses: list[Business]) -> dict[str, list[Record]]:
    supermarkets = {
        business.record["customer_id"] for business in businesses if business.trade == SUPERMARKET
    }
    return {
        "products": [_product(row) for row in master["products"]],
        "customers": [_customer(business) for business in businesses],
        "contracts": [
            row | {"min_shelf_days": SUPERMARKET_SHELF_DAYS if row["customer_id"] in supermarkets else None}
            for row in master["contracts"]
        ],
        "trucks": [_truck(row) for row in master["trucks"]],
        "closures": [*_bans(), *_lunch_hours(businesses)],
        "traffic": TRAFFIC,
    }


def with_a_short_dated_lot(pallets: list[Record], date: dt.date) -> list[Record]:
    """Give one pallet too short a life for supermarkets, where there are enough others for them."""
    same = [pallet for pallet in pallets if pallet["product_id"] == SHORT_DATED_PRODUCT]
    if len(same) < 3:
        return pallets
    old: Record = {
        "lot": f"{SHORT_DATED_PRODUCT}-{date:%y%m%d}-0",
        "best_before": str(date + dt.timedelta(SHORT_DATED_DAYS)),
    }
    return [pallet | old if pallet is same[0] else pallet for pallet in pallets]


def _product(row: Record) -> Record:
    product_id = str(row["product_id"])
    return row | {"pack_volume": PACK_M3[product_id], "price_per_kg": PRICES[product_id]}


def _customer(business: Business) -> Record:
    is_outer = str(business.record["address"]).endswith(OUTER_DISTRICTS)
    return business.record | {
        "zone": None if is_outer else INNER_ZONE,
        # A supermarket's order can be more than a van holds.
        "max_stops": 2 if business.trade == SUPERMARKET else None,
    }


def _truck(row: Record) -> Record:
    tag, room = BODIES[int(row["capacity_kg"] or 0)]
    return row | {
        "capacity_volume": room,
        "tags": tag,
        "cost_per_hour": 30_000,
        "break_minutes": 20,
        "break_from": "08:30",
        "break_until": "10:30",
    }


def _bans() -> list[Record]:
    return [
        {"place": INNER_ZONE, "from": start, "until": end, "trucks": "light", "reason": "Giờ cấm xe tải nhẹ"}
        for start, end in BAN_HOURS
    ]


def _lunch_hours(businesses: list[Business]) -> list[Record]:
    closed: Record = {"from": "11:00", "until": "12:30", "trucks": None, "reason": "Phục vụ bữa trưa"}
    return [
        {"place": business.record["customer_id"], **closed}
        for business in businesses
        if business.trade == HOTPOT
    ]

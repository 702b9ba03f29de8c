"""The tiny site, really planned and closed."""

import datetime as dt

from flows.day.close import close_day
from flows.day.plan import plan_day
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from tests.sites import rows, write_site

FIRST, SECOND = dt.date(2099, 1, 5), dt.date(2099, 1, 6)
"""So far ahead that the clock never takes a trip to have left."""
TABLES = {
    "products": rows("products", SHRIMP={"price_per_kg": 200_000}, FISH={"price_per_kg": 50_000}),
    "customers": rows("customers", C1={"group": "Chuỗi Biển"}, C4={"group": "Chuỗi Biển", "name": "=1+1"}),
    "trucks": rows("trucks", T1={"driver": "Tài"}),
    "orders": rows("orders", C1={"order_id": "007"}),
    "arrivals": [pallet | {"best_before": ""} for pallet in rows("arrivals")],
    "contracts": """
        customer_id,product_id,price_per_kg,penalties_owed
        C1,,,yes
        C1,SHRIMP,180000,
        C4,,40000,yes
        C4,FISH,,no
    """,
}
HAPPENED = [
    {"customer_id": "C1", "arrived_at": "06:50", "cash": "1000000"},
    {"customer_id": "C1", "product_id": "SHRIMP", "quantity": "90", "net_kg": "91.5", "goods": "missing"},
    {"customer_id": "C2", "arrived_at": "07:10", "cash": "500000"},
    {"customer_id": "C3", "arrived_at": "05:55"},
    {"customer_id": "C4", "quantity": "0", "reason": "Shut"},
]


def plan(root, date=FIRST, settings=None, **tables):
    site = write_site(root, date=date, settings=settings, **TABLES | tables)
    plan_day(site, PlanRequest(date, PlanOptions(iterations=300, threads=1)))
    return site


def write_closed_days(root):
    """The first day is closed as `HAPPENED`. The second is the same plan, and open."""
    close_day(plan(root), FIRST, HAPPENED)
    return plan(root, SECOND)

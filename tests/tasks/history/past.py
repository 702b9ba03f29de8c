"""Three days of the tiny site with carry-over, whose totals can be checked by hand.

4 January, version 1   the best plan
4 January, version 2   C4 cancels its shrimp, which stays on P2; the second stops are 5 minutes late
5 January              P2's rest is carried over and goes to C1, who gets too much fish; P4 is warm
1 February             another supplier uses the id P1 again; P5 has expired
"""

import datetime as dt

from schemas.options import PlanOptions
from schemas.site import Site
from tasks.balance.carry_over import with_leftovers
from tasks.publish import publish
from tasks.store.versions import latest_before
from tests.sites import DATE, read_day, rows
from tests.tasks.store.plans import PICKS, make_plan

HEADER = "pallet_id,product_id,quantity,unit,supplier,lot,best_before,temperature_c,net_kg\n"


def write_past(root):
    site = Site(root)

    def plan(date, picks, tables, **outcome):
        customers = rows("customers", C3={"name": "=Ốc"})
        day = read_day(
            root, date=date, settings={"dock": {"carry_over": True}}, customers=customers, **tables
        )
        day = with_leftovers(day, latest_before(site, date))
        assert publish(site, day, make_plan(day, picks, **outcome), PlanOptions()).warnings == []

    plan(DATE, PICKS, {})
    orders = [
        order for order in rows("orders") if (order["customer_id"], order["product_id"]) != ("C4", "SHRIMP")
    ]
    rest = {"pallet_id": "P2", "product_id": "SHRIMP", "quantity": 5, "unit": "pack", "lot": "L2"}
    rest |= {"supplier": "Tôm Cà Mau", "best_before": "2027-06-01"}
    plan(
        DATE,
        [pick for pick in PICKS if pick[2:4] != ("C4", "SHRIMP")],
        {"orders": orders},
        late=5,
        leftover=[rest],
    )
    plan(
        dt.date(2027, 1, 5),
        [("T1", 1, "C1", "SHRIMP", 100, "P2", "L2", 50), ("T1", 1, "C1", "FISH", 50, "P6", "", 60)],
        {"arrivals": f"{HEADER}P4,FISH,40,kg,Cá An Giang,L4,,-5,\nP6,FISH,60,kg,CÁ AN GIANG,,,,61.5"},
        exceptions=[
            {"kind": "held", "cause": "temperature", "pallet_id": "P4", "kg": 40, "message": "Too warm."}
        ],
    )
    plan(
        dt.date(2027, 2, 1),
        [("T1", 1, "C3", "FISH", 120, "P1", "L7", 120)],
        {"arrivals": f"{HEADER}P1,FISH,120,kg,Biển Xanh,L7,,,\nP5,SHRIMP,3,pack,Tôm Cà Mau,L5,2027-01-31,,"},
    )
    return site

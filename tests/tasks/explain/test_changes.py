import pytest

from schemas.outputs import CHANGES
from tasks.explain.plan_changes import changes
from tests.sites import rows
from tests.tasks.planning import cells, plan_site


@pytest.fixture(scope="module")
def first():
    return plan_site()


def listed(before, after):
    table = CHANGES.validate(changes(before.plan, after.plan, "en"))
    return cells(table, "change", "truck_id", "customer_id", "before", "after")


def test_equal_plans_have_no_changes(first):
    assert listed(first, first) == []


def test_another_truck_is_a_dropped_trip_a_new_one_and_moved_customers(first):
    trucks = [*rows("trucks"), rows("trucks")[1] | {"truck_id": "T3", "fixed_cost": 90000}]
    assert listed(first, plan_site(first, now="05:00", without_trucks=["T2"], trucks=trucks)) == [
        ("truck_out", "T2", "", "", "05:00"),
        ("trip_dropped", "T2", "", "05:50", ""),
        ("trip_added", "T3", "", "", "05:50"),
        ("moved", "T3", "C3", "T2 trip 1", "T3 trip 1"),
        ("moved", "T3", "C4", "T2 trip 1", "T3 trip 1"),
        ("total_cost", "", "", "220000", "230000"),
    ]


def test_new_times_and_pallets_are_listed(first):
    customers = rows("customers", C3={"preferred": "06:30"}, C4={"preferred": "06:50"})
    arrivals = rows("arrivals", P3={"lot": "L4"})
    assert listed(first, plan_site(customers=customers, arrivals=arrivals))[:4] == [
        ("departure", "T2", "", "05:50", "06:20"),
        ("time", "T2", "C3", "06:00", "06:30"),
        ("time", "T2", "C4", "06:20", "06:50"),
        ("pallets", "T1", "C1", "P3 (L3)", "P3 (L4)"),
    ]


def test_a_cancelled_order_is_a_dropped_stop_and_the_reverse_an_added_one(first):
    orders = [order for order in rows("orders") if order["customer_id"] != "C3"]
    second = plan_site(orders=orders, arrivals=rows("arrivals", P3={"quantity": 80}))
    assert {("stop_dropped", "T2", "C3", "T2 trip 1", ""), ("quantity", "T2", "C3", "120", "0")} <= set(
        listed(first, second)
    )
    assert ("stop_added", "T2", "C3", "", "T2 trip 1") in listed(second, first)
    assert "Quán Ốc Đêm (C3) không còn được giao." in set(changes(first.plan, second.plan, "vi")["message"])

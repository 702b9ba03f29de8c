from dataclasses import replace

import pytest

from schemas.columns import frame
from schemas.outputs import CHANGES, ROUTES
from tasks.explain.plan_changes import changes
from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_site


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


def with_trips(version, *trips):
    routes = [{"truck_id": "T1", "trip": n, "departs_at": 300 * n} | own for n, own in enumerate(trips, 1)]
    return replace(version, plan=replace(version.plan, routes=frame(ROUTES, routes)))


def test_another_door_is_listed_and_so_is_that_of_a_new_trip(first):
    before = with_trips(first, {"door": 1, "loads_at": 280})
    after = with_trips(first, {"door": 2, "loads_at": 280}, {"door": 1, "loads_at": 580})
    assert listed(before, after) == [
        ("trip_added", "T1", "", "", "10:00"),
        ("loading", "T1", "", "1, 04:40", "2, 04:40"),
        ("loading", "T1", "", "", "1, 09:40"),
    ]


def test_a_break_is_followed_from_trip_to_trip(first):
    early, late = with_trips(first, {"break_at": 540}), with_trips(first, {}, {"break_at": 630})
    assert ("break", "T1", "", "09:00", "10:30") in listed(early, late)
    assert listed(early, with_trips(first, {})) == [("break", "T1", "", "09:00", "")]


def test_each_trip_is_told_its_new_share_of_a_split_order():
    tables = fish({"C1": 600}, {"P1": 600}) | {"customers": rows("customers", C1={"max_stops": 2})}
    split, whole = plan_site(**tables), plan_site(**tables, trucks=rows("trucks", T1={"capacity_kg": 600}))
    assert listed(split, whole)[1:3] == [
        ("stop_dropped", "T2", "C1", "T2 trip 1", ""),
        ("split", "T1", "C1", "350", "600"),
    ]
    assert ("split", "T2", "C1", "0", "250") in listed(whole, split)

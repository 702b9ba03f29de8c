"""The history follows what is recorded, and says where it has only a plan."""

import pytest

from flows.day.close import close_day
from flows.day.plan import plan_day
from schemas.options import PlanOptions
from schemas.request import PlanRequest, Replan
from tasks.history import QUESTIONS, ask, query, trends
from tests.tasks.history.closed_days import FIRST, SECOND, plan
from tests.tasks.history.test_questions import cells

CARRY_OVER = {"dock": {"carry_over": True}}
ONE_LOT = "pallet_id,product_id,quantity,unit,supplier,lot\nP1,SHRIMP,10,pack,Cà Mau,L1"


def shrimp(**packs):
    return [
        {"customer_id": customer, "product_id": "SHRIMP", "quantity": count, "unit": "pack"}
        for customer, count in packs.items()
    ]


def test_a_late_driver_stays_late_and_earliness_is_counted_apart(closed):
    columns = "on_time_pct late_minutes late_stops early_stops closed_days"
    assert cells(query(closed, "customer", "Siêu thị Phú Mỹ"), columns) == [
        [0, 50, 1, 0, 1],
        [100, 0, 0, 0, 0],
    ]
    assert cells(query(closed, "customer", "C3", end=FIRST), columns) == [[0, 0, 0, 1, 1]]
    assert "count as planned" in str(ask(closed, QUESTIONS["customer"], "C2").advice[0])
    assert ask(closed, QUESTIONS["customer"], "C2", end=FIRST).advice == []
    day = ask(closed, trends).records()[0]
    figures = "filled_kg", "late_stops", "early_stops", "on_time_stops", "closed"
    assert [day[name] for name in figures] == [410, 2, 1, 0, True]


def test_a_groups_record_has_its_products_lots_and_order_numbers(closed):
    table = query(closed, "orders", "Chuỗi Biển", end=FIRST).fillna(
        {"order_id": "", "lots": "", "reason": ""}
    )
    assert cells(table, "customer_id order_id product_id lots received_kg reason") == [
        ["C1", "007", "FISH", "L3", 50, ""],
        ["C1", "007", "SHRIMP", "L1", 90, ""],
        ["C4", "", "FISH", "", 0, "Shut"],
        ["C4", "", "SHRIMP", "", 0, "Shut"],
    ]
    totals = query(closed, "customer", "Chuỗi Biển", end=FIRST)
    assert cells(totals, "delivered_kg planned_kg stops missed_stops") == [[140, 230, 2, 1]]


def test_a_stranded_delivery_is_not_on_time_whether_or_not_the_day_is_closed(tmp_path):
    site = plan(tmp_path)
    broken = Replan(6 * 60 + 10, without_trucks=("T1",))
    plan_day(site, PlanRequest(FIRST, PlanOptions(iterations=300), replan=broken))
    columns = "delivered_kg stranded_kg on_time_pct missed_stops"
    assert cells(query(site, "customer", "C2"), columns) == [[0, 150, 0, 1]]
    close_day(site, FIRST)
    assert cells(query(site, "customer", "C2"), columns) == [[0, 150, 0, 1]]
    close_day(site, FIRST, [{"customer_id": "C2", "arrived_at": "08:20"}])
    assert cells(query(site, "customer", "C2"), f"{columns} late_minutes") == [[150, 0, 0, 0, 120]]


def test_returned_goods_that_go_out_again_are_traced_and_supplied_once(tmp_path):
    site = plan(tmp_path, settings=CARRY_OVER, arrivals=ONE_LOT, orders=shrimp(C1=5, C4=5))
    close_day(site, FIRST, [{"customer_id": "C4", "quantity": "0"}])
    returned, on_dock = map(str, ask(site, QUESTIONS["recall"], lot="L1").notes)
    assert returned == f"Of the SHRIMP planned for C4 on {FIRST}, 50 kg came back to the dock."
    assert "50 kg of SHRIMP on pallet P1 stayed at the dock" in on_dock

    fish = "pallet_id,product_id,quantity,supplier\nP2,FISH,1,An Giang"
    plan(tmp_path, SECOND, CARRY_OVER, arrivals=fish, orders=shrimp(C2=5))
    with pytest.warns(UserWarning, match="came back"):
        traced = query(site, "recall", lot="L1")
    assert cells(traced, "customer_id kg recorded") == [["C1", 50, True], ["C2", 50, False]]

    close_day(site, SECOND, [{"customer_id": "C2", "quantity": "40", "goods": "missing"}])
    assert cells(query(site, "suppliers", by="day", end=FIRST), "received_kg missing_kg returned_kg") == [
        [90, 10, 50]
    ]
    assert cells(query(site, "suppliers"), "supplier pallets received_kg")[1] == ["Cà Mau", 1, 90]


def test_the_speed_and_unloading_minutes_that_fit_are_found(tmp_path):
    site = plan(tmp_path)
    assert query(site, "times").empty
    # Trucks leave at 05:50. Each leg of 10 minutes takes 20, and unloading takes 12 or 18 instead of 10.
    arrived = {"C1": "06:10", "C2": "06:42", "C3": "06:10", "C4": "06:48"}
    close_day(site, FIRST, [{"customer_id": who, "arrived_at": time} for who, time in arrived.items()])
    assert query(site, "times").to_numpy().tolist() == [["06:00", 4, 17.5, 28, 4, 0, 50, 10, 15]]
    by_customer = query(site, "times", by="customer").dropna()
    assert cells(by_customer, "customer_id unloading_minutes") == [["C1", 12], ["C3", 18]]


def test_costs_have_money_spent_apart_from_penalties(past):
    assert cells(query(past, "costs"), "money_spent penalties")[0] == [220_000, 2000]

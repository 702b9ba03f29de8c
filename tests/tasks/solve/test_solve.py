import pandas as pd
import pytest

from schemas.errors import InputRefused
from schemas.options import PlanOptions
from schemas.outputs import OUTPUT_TABLES
from tests.sites import BEST_TOTAL, TABLES, read_day, rows
from tests.tasks.planning import cells, fish, minutes, plan_day, plan_site


def test_the_tiny_site_gets_the_plan_worked_out_by_hand():
    plan = plan_site().plan
    assert (plan.status, plan.costs["total"], plan.commitments) == ("ok", BEST_TOTAL, None)
    assert cells(plan.routes, "truck_id", "departs_at", "ends_at", "load_kg") == [
        ("T1", minutes("05:50"), minutes("06:30"), 300),
        ("T2", minutes("05:50"), minutes("06:30"), 200),
    ]
    assert list(plan.stops["customer_id"]) == ["C1", "C2", "C3", "C4"]
    assert cells(plan.loads, "customer_id", "pallet_id", "kg") == [
        ("C2", "P1", 100),
        ("C2", "P2", 50),
        ("C1", "P3", 50),
        ("C1", "P1", 100),
        ("C4", "P3", 30),
        ("C4", "P2", 50),
        ("C3", "P3", 120),
    ]


def test_the_order_of_rows_does_not_matter(tmp_path):
    plan = plan_site().plan
    other = plan_day(read_day(tmp_path, **{name: rows(name)[::-1] for name in TABLES})).plan
    for name in OUTPUT_TABLES:
        pd.testing.assert_frame_equal(getattr(plan, name), getattr(other, name))


def test_a_second_trip_pays_for_the_way_back_and_not_for_the_truck_again():
    trucks = "truck_id,capacity_kg,available_from,fixed_cost,max_trips\nT1,100,05:00,500,2"
    plan = plan_site(**fish({"C1": 100, "C3": 100}, {"P1": 200}), trucks=trucks).plan
    assert cells(plan.routes, "trip", "fixed_cost", "travel_cost") == [(1, 500, 20000), (2, 0, 10000)]


def test_a_leftover_keeps_its_lot_expiry_and_unit_and_a_share_of_its_weight():
    pallet = {"product_id": "SHRIMP", "quantity": 16, "unit": "pack", "net_kg": 164, "lot": "L9"}
    pallet |= {"best_before": "2027-05-01", "arrives_at": "03:00"}
    tables = fish({"C1": {"product_id": "SHRIMP", "quantity": 100}}, {"P1": pallet})
    leftover = plan_site(**tables).plan.leftover
    assert cells(leftover, "quantity", "unit", "net_kg", "lot", "best_before") == [
        (4, "pack", 41, "L9", "2027-05-01")
    ]
    assert leftover["arrives_at"].isna().all()


def test_costs_and_breach_come_from_the_exact_bounds():
    plan = plan_site(**fish({"C1": 33.333}, {"P1": 20})).plan
    assert plan.breach_kg == 6.666
    assert plan.costs["under"] == pytest.approx((33.333 * 0.95 - 20) * 15000, abs=0.005)


def test_the_exact_method_states_its_bound_in_the_plans_own_total():
    run = plan_site(options=PlanOptions(method="exact", threads=1)).plan.solver
    assert (run.lower_bound, run.proven_optimal) == (BEST_TOTAL, True)


def test_a_day_that_the_method_cannot_model_is_refused():
    with pytest.raises(InputRefused, match="anneal"):
        plan_site(options=PlanOptions(method="exact"), trucks=rows("trucks", T2={"max_trips": 2}))

"""The planner overrules: pins, key customers, and orders that are left alone."""

import random
import shutil
from dataclasses import replace

import pandas as pd
import pytest

from flows.day.check import check_day
from flows.day.plan import plan_day
from schemas.errors import InputRefused
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from tasks.balance import balance
from tasks.solve import ByHand, solve
from tests.sites import BEST_TOTAL, DATE, rows, write_site
from tests.tasks.planning import cells, plan_site, tiny_day
from tests.tasks.solve.random_sites import random_site

QUICK = PlanOptions(iterations=2000, threads=1)

pytestmark = pytest.mark.slow


def planned(**tables):
    return plan_site(**tables).plan


def tours(plan):
    return {trip: list(stops["customer_id"]) for trip, stops in plan.stops.groupby(["truck_id", "trip"])}


def got(plan):
    return plan.dispatch.set_index(["customer_id", "product_id"])["delivered_kg"].to_dict()


def told(plan, kind, cause):
    return list(plan.exceptions.query("kind == @kind and cause == @cause")["message"])


def test_the_planners_own_routes_are_priced_against_the_best():
    plan = planned(pins="truck_id,stop,customer_id\nT1,1,C2\nT1,2,C1\nT2,1,C3\nT2,2,C4")
    assert tours(plan) == {("T1", 1): ["C2", "C1"], ("T2", 1): ["C3", "C4"]}
    more = plan.costs["total"] - BEST_TOTAL
    assert more > 0
    assert told(plan, "note", "pin") == [
        f"The pins cost {more:,.0f} VND: the best plan found without them costs 220,000 VND. "
        f"Money spent: 10,000 VND more. Penalties: {more - 10_000:,.0f} VND more."
    ]


def test_a_pin_that_the_best_plan_keeps_costs_nothing():
    plan = planned(pins="customer_id,truck_id\nC1,T1")
    assert (plan.costs["total"], told(plan, "note", "pin")) == (
        BEST_TOTAL,
        ["The pins add nothing to the cost."],
    )


def test_a_stop_pinned_to_a_second_trip_gets_a_first_before_it():
    plan = planned(pins="customer_id,truck_id,trip\nC1,T2,2", trucks=rows("trucks", T2={"max_trips": 2}))
    assert "C1" in tours(plan)["T2", 2]
    assert plan.status == "ok"


def test_a_pinned_quantity_comes_first_whatever_its_bounds():
    plan = planned(pins="customer_id,product_id,quantity,unit\nC4,SHRIMP,9,pack\nC1,FISH,0,kg")
    assert (got(plan)["C4", "SHRIMP"], got(plan)["C1", "FISH"]) == (90, 0)
    assert plan.costs["over"] >= (90 - 52.5) * 6000
    (short,) = told(plan, "short", "pin")
    assert "40 kg below its minimum" in short
    assert "pinned at 90 kg" in set(plan.dispatch["reason"])


def test_a_pin_that_loses_to_others_leaves_its_line_short():
    plan = planned(pins="customer_id,product_id,quantity\nC1,FISH,110\nC3,FISH,110")
    assert got(plan)["C1", "FISH"] + got(plan)["C3", "FISH"] == 200
    assert any("other pins take the goods" in message for message in told(plan, "short", "pin"))


def test_an_order_of_stops_that_cannot_be_driven_leaves_one_of_them_short():
    customers = rows("customers", C1={"latest": "06:00"}, C2={"earliest": "06:20"})
    plan = planned(customers=customers, pins="customer_id,truck_id,stop\nC2,T1,1\nC1,T1,2")
    assert len({"C1", "C2"} & set(plan.stops["customer_id"])) == 1
    assert "pinned to truck T1" in told(plan, "short", "pin")[0]


def test_a_pinned_truck_calls_though_it_does_not_pay():
    free = {
        "contracts": "customer_id,min_pct,under_cost\nC4,0,1",
        "settings": {"terms": {"leftover_cost": 0}},
    }
    assert "C4" not in set(planned(**free).stops["customer_id"])
    assert "C4" in tours(planned(pins="customer_id,truck_id\nC4,T2", **free))["T2", 1]


@pytest.mark.parametrize(
    ("pins", "tables", "words"),
    [
        ("C1,T1,,,,", {"customers": rows("customers", C1={"max_truck_kg": 300})}, "'T1': .*max_truck_kg"),
        ("C1,T1,,,,", {"customers": rows("customers", C1={"needs_tags": "lift"})}, "lacks the tags lift"),
        (
            "C1,T1,,,,",
            {"customers": rows("customers", C1={"max_truck_kg": 300, "needs_tags": "lift"})},
            "300 kg",
        ),
        ("C1,T1,2,,,", {}, "max_trips"),
        ("C1,T1,,,,", {"trucks": rows("trucks", T1={"available_from": "10:00"})}, "until 09:00"),
        ("C1,,,,FISH,201", {}, "column quantity: .*only 200 kg"),
        ("C2,T2,,,SHRIMP,260", {}, "at most 250 kg"),
        ("C2,,,,SHRIMP,25", {}, "Pin whole packs"),
        ("C1,T9,,,,", {}, "not in trucks"),
        ("C1,,,,,", {}, "pins nothing"),
        ("C1,,,1,FISH,5", {}, "with a stop needs this too"),
        ("C1,T1,,,,\nC1,T2,,,,", {}, "more trips than its max_stops"),
        ("C1,T1,,1,,\nC1,T1,,2,,", {}, "two places"),
        ("C1,,,,FISH,5\nC1,,,,FISH,6", {}, "several rows"),
    ],
)
def test_check_refuses_a_pin_that_cannot_hold_and_names_the_rule(tmp_path, pins, tables, words):
    site = write_site(tmp_path, pins=f"customer_id,truck_id,trip,stop,product_id,quantity\n{pins}", **tables)
    with pytest.raises(InputRefused, match=f"pins.csv, rows? 2.*{words}"):
        check_day(site, DATE)


def test_trips_that_have_left_ignore_later_pins_and_a_truck_that_is_out_cannot_be_pinned():
    late = {name: {"earliest": "08:00", "preferred": "08:00"} for name in ("C3", "C4")}
    site = {"customers": rows("customers", **late), "trucks": rows("trucks", T1={"available_until": "07:00"})}
    first = plan_site(**site)
    site["pins"] = "customer_id,truck_id,stop,product_id,quantity\nC1,T2,,FISH,1\nC4,T2,1,,\nC3,T2,2,,"
    second = plan_site(first, now="06:00", **site)
    assert tours(second.plan) == {("T1", 1): ["C1", "C2"], ("T2", 1): ["C4", "C3"]}
    assert got(second.plan)["C1", "FISH"] == got(first.plan)["C1", "FISH"]
    with pytest.raises(InputRefused, match=r"pin of C3 cannot hold. Truck T2 is out of service"):
        plan_site(second, now="06:05", without_trucks=["T2"], **site)


def test_a_key_customer_gets_its_minimum_before_anyone():
    # The one truck has time for one side of the dock, and the key customer's is the lighter.
    hurried = {name: {"latest": "06:30", "earliest": "06:00"} for name in ("C1", "C2", "C3", "C4")}
    tables = {
        "customers": rows("customers", **hurried),
        "trucks": "truck_id,capacity_kg,available_from\nT1,500,05:00",
    }
    assert "C4" not in set(planned(**tables).stops["customer_id"])
    plan = planned(contracts="customer_id,priority\nC4,1", **tables)
    assert got(plan)["C4", "SHRIMP"] >= 40


def test_those_who_give_way_to_a_key_customer_are_told_why():
    arrivals = rows("arrivals", P3={"quantity": 96})
    plan = planned(arrivals=arrivals, contracts="customer_id,priority,under_cost\nC3,2,1")
    assert got(plan)["C3", "FISH"] == 96
    assert "not enough of this product, and a higher priority comes first" in set(plan.dispatch["reason"])


def test_orders_are_not_altered_to_save_pennies():
    trucks = "truck_id,capacity_kg,available_from\nT1,298,05:00\nT2,250,05:00\nT3,250,05:00"
    assert got(planned(trucks=trucks))["C1", "FISH"] == 48
    plan = planned(trucks=trucks, settings={"terms": {"change_cost": 5000}})
    assert (plan.dispatch["delivered_kg"] == plan.dispatch["ordered_kg"]).all()
    assert plan.costs["change"] == 0


def test_a_long_way_round_to_leave_one_carton_is_flagged_with_its_cost():
    far = [
        row | {"cost": 1_600_000} if "C4" in (row["from_id"], row["to_id"]) else row for row in rows("travel")
    ]
    orders = """
        customer_id,product_id,quantity,min,max
        C1,SHRIMP,140,,140
        C2,SHRIMP,150,,150
        C3,FISH,200,,
        C4,SHRIMP,10,0,
    """
    plan = planned(travel=far, orders=orders)
    (flag,) = told(plan, "note", "dear_stop")
    assert "(C4) costs 1,600,000 VND of its own, to bring 10 kg" in flag
    assert "set leftover_cost" in flag
    assert not told(planned(), "note", "dear_stop")


def test_a_new_version_keeps_the_identical_truck_that_the_last_had():
    trucks = [
        {"truck_id": f"T{number}", "capacity_kg": 350, "available_from": "05:00"} for number in range(5)
    ]
    first = plan_site(trucks=trucks, pins="customer_id,truck_id\nC1,T4\nC3,T2")
    second = plan_site(first, trucks=trucks, options=replace(QUICK, seed=1))
    assert tours(second.plan) == tours(first.plan) == {("T2", 1): ["C3", "C4"], ("T4", 1): ["C1", "C2"]}


def by_hand(day, *calls):
    stops = [(truck, 1, place, stop) for truck, own in calls for place, stop in enumerate(own.split())]
    table = pd.DataFrame(stops, columns=["truck_id", "trip", "stop", "customer_id"])
    return solve(day, balance(day), QUICK, by_hand=ByHand(table, improve=False))


def test_routes_made_by_hand_are_loaded_as_they_stand():
    plan = by_hand(tiny_day(), ("T1", "C4 C1"), ("T2", "C2"))
    assert tours(plan) == {("T1", 1): ["C4", "C1"], ("T2", 1): ["C2"]}
    assert plan.breach_kg == 96


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"customers": rows("customers", C1={"latest": "05:35"})}, "after 05:35"),
        ({"customers": rows("customers", C1={"max_truck_kg": 300})}, "max_truck_kg"),
        ({"trucks": rows("trucks", T1={"max_minutes": 45})}, "max_minutes"),
        ({"closures": "place,from,until\nC1,05:30,10:00"}, "closure"),
    ],
)
def test_a_move_that_breaks_a_rule_names_it(tables, words):
    with pytest.raises(InputRefused, match=rf"T1 cannot call at .*\(C1\).*{words}"):
        by_hand(tiny_day(**tables), ("T1", "C2 C1"))


def ranks(plan):
    return plan.breach_kg, plan.leftover_kg, plan.costs["total"]


@pytest.mark.parametrize("seed", range(10))
def test_any_plan_fed_back_as_pins_is_accepted_and_ranks_no_worse(seed):
    site = random_site(random.Random(seed))
    first = plan_site(options=replace(QUICK, iterations=3 + 300 * (seed % 2)), **site)
    pins = first.plan.stops[["customer_id", "truck_id", "trip", "stop"]].to_dict("records")
    # Sometimes on a new site, which has only the pins to go by.
    plan = plan_site(first if seed % 3 else None, pins=pins, **site).plan
    assert ranks(plan) <= ranks(first.plan)
    for trip, stops in tours(first.plan).items():
        assert [stop for stop in tours(plan)[trip] if stop in stops] == stops


def test_a_plans_own_stops_file_is_a_pins_file(tmp_path):
    site = write_site(tmp_path)
    stops = plan_day(site, PlanRequest(DATE, QUICK)).version.plan.stops
    shutil.copy(site.plan(DATE) / "stops.csv", site.inbox(DATE) / "pins.csv")
    day, _ = check_day(site, DATE)
    columns = ["customer_id", "truck_id", "trip", "stop"]
    assert cells(day.pins, *columns) == sorted(cells(stops, *columns))
    assert day.remarks.empty

"""Re-planning under the rules of load and time. C1 is ten minutes from the dock, and prefers 06:00."""

import random

import pytest

from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_site
from tests.tasks.solve.random_sites import morning, random_site

pytestmark = pytest.mark.slow

ONE, TWO = fish({"C1": 100}, {"P1": 100}), fish({"C1": 100, "C3": 100}, {"P1": 100, "P2": 100})
LATE_C3 = rows("customers", C3={"preferred": "08:00"})


def one_truck(**own):
    return [{"truck_id": "T1", "capacity_kg": 100, "available_from": "05:00", "max_trips": 3} | own]


def test_a_larger_order_gets_a_second_stop_and_the_first_keeps_its_times():
    site = {
        "customers": rows("customers", C1={"max_stops": 2, "minutes_per_tonne": 100}),
        "trucks": one_truck(),
    }
    first = plan_site(**ONE, **site)
    plan = plan_site(first, now="06:00", **fish({"C1": 200}, {"P1": 200}), **site).plan
    stops = cells(plan.stops, "trip", "delivers_at", "service_minutes", "load_kg")
    assert stops == [(1, 360, 20, 100), (2, 400, 30, 100)]
    assert cells(plan.dispatch, "trip", "delivered_kg") == [(1, 200)]


def test_a_hold_keeps_what_is_still_on_the_dock():
    site = fish({"C1": 100, "C3": 100}, {"P1": 200}) | {"customers": LATE_C3, "trucks": one_truck()}
    plan = plan_site(plan_site(**site), now="06:00", holds=[{"pallet_id": "P1"}], **site).plan
    assert cells(plan.balance, "held_kg", "delivered_kg", "shortage_kg", "leftover_kg") == [
        (100, 100, 100, 0)
    ]
    assert cells(plan.exceptions, "cause", "kg") == [("supply", 80), ("blocked", 100)]
    short, held = plan.exceptions["message"]
    assert "There is 100 kg to give (another 100 kg is held)" in short
    assert "Find 60 kg more" in short
    assert "Another 100 kg of it had already left" in held


def test_a_new_trip_is_loaded_from_now_and_a_begun_loading_stays():
    dock = {"settings": {"dock": {"doors": 1, "loading_minutes": 30}}}
    trucks = rows("trucks", T1={"capacity_kg": 100}, T2={"capacity_kg": 100})
    first = plan_site(**ONE | dock, trucks=trucks)
    assert cells(first.plan.routes, "loads_at", "departs_at") == [(320, 350)]

    plan = plan_site(first, now="05:55", **TWO | dock, trucks=trucks).plan
    assert sorted(cells(plan.routes, "loads_at", "departs_at")) == [(320, 350), (355, 385)]

    later = rows("customers", C1={"preferred": "06:15"})
    plan = plan_site(first, now="05:45", **ONE | dock, trucks=trucks, customers=later).plan
    assert cells(plan.routes, "loads_at", "departs_at") == [(320, 365)]


@pytest.mark.parametrize(
    ("hours", "break_at", "departs_at"),
    [(("06:20", "06:20"), 380, 410), (("06:00", "06:15"), 370, 410)],
    ids=["at the dock", "before the way back"],
)
def test_a_further_trip_makes_a_break_due(hours, break_at, departs_at):
    trucks = one_truck(break_minutes=30, break_from=hours[0], break_until=hours[1])
    first = plan_site(**ONE, trucks=trucks)
    assert first.plan.routes["break_at"].isna().all()
    plan = plan_site(first, now="06:05", **TWO, trucks=trucks).plan
    assert cells(plan.routes.fillna({"break_at": 0}), "departs_at", "break_at") == [
        (350, break_at),
        (departs_at, 0),
    ]


def test_a_break_is_taken_once_and_hours_are_paid_across_a_replan():
    trucks = one_truck(break_minutes=30, break_from="06:10", break_until="06:10", returns_to_dock="yes")
    trucks[0]["cost_per_hour"] = 600
    first = plan_site(**ONE, trucks=trucks)
    plan = plan_site(first, now="07:00", **TWO, trucks=trucks).plan
    assert cells(plan.routes, "departs_at", "ends_at") == [(350, 410), (420, 450)]
    assert plan.routes["break_at"].dropna().tolist() == [370]
    assert (first.plan.costs["hours"], plan.costs["hours"]) == (600, 1000)


def test_a_breakdown_strands_only_its_part_of_a_split_order():
    site = fish({"C1": 600}, {"P1": 600}) | {"customers": rows("customers", C1={"max_stops": 2})}
    plan = plan_site(plan_site(**site), now="05:55", without_trucks=["T2"], **site).plan
    assert cells(plan.exceptions, "kind", "kg") == [("stranded", 250)]


@pytest.mark.parametrize("seed", [6, 26])
def test_a_random_morning_passes_every_audit_and_accounts_for_every_kg(seed):
    rng = random.Random(seed)
    plans = [version.plan for version in morning(rng, random_site(rng))]
    assert len(plans) > 1
    for plan in plans:
        told = plan.exceptions.groupby("kind")["kg"].sum()
        assert told.get("short", 0) == pytest.approx(plan.breach_kg, abs=0.003)
        assert told.get("leftover", 0) == pytest.approx(plan.leftover_kg, abs=0.003)
        assert told.get("held", 0) == pytest.approx(plan.balance["held_kg"].sum(), abs=0.003)

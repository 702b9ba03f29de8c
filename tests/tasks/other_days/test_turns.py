"""fair_days and habit_cost, from one plan to the next."""

import pytest

from tasks.other_days import kept_their_truck, usual_trucks
from tests.sites import rows
from tests.tasks.other_days.week import Week
from tests.tasks.planning import cells, plan_day

pytestmark = pytest.mark.slow


def shrimp(ordered, arrived):
    """In packs of 10 kg. C1's shortage costs a little less than the others'."""
    orders = [
        {"customer_id": customer, "product_id": "SHRIMP", "quantity": packs, "unit": "pack"}
        for customer, packs in ordered.items()
    ]
    return {
        "orders": orders,
        "arrivals": f"pallet_id,product_id,quantity,unit\nP1,SHRIMP,{arrived},pack",
        "contracts": "customer_id,under_cost\nC1,14000",
    }


def fair_week(days=7, **terms):
    return Week(settings={"terms": {"fair_days": days, **terms}})


def packs(plan):
    return dict(cells(plan.dispatch, "customer_id", "packs"))


def test_the_lowest_penalty_no_longer_bears_every_cut():
    day = shrimp({"C1": 5, "C2": 5, "C3": 5}, 8)
    for week, expected in (fair_week(0), [0, 12, 12]), (fair_week(), [8, 8, 8]):
        plans = [packs(week.plan(number, **day)) for number in range(3)]
        assert [sum(plan[customer] for plan in plans) for customer in ("C1", "C2", "C3")] == expected


@pytest.mark.parametrize(
    ("language", "day", "reason"),
    [
        ("en", 1, "cut on Monday, so served first today"),
        ("vi", 6, "bị giảm hôm thứ Hai, nên hôm nay được chia trước"),
        ("en", 7, "shortage shared evenly"),
    ],
)
def test_a_cut_is_remembered_for_fair_days_and_named(language, day, reason):
    week = Week(settings={"dock": {"language": language}, "terms": {"fair_days": 7, "min_pct": 0}})
    week.plan(0, **shrimp({"C1": 10, "C2": 10}, 14) | {"contracts": "customer_id,min_pct\nC2,100"})
    plan = week.plan(day, **shrimp({"C1": 10, "C2": 10}, 14))
    assert packs(plan) == ({"C1": 7, "C2": 7} if day == 7 else {"C1": 10, "C2": 4})
    assert dict(cells(plan.dispatch, "customer_id", "reason"))["C1"] == reason


def test_turns_are_taken_within_a_priority_and_around_a_pin():
    day = shrimp({"C1": 10, "C2": 10, "C3": 10, "C4": 10}, 25) | {
        "contracts": "customer_id,priority\nC3,1",
        "pins": "customer_id,product_id,quantity,unit\nC4,SHRIMP,9,pack",
    }
    assert packs(fair_week().plan(0, **day)) == {"C1": 4, "C2": 4, "C3": 8, "C4": 9}


def test_an_order_of_one_pack_has_its_turn_though_a_larger_one_would_lose_less_breach():
    week, day = fair_week(), shrimp({"C1": 1, "C2": 10}, 7)
    assert [packs(week.plan(number, **day))["C1"] for number in range(3)] == [0, 1, 1]


def test_a_day_with_enough_of_everything_takes_nothing_from_the_last():
    week = fair_week()
    week.plan(0, **shrimp({"C1": 5, "C2": 5}, 4))
    assert week.day(1).recent_fill.empty


def test_goods_stranded_on_a_broken_truck_count_as_a_cut():
    week = fair_week()
    day = week.day(0)
    week.earlier.add(plan_day(day, plan_day(day), now="06:15", without_trucks=["T1"]))
    recent = week.day(1, **shrimp({"C1": 5, "C2": 5}, 4)).recent_fill
    assert cells(recent, "customer_id", "filled_kg", "last_cut") == [("C1", 100, ""), ("C2", 0, "2027-01-04")]


@pytest.mark.parametrize(("habit_cost", "kept", "total"), [(4000, 2, 200_000), (11_000, 4, 220_000)])
def test_a_customer_changes_truck_only_where_that_saves_more_than_habit_cost(habit_cost, kept, total):
    week = Week(settings={"terms": {"habit_cost": habit_cost}})
    week.plan(0)
    spare = {"truck_id": "T3", "capacity_kg": 250, "available_from": "05:00", "fixed_cost": 60_000}
    plan = week.plan(1, trucks=[*rows("trucks"), spare])
    assert kept_their_truck(usual_trucks(week.day(1), week.earlier), plan.stops) == (kept, 4)
    assert plan.costs["total"] == total


def test_the_usual_truck_is_the_commonest_and_then_the_latest():
    week = Week()
    for number, truck in enumerate("AABB"):
        week.plan(number, trucks=f"truck_id,capacity_kg,available_from\n{truck},900,05:00")
    assert [set(usual_trucks(week.day(number), week.earlier)["truck_id"]) for number in (3, 4)] == [
        {"A"},
        {"B"},
    ]

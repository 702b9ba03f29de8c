from collections import Counter

import pytest

from solver.solution import Trip
from tasks.balance import balance
from tasks.solve.load_rules import days_left
from tasks.solve.picks import pick_pallets
from tasks.solve.problem import build_problem, stock_of
from tests.tasks.planning import fish, tiny_day


def pick(orders, pallets, departures):
    """Kg by customer and pallet, when each customer gets its order on a trip of its own."""
    day = tiny_day(**fish(orders, pallets))
    goods = balance(day)
    lines = build_problem(day, goods).lines
    trips = [Trip(number, (number,), departs, (departs,)) for number, departs in enumerate(departures)]
    picks = pick_pallets(goods, stock_of(goods), days_left(day, goods), lines, trips, lines.ordered)
    customers, names = goods.lines["customer_id"], goods.pallets["pallet_id"]
    return {(customers[pick.line], names[pick.pallet]): pick.grams / 1000 for pick in picks}


def test_the_first_trip_takes_the_earliest_expiry_and_undated_goods_go_last():
    pallets = {
        "P1": 100,
        "P2": {"quantity": 100, "best_before": "2027-06-01"},
        "P3": {"quantity": 60, "best_before": "2027-02-01"},
    }
    found = pick({"C1": 100, "C2": 100}, pallets, departures=[400, 300])
    assert found == {("C2", "P3"): 60, ("C2", "P2"): 40, ("C1", "P2"): 60, ("C1", "P1"): 40}


def test_a_trip_passes_over_an_older_pallet_that_is_not_ready_or_is_held():
    pallets = {
        "P1": {"quantity": 100, "best_before": "2027-02-01", "arrives_at": "06:00"},
        "P2": {"quantity": 100, "best_before": "2027-01-05", "temperature_c": -3},
        "P3": 200,
    }
    found = pick({"C1": 100, "C2": 100}, pallets, departures=[359, 360])
    assert found == {("C1", "P3"): 100, ("C2", "P1"): 100}


@pytest.mark.parametrize(
    ("orders", "pallets", "split"),
    [([30, 50, 20], [50, 20, 30], 0), ([20, 100, 30], [50, 50, 50], 1), ([10, 10, 10], [50, 45, 40], 1)],
)
def test_few_pallets_are_split(orders, pallets, split):
    named = [
        {f"{letter}{n}": kg for n, kg in enumerate(kgs, 1)} for letter, kgs in (("C", orders), ("P", pallets))
    ]
    found = pick(*named, departures=[300, 310, 320])
    assert sum(found.values()) == sum(orders)
    assert sum(trips > 1 for trips in Counter(pallet for _, pallet in found).values()) == split

"""Pins, priorities and the price of changing an order, held to the oracle."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Budget, Pins, Route, solve
from solver.problem import PINNED_QUANTITY
from solver.routes.steady_trucks import with_steady_trucks
from tests.solver.days import KG, random_day
from tests.solver.oracle import (
    assert_same,
    brute_force,
    brute_force_by_hand,
    check,
    pins_missed,
    ranks_by_hand,
)

QUICK = Budget(iterations=4000)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rules",
    [
        ("priority", "shortage", "packs"),
        ("priority", "shortage", "volume", "packs"),
        ("change_cost", "packs", "leftover_cost"),
        ("pins", "zero_min", "leftover_cost"),
        ("pins", "trips", "packs"),
        ("pins", "priority", "change_cost", "waves", "packs"),
    ],
    ids="+".join,
)
def test_the_search_finds_the_best_plan(rules):
    day = random_day(3, rules, customers=3)
    (missed, score), (fewest, best) = ranks_by_hand(day, solve(day, QUICK, 0)), brute_force_by_hand(day)
    assert missed == fewest
    assert_same(score, best)


@pytest.mark.slow
def test_the_exact_method_prices_changed_orders():
    day = random_day(1, ("change_cost", "packs"), customers=3)
    solution = solve(day, Budget(seconds=60, iterations=1), 0, method="exact")
    assert solution.proven_optimal
    assert_same(check(day, solution), brute_force(day)[0])


def always_open(day):
    customers = day.customers._replace(
        earliest=0 * day.customers.earliest, latest=day.customers.latest + 2000
    )
    trucks = day.trucks._replace(
        capacity=10 * day.trucks.capacity, available_until=day.trucks.available_until + 3000
    )
    return replace(day, customers=customers, trucks=trucks)


@pytest.mark.slow
def test_forty_priorities_share_a_shortage_strictly_in_turn():
    day = always_open(random_day(0, ("packs",), customers=40, trucks=4, products=1))
    pack, priority = day.pack[0], np.random.default_rng(0).permutation(40)
    needed = -(-day.lines.min // pack) * pack
    supply = type(day.supply)(*np.array([[0], [needed[priority >= 20].sum()], [0]]))
    day = replace(day, lines=day.lines._replace(max=2 * day.lines.max), supply=supply, priority=priority)
    assert (solve(day, QUICK, 0).delivered == needed * (priority >= 20)).all()


@pytest.mark.parametrize(("priority", "gets"), [(1, 10 * KG - 1), (PINNED_QUANTITY, 10 * KG)])
def test_a_pinned_stop_takes_goods_from_anyone_but_a_pinned_quantity(priority, gets):
    day = always_open(random_day(0, customers=2, products=1))
    bounds = dict.fromkeys(["min", "low", "ordered", "high", "max"], np.full(2, 10 * KG))
    day = replace(
        day,
        lines=day.lines._replace(**bounds),
        supply=type(day.supply)(*np.array([[0], [10 * KG], [0]])),
        priority=np.array([priority, 0]),
        pins=Pins(*np.array([[1], [0], [0], [0]])),
    )
    assert solve(day, QUICK, 0).delivered[0] == gets


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_a_large_day_keeps_its_pins(threads):
    day = always_open(random_day(4, ("trips", "waves", "splits", "zero_min"), customers=100, trucks=8))
    rng, trucks = np.random.default_rng(0), np.arange(30) % 8
    day = replace(
        day,
        pins=Pins(
            np.arange(30), trucks, day.trucks.max_trips[trucks] * (np.arange(30) < 20), rng.integers(0, 9, 30)
        ),
    )
    solution = solve(day, Budget(iterations=600, threads=threads), 0)
    check(day, solution)
    assert pins_missed(day, solution.routes) == 0


def test_identical_trucks_swap_back_and_others_do_not():
    day = random_day(0, customers=6, trucks=3)
    trucks = type(day.trucks)(*(column[[0, 0, 0]] for column in day.trucks))
    day = replace(day, trucks=trucks._replace(capacity=np.full(3, day.lines.ordered.sum() // 3)))
    solution = solve(day, QUICK, 0)
    before = [Route((route.truck + 1) % 3, route.stops) for route in solution.routes]
    steady = with_steady_trucks(day, solution, before)
    assert sorted(route[:2] for route in steady.routes) == sorted(route[:2] for route in before)
    check(day, steady)
    unlike = replace(day, trucks=day.trucks._replace(fixed_cost=np.arange(3.0)))
    assert with_steady_trucks(unlike, solution, before).trips == solution.trips

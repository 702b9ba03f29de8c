"""Closures, traffic, wages, breaks and doors, held to a search over every minute."""

import pytest

from solver import Budget, complete, solve
from tests.solver import minutes
from tests.solver.days import EVERY_RULE, TIME_RULES, random_day, random_routes, some_rules
from tests.solver.oracle import assert_same, brute_force, check, driving_cost, goods_score, timing_cost

MORNING = ("returns", "trips", "max_duration")


def cost_of_times(day, solution):
    trucks = {trip.truck for trip in solution.trips}
    driving = sum(
        driving_cost(day, k, [trip.stops for trip in solution.trips if trip.truck == k]) for k in trucks
    )
    return check(day, solution).cost - goods_score(day, solution.delivered).cost - driving


@pytest.mark.parametrize("rules", [*zip(TIME_RULES), TIME_RULES, (*TIME_RULES, *MORNING)], ids="+".join)
def test_given_routes_get_their_cheapest_times(rules):
    drivable = 0
    for seed in range(12):
        day = random_day(seed, (*rules, *some_rules(seed, MORNING)), trucks=1, customers=3 + seed % 2)
        routes = random_routes(day, seed)
        expected, solution = timing_cost(day, routes) if routes else 0, complete(day, routes)
        assert (solution is None) == (expected is None), seed
        if solution:
            assert cost_of_times(day, solution) == pytest.approx(expected, abs=1e-6), seed
            drivable += 1
    assert drivable


@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_best_plan(seed):
    day = random_day(seed, (*TIME_RULES, "returns"), customers=3)
    assert_same(check(day, solve(day, Budget(iterations=3000), 0)), brute_force(day)[0])


@pytest.mark.parametrize("seed", range(4))
def test_times_are_the_cheapest_for_the_order_at_the_door(seed):
    day = random_day(seed, (*TIME_RULES, "doors"), customers=8, trucks=4)
    solution, cheapest = solve(day, Budget(iterations=500), 0), 0
    for turn, trip in enumerate(sorted(solution.trips, key=lambda trip: trip.loads_at), 1):
        cheapest += minutes.cheapest_times(day, trip.truck, [trip.stops], [turn * day.doors.loading])
    assert len(solution.trips) > 1
    assert cost_of_times(day, solution) == pytest.approx(cheapest, abs=1e-6)


@pytest.mark.parametrize(("seed", "customers", "threads"), [(0, 30, 1), (1, 30, 1), (2, 30, 2), (3, 110, 2)])
def test_a_day_with_every_rule_keeps_them_all_and_repeats_exactly(seed, customers, threads):
    rules = [rule for rule in EVERY_RULE if rule != "missing_roads"]
    day = random_day(seed, rules, customers=customers, trucks=customers // 3, products=4)
    first, second = (solve(day, Budget(iterations=600, threads=threads), seed) for _ in range(2))
    assert_same(check(day, first), first.score)
    assert first.trips
    assert first.trips == second.trips

"""Times and quantities for given routes, held to a linear and an integer program."""

import pytest

from solver import complete
from tests.solver.days import RULES, random_day, random_routes, some_rules
from tests.solver.oracle import assert_same, check, routes_score, timing_program

pytestmark = pytest.mark.slow

ROUTES_PER_DAY = 12


def compare(day, seed):
    """How many of some random routes keep the rules. `complete` must agree on which, and on their scores."""
    valid = 0
    for attempt in range(ROUTES_PER_DAY):
        routes = random_routes(day, seed * ROUTES_PER_DAY + attempt)
        expected, solution = routes_score(day, routes), complete(day, routes)
        if solution and day.supply.ready.any():
            # A trip that leaves later than its release may draw on more than it was promised.
            assert expected is None or solution.score <= expected._replace(cost=expected.cost + 1e-4), routes
            expected = routes_score(day, solution.routes)
        assert (solution is None) == (expected is None), routes
        if solution:
            assert [trip[:2] for trip in solution.trips] == [route[:2] for route in routes]
            assert_same(check(day, solution), expected)
            valid += 1
    return valid


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_alone(rule):
    assert sum(compare(random_day(seed, [rule], customers=5, products=3), seed) for seed in range(3))


@pytest.mark.parametrize("first_seed", range(100, 130, 10))
def test_rules_together(first_seed):
    seeds = range(first_seed, first_seed + 10)
    assert sum(compare(random_day(s, some_rules(s), customers=6, trucks=3, products=3), s) for s in seeds)


def test_among_the_cheapest_times_a_trip_is_shortest_and_then_earliest():
    trips = 0
    for seed in range(80):
        day = random_day(seed, some_rules(seed, ["returns", "max_duration", "detours"]), customers=5)
        routes = random_routes(day, seed)
        if (solution := complete(day, routes)) is None:
            continue
        for route, trip in zip(routes, solution.trips, strict=True):
            program, cost = timing_program(day, [route])
            program.minimise(cost)
            shortest = program.minimise({("starts", trip.stops[-1]): 1, ("departs", 0): -1})
            earliest = program.minimise({("departs", 0): 1})
            assert (trip.starts[-1] - trip.departs, trip.departs) == (round(shortest), round(earliest)), seed
            trips += 1
    assert trips > 30

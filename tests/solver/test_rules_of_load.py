"""Volume, tags, split orders and shelf life, alone and together, held to the oracle."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Budget, Route, complete, solve
from tests.solver.days import LOAD_RULES, random_day
from tests.solver.oracle import assert_same, brute_force, check, routes_score
from tests.solver.test_complete import compare


@pytest.mark.parametrize(
    "rules", [("volume", "packs"), ("tags",), ("shelf_life", "waves", "packs")], ids="+".join
)
def test_given_routes_get_their_best_quantities(rules):
    assert compare(random_day(1, rules, customers=5, trucks=3, products=3), 1)


@pytest.mark.parametrize("seed", range(3))
def test_a_split_order_is_shared_at_least_cost(seed):
    day = random_day(seed, ("packs", "volume", "shelf_life"), customers=3, products=3)
    everywhere = day.customers._replace(
        earliest=0 * day.customers.earliest, latest=day.customers.latest + 200
    )
    day = replace(day, customers=everywhere, max_stops=np.array([2, 2, 1]))
    routes = [Route(0, (0, 1)), Route(1, (1, 0, 2))]
    assert_same(check(day, complete(day, routes)), routes_score(day, routes))


@pytest.mark.parametrize("stops", [[(0, 1, 0)], [(0, 1), (1,)]])
def test_no_customer_gets_more_stops_than_it_allows_or_two_on_one_trip(stops):
    day = replace(random_day(0, customers=2), max_stops=np.array([2, 1]))
    assert complete(day, [Route(*route) for route in enumerate(stops)]) is None


@pytest.mark.parametrize("rules", [*zip(LOAD_RULES), LOAD_RULES, (*LOAD_RULES, "waves")], ids="+".join)
def test_the_search_finds_the_best_plan(rules):
    day = random_day(2, (*rules, "packs"), customers=3)
    assert_same(check(day, solve(day, Budget(iterations=4000), 0)), brute_force(day)[0])


def test_loose_goods_fill_a_truck_to_the_last_gram_that_fits():
    day = random_day(5, ("volume", "glut"), customers=1, trucks=1, products=1)
    fits = min(day.lines.max[0], day.trucks.capacity[0]) // 2 + 0.7
    day = replace(day, volumes=day.volumes._replace(capacity=day.volumes.per_gram * fits))
    assert solve(day, Budget(iterations=100), 0).delivered.tolist() == [int(fits)]

"""The oracle judges the solver, so it is itself held to a day worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from solver.problem import UNLIMITED, Customers, Lines, Problem, Supply, Trucks
from solver.solution import Route, Score, Solution, Trip
from tests.solver.oracle import assert_same, brute_force, check, routes_score


def table(kind, *rows):
    return kind(*map(np.array, zip(*rows, strict=True)))


# Two customers, 10 minutes apart, both prefer 30. Each ordered 10 kg, and 24 kg came in packs of 2 kg.
DAY = Problem(
    duration=np.array([[0, 10, 20], [10, 0, 20], [20, 20, 0]], np.int32),
    cost=np.array([[0, 3, 7], [3, 0, 7], [5, 6, 0]], float),
    customers=table(
        Customers, (0, 60, 30, 30, 0.1, 1.0, 0, UNLIMITED), (0, 60, 30, 30, 0.5, 1.0, 0, UNLIMITED)
    ),
    trucks=table(Trucks, (24_000, 50.0, 1.0, 0, 100, False, 1, UNLIMITED)),
    lines=table(
        Lines,
        (0, 0, 10_000, 8000, 10_000, 10_000, 13_000, 1.0, 1.0),
        (1, 0, 10_000, 8000, 10_000, 10_000, 14_000, 1.0, 2.0),
    ),
    supply=table(Supply, (0, 24_000, 0)),
    pack=np.array([2000]),
)
# Fixed 50, legs 5 + 3, ten minutes early at 0.1, and one pack too many at 1 and at 2 a kg.
BEST = Solution((Trip(0, (0, 1), 0, (20, 30)),), np.array([12_000, 12_000]), Score(0, 0, 65))


def test_brute_force_finds_the_plan_worked_out_by_hand():
    score, routes = brute_force(DAY)
    assert_same(score, BEST.score)
    assert routes == BEST.routes
    assert_same(routes_score(DAY, [Route(0, (1, 0))]), Score(0, 0, 70))
    check(DAY, BEST)


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"trucks": DAY.trucks._replace(capacity=np.array([23_000]))}, "over capacity"),
        ({"trucks": DAY.trucks._replace(available_from=np.array([1]))}, "before it can"),
        ({"trucks": DAY.trucks._replace(available_until=np.array([29]))}, "past the shift"),
        ({"trucks": DAY.trucks._replace(max_duration=np.array([29]))}, "too long"),
        ({"customers": DAY.customers._replace(latest=np.array([60, 29]))}, "outside the window"),
        ({"customers": DAY.customers._replace(service=np.array([1, 0]))}, "cannot be there"),
        ({"customers": DAY.customers._replace(max_truck=np.array([1, 1]))}, "too large"),
        ({"lines": DAY.lines._replace(max=np.array([11_000, 14_000]))}, "above max"),
        ({"supply": DAY.supply._replace(ready=np.array([1]))}, "not ready"),
        ({"pack": np.array([8000])}, "opened pack"),
        ({"cost": DAY.cost + 1}, "is not"),
    ],
)
def test_the_checker_sees_each_broken_rule(changes, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check(replace(DAY, **changes), BEST)

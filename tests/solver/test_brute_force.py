"""Whole plans from the annealing, held to brute force on tiny days."""

import pytest

from solver import solve
from solver.solution import Budget
from tests.solver.days import RULES, random_day, some_rules
from tests.solver.oracle import assert_same, brute_force, check

pytestmark = pytest.mark.slow


def compare(day):
    assert_same(check(day, solve(day, Budget(iterations=5000), 0)), brute_force(day)[0])


@pytest.mark.parametrize("seed", range(6))
def test_the_papers_setting(seed):
    compare(random_day(seed))


@pytest.mark.parametrize("seed", range(105, 125))
def test_some_rules(seed):
    compare(random_day(seed, some_rules(seed)))


@pytest.mark.parametrize("seed", [*range(200, 210), 1011, 1140])
def test_all_rules(seed):
    compare(random_day(seed, RULES))

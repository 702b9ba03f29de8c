"""Whole plans from the annealing, held to brute force on tiny days."""

import pytest

from solver import solve
from solver.solution import Budget
from tests.solver.days import RULES, random_day, some_rules
from tests.solver.oracle import assert_same, brute_force, check


def compare(day):
    assert_same(check(day, solve(day, Budget(), 0)), brute_force(day)[0])


@pytest.mark.parametrize("seed", range(8))
def test_the_papers_setting(seed):
    compare(random_day(seed, customers=5))


@pytest.mark.parametrize("seed", range(100, 130))
def test_some_rules(seed):
    compare(random_day(seed, some_rules(seed)))


@pytest.mark.parametrize("seed", range(200, 215))
def test_all_rules(seed):
    compare(random_day(seed, RULES))

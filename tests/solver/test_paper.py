import random
from dataclasses import replace

import numpy as np
import pytest

from solver import paper, solve
from solver.solution import Budget
from tests.solver.days import random_day, some_rules
from tests.solver.oracle import allocation_score, assert_same, check, goods_score

PLAN = {0: (0, 1, 2), 1: (3, 4)}


def outcomes(move):
    return {tuple((PLAN | move(PLAN, random.Random(seed))).values()) for seed in range(60)}


def test_swap_exchanges_customers_at_the_same_place():
    assert outcomes(paper.swap) == {((3, 1, 2), (0, 4)), ((0, 4, 2), (3, 1))}


def test_reversion_turns_one_truck_round():
    assert outcomes(paper.reversion) == {((2, 1, 0), (3, 4)), ((0, 1, 2), (4, 3))}


def test_insertion_keeps_the_customers_place():
    assert outcomes(paper.insertion) == {
        ((1, 2), (0, 3, 4)),
        ((0, 2), (3, 1, 4)),
        ((0, 1), (3, 4, 2)),
        ((3, 0, 1, 2), (4,)),
        ((0, 4, 1, 2), (3,)),
    }


@pytest.mark.parametrize("seed", range(6))
def test_loose_goods_are_shared_out_at_the_least_penalty(seed):
    day = random_day(seed, customers=6)
    assert_same(
        goods_score(day, paper.share_out(day)), allocation_score(day, [(range(6), (np.inf, np.inf), 0)])
    )


def test_ten_runs_of_199_steps_improve_on_the_start_and_repeat():
    day = random_day(2, customers=12, trucks=5)
    solution, again = (solve(day, Budget(), 7, method="paper") for _ in range(2))
    assert solution.iterations == 1990
    assert solution.trips == again.trips
    assert solution.score < paper.solve_paper(day, 7, seconds=0).score


@pytest.mark.parametrize("seed", range(15))
def test_keeps_every_rule_on_any_day(seed):
    day = random_day(seed, some_rules(seed), customers=7, trucks=3)
    check(day, paper.solve_paper(day, seed))


def test_serves_nobody_when_no_truck_can():
    day = random_day(0)
    day = replace(day, trucks=day.trucks._replace(available_until=day.trucks.available_from))
    assert check(day, paper.solve_paper(day, 0)).breach == day.lines.min.sum()

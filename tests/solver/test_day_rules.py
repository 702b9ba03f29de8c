"""Fair turns, habit and goods kept for later, held to the oracle."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from solver import LaterNeeds, solve
from tests.solver.days import KG, random_day
from tests.solver.oracle import assert_same, brute_force_by_hand, check, ranks_by_hand, unevenness
from tests.solver.test_hand_rules import QUICK, always_open


@pytest.mark.slow
@pytest.mark.parametrize(
    "rules",
    [("habit", "packs"), ("later_needs", "shelf_life", "waves", "packs")],
    ids="+".join,
)
def test_the_search_finds_the_best_plan(rules):
    day = random_day(3, rules, customers=3)
    assert_same(ranks_by_hand(day, solve(day, QUICK, 0))[1], brute_force_by_hand(day)[1])


@pytest.mark.parametrize(
    "rules", [(), ("zero_min",), ("leftover_cost", "change_cost"), ("splits",)], ids="+".join
)
@pytest.mark.parametrize("seed", range(3))
def test_a_shortage_is_shared_as_evenly_as_the_least_breach_allows(rules, seed):
    day = always_open(random_day(seed, ("turns", *rules), customers=3, products=1))
    lines, pack = day.lines, 4 * KG
    packs = int(lines.ordered.sum() * (0.5, 0.75, 0.9)[seed % 3]) // pack
    day = replace(day, pack=np.array([pack]), supply=type(day.supply)(*np.array([[0], [packs * pack], [0]])))
    most = np.minimum(-(-lines.ordered // pack), lines.max // pack)

    def ranks(grams):
        return np.maximum(lines.min - grams, 0).sum(), unevenness(day, grams)

    every = (np.array(way) * pack for way in product(*map(range, most + 1)) if sum(way) == packs)
    solution = solve(day, QUICK, 0)
    check(day, solution)
    assert ranks(solution.delivered) == pytest.approx(min(map(ranks, every)), rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("rules", [("priority", "packs"), ("volume", "waves", "packs")], ids="+".join)
def test_turns_never_add_breach_or_leftover_where_trucks_are_tight(rules):
    day = random_day(3, ("turns", "shortage", *rules), customers=3)
    assert ranks_by_hand(day, solve(day, QUICK, 0))[1][:2] == brute_force_by_hand(day)[1][:2]


def test_a_shortage_of_trucks_on_top_is_shared_evenly_too():
    day = always_open(random_day(0, ("turns", "shortage", "zero_min"), customers=4, trucks=1, products=1))
    ordered = day.lines.ordered
    day = replace(
        day,
        trucks=day.trucks._replace(capacity=np.array([ordered.sum() // 4])),
        recent_fill=day.recent_fill._replace(ordered=ordered, filled=0 * ordered),
    )
    assert solve(day, QUICK, 0).delivered / ordered == pytest.approx([0.25] * 4, abs=1e-3)


def test_many_later_needs_keep_the_goods_that_are_worth_it():
    day = always_open(random_day(0, ("zero_min",), customers=1, products=1))
    price, count = day.lines.under_cost[0], 20
    savings = np.append(price * np.linspace(2, 3, count), price * np.linspace(0.1, 0.2, count))
    needs = LaterNeeds(np.zeros(2 * count, int), np.full(2 * count, 100), savings, np.zeros(2 * count, int))
    day = replace(
        day,
        trucks=day.trucks._replace(
            fixed_cost=0 * day.trucks.fixed_cost, cost_factor=0 * day.trucks.cost_factor
        ),
        supply=type(day.supply)(*np.array([[0], day.lines.low, [0]])),
        leftover_cost=0.0,
        later_needs=needs,
    )
    assert solve(day, QUICK, 0).delivered[0] == day.lines.low[0] - count * 100

from dataclasses import replace

import numpy as np
import pytest

from solver import Budget, Lines, Supply, complete, solve
from solver.exact import solve_exact
from solver.exact.bound import ascent, cost_bound, easier_day, unavoidable_breach, walks
from solver.exact.time_limit import TimeLimit
from solver.problem import UNLIMITED
from solver.solution import Route
from tests.solver.days import KG, random_day, some_rules
from tests.solver.oracle import brute_force
from tests.solver.test_exact import ONE_TRIP, stopping_after

pytestmark = pytest.mark.slow


def bound_on(day, plan):
    """As if the plan cost far more, since no bound is reported above the plan's own cost."""
    dearer = replace(plan, score=plan.score._replace(cost=2 * plan.score.cost + 1))
    return cost_bound(day, dearer, TimeLimit(np.inf, None, None))


def proven_day(seed, customers=6):
    day = random_day(
        seed, some_rules(seed, [*ONE_TRIP, "tags", "change_cost"]), customers=customers, trucks=3
    )
    day = replace(day, customers=day.customers._replace(service=day.customers.service + 1))
    best = solve(day, Budget(iterations=2000), 0, method="exact")
    assert best.proven_optimal
    return day, best


@pytest.mark.parametrize("seed", range(12))
def test_never_exceeds_the_proven_optimum(seed, monkeypatch):
    day, best = proven_day(seed)
    assert 0 < bound_on(day, best) <= best.score.cost + 1e-6
    assert bound_on(day, solve(day, Budget(iterations=1), 0)) <= best.score.cost + 1e-6

    # What only a large day runs into.
    monkeypatch.setattr(ascent, "STAGES", ((1, 1e-2), (1, 1e-3)))
    monkeypatch.setattr(walks, "REMEMBERED", seed % 4)
    monkeypatch.setattr(walks, "MOST_LABELS", 40 if seed % 2 else 4000)
    monkeypatch.setattr(easier_day, "KINDS_TIMES_CUSTOMERS", day.dock * (1 + seed % 3))
    monkeypatch.setattr(easier_day, "MOST_WAVES", 1 + seed // 6)
    assert bound_on(day, best) <= best.score.cost + 1e-6


@pytest.mark.parametrize(("seed", "share"), [(300, 0.8), (301, 0.95)])
def test_rises_and_holds_wherever_time_runs_out(monkeypatch, seed, share):
    day = random_day(seed, customers=8, trucks=3)
    best = solve(day, Budget(iterations=2000), 0, method="exact")
    bounds = []
    for ticks in 0, 100, 400, 10**6:
        monkeypatch.setattr(TimeLimit, "tick", stopping_after(ticks))
        bounds.append(bound_on(day, best) / best.score.cost)
    assert best.proven_optimal
    assert bounds[0] < share < bounds[-1]
    assert max(bounds) <= 1 + 1e-9


def test_a_plan_with_less_breach_may_leave_more_and_cost_less():
    """One small truck's day reaches one of two customers. The dearer takes more, but needs less."""
    day, kg = random_day(0, customers=2, trucks=1, products=1), np.array([10, 50]) * KG
    same, free = np.zeros(2, np.int64), np.zeros(2)
    day = replace(
        day,
        duration=np.array([[0, 999, 5], [999, 0, 5], [5, 5, 0]], np.int32),
        cost=np.array([[0, 0, 0], [0, 0, 0], [1.0, 100, 0]]),
        customers=day.customers._replace(earliest=same, latest=same + 60, early_cost=free, late_cost=free),
        lines=Lines(np.arange(2), same, kg, np.array([10, 5]) * KG, kg, kg, kg, free, free),
        supply=Supply(same[:1], kg[1:], same[:1]),
        trucks=day.trucks._replace(capacity=kg[1:]),
    )
    best, other = (complete(day, [Route(0, (customer,))]) for customer in range(2))
    assert best.score < other.score
    assert best.score.leftover > other.score.leftover
    assert bound_on(day, other) <= best.score.cost + 1e-6 < other.score.cost


@pytest.mark.parametrize("seed", range(4))
def test_unavoidable_breach_is_that_of_a_day_with_trucks_for_everything(seed):
    day = random_day(seed, ["packs", "shortage"], customers=2)
    trucks = day.trucks._replace(capacity=np.full(2, UNLIMITED // KG), available_from=np.zeros(2, np.int64))
    day = replace(day, trucks=trucks, duration=day.duration // 10)
    assert unavoidable_breach(day) == brute_force(day)[0].breach


def test_stops_that_take_no_time_still_get_a_bound():
    day = random_day(3, trucks=3)
    day = replace(day, duration=day.duration * 0, customers=day.customers._replace(service=np.zeros(4, int)))
    best = solve(day, Budget(iterations=2000), 0, method="exact")
    assert 0 < bound_on(day, best) <= best.score.cost + 1e-6


def test_a_day_too_large_to_prove_keeps_its_plan_and_gets_a_bound(monkeypatch):
    day = random_day(0, customers=70, trucks=16)
    plan = solve(day, Budget(iterations=2000), 0)
    monkeypatch.setattr(TimeLimit, "tick", stopping_after(600))
    bounded = solve_exact(day, plan)
    assert (bounded.trips, bounded.proven_optimal) == (plan.trips, False)
    assert 0 < bounded.lower_bound < plan.score.cost

from dataclasses import replace

import numpy as np
import pytest

from solver import complete, solve
from solver.exact import check_supported, proof, relaxation, solve_exact, time_limit
from solver.problem import Lines, Supply, Trucks
from solver.solution import Budget, Unsupported
from tests.solver.days import RULES, random_day, some_rules
from tests.solver.oracle import assert_same, brute_force, check

pytestmark = pytest.mark.slow

ONE_TRIP = [rule for rule in RULES if rule != "trips"]


def from_nothing(day, **options):
    """With no trip to start from, the exact method has to find the best plan as well as prove it."""
    return solve_exact(day, complete(day, []), **options)


def assert_proven(day, solution, expected):
    assert_same(check(day, solution), expected)
    assert solution.proven_optimal
    assert solution.lower_bound == solution.score.cost


@pytest.mark.parametrize("seed", range(16))
def test_agrees_with_brute_force(seed):
    day = random_day(seed, some_rules(seed, ONE_TRIP) if seed % 4 else ONE_TRIP)
    assert_proven(day, from_nothing(day), brute_force(day)[0])


def test_equal_trucks_and_stops_that_take_no_time():
    day = random_day(3, trucks=3)
    day = replace(
        day,
        trucks=Trucks(*(np.repeat(column[:1], 3) for column in day.trucks)),
        duration=day.duration // 15 * 15,
        customers=day.customers._replace(service=np.zeros(4, np.int64)),
    )
    assert_proven(day, from_nothing(day), brute_force(day)[0])


@pytest.mark.parametrize("seed", range(2))
def test_short_lists_and_narrow_searches_reach_the_same_proof(seed, monkeypatch):
    day = random_day(seed, customers=6, trucks=3)
    expected = from_nothing(day).score
    monkeypatch.setattr(proof, "FIRST_LIST", 1)
    monkeypatch.setattr(relaxation, "WIDTHS", (2, 50))
    monkeypatch.setattr(relaxation, "TOURS_KEPT", 20)
    assert_proven(day, from_nothing(day), expected)


@pytest.mark.parametrize("seed", range(300, 305))
def test_annealing_reaches_what_is_proven(seed):
    day = random_day(
        seed, some_rules(seed, ["returns", "detours", "max_truck", "waves"]), customers=8, trucks=3
    )
    annealed = solve(day, Budget(), 0)
    assert_proven(day, solve_exact(day, annealed), annealed.score)


def test_the_bound_holds_wherever_time_runs_out(monkeypatch):
    day = random_day(1, customers=7, trucks=3)
    optimum, start = from_nothing(day).score, solve(day, Budget(iterations=200), 0)
    assert start.score[:2] == optimum[:2]
    bounds = []
    for ticks in 0, 100, 300, 900:
        monkeypatch.setattr(time_limit.TimeLimit, "tick", stopping_after(ticks))
        solution = solve_exact(day, start)
        assert solution.lower_bound <= optimum.cost + 1e-6 <= check(day, solution).cost + 2e-6
        assert solution.proven_optimal == (solution.lower_bound == solution.score.cost)
        bounds.append(solution.lower_bound)
    assert any(0 < bound < optimum.cost - 1e-3 for bound in bounds)


def stopping_after(ticks):
    left = iter(range(ticks))

    def tick(_):
        if next(left, None) is None:
            raise time_limit.OutOfTime

    return tick


def test_ctrl_c_is_not_swallowed(monkeypatch):
    def press(progress):
        if not progress.compiling:
            raise KeyboardInterrupt

    monkeypatch.setattr(time_limit, "REPORT_SECONDS", 0)
    with pytest.raises(KeyboardInterrupt):
        from_nothing(random_day(0), on_progress=press)


@pytest.mark.parametrize("table", [Trucks, Supply, Lines])
def test_a_day_with_nothing_to_choose_is_proven(table):
    day, name = random_day(0), table.__name__.lower()
    day = replace(day, **{name: table(*(column[:0] for column in getattr(day, name)))})
    solution = solve(day, Budget(), 0, method="exact")
    assert solution.proven_optimal
    assert not solution.trips


@pytest.mark.parametrize(
    ("day", "reason"),
    [
        (random_day(0, ["trips"], customers=61, trucks=5), "second trips"),
        (random_day(0, ["trips"], trucks=5), "second trips"),
        (replace(random_day(0), move_cost=1.0), "re-planning"),
    ],
)
def test_refuses_what_it_cannot_model(day, reason):
    with pytest.raises(Unsupported, match=f"{reason}.*--method anneal"):
        check_supported(day)

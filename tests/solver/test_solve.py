"""What `solve` promises beyond the best cost: repeatability, threads, starts, progress and bad days."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Budget, Route, solve
from solver.problem import NO_ROAD, Supply, Trucks
from solver.solution import Unsupported
from tests.solver.days import RULES, random_day, some_rules
from tests.solver.oracle import assert_same, check

QUICK = Budget(iterations=3000)


def town(seed, rules=(), customers=30):
    return random_day(seed, rules, customers=customers, trucks=customers // 3, products=4)


def same_plan(one, other):
    return one.trips == other.trips and np.array_equal(one.delivered, other.delivered)


@pytest.mark.parametrize("seed", range(16))
def test_larger_days_keep_every_rule_and_state_their_score(seed):
    day = town(seed, RULES if seed % 2 else some_rules(seed))
    solution = solve(day, QUICK, seed)
    assert_same(check(day, solution), solution.score)


@pytest.mark.parametrize(("customers", "threads"), [(30, 1), (30, 2), (120, 2), (120, 3)])
def test_a_seed_and_a_count_of_iterations_repeat_exactly(customers, threads):
    day, budget = town(1, ("waves", "trips", "zero_min"), customers), replace(QUICK, threads=threads)
    first = solve(day, budget, 7)
    assert_same(check(day, first), first.score)
    assert same_plan(first, solve(day, budget, 7))
    assert first.iterations == 3000


def test_another_seed_searches_differently():
    assert not same_plan(solve(town(2, customers=60), QUICK, 1), solve(town(2, customers=60), QUICK, 2))


@pytest.mark.parametrize(
    "budget", [Budget(seconds=1e-6), Budget(iterations=1), Budget(iterations=1, threads=4)]
)
def test_the_smallest_budget_still_gives_a_plan(budget):
    day = town(3, ("packs",))
    solution = solve(day, budget, 0)
    assert solution.trips
    assert_same(check(day, solution), solution.score)


@pytest.mark.parametrize("seed", range(4))
def test_the_plan_is_never_worse_than_its_start(seed):
    day = town(seed, ("waves", "trips", "zero_min"))
    start = solve(day, Budget(iterations=10_000), 0)
    resumed = solve(day, Budget(iterations=50), 1, start.routes)
    assert resumed.score <= start.score._replace(cost=start.score.cost + 1e-3)


def test_stops_change_truck_only_for_more_than_the_move_cost():
    day = town(4)
    poor = solve(day, Budget(iterations=1), 0)
    assert poor.score.breach == 0

    def trucks_of(solution):
        return {stop: trip.truck for trip in solution.trips for stop in trip.stops}

    assert trucks_of(solve(replace(day, move_cost=1e6), QUICK, 0, poor.routes)) == trucks_of(poor)
    assert trucks_of(solve(replace(day, move_cost=1e-3), QUICK, 0, poor.routes)) != trucks_of(poor)


def test_a_start_that_cannot_be_driven_is_repaired():
    day = town(5)
    start = [Route(0, (stop,), 10_000) for stop in range(day.dock)]
    solution = solve(day, QUICK, 0, start)
    assert check(day, solution).breach == solve(day, QUICK, 0).score.breach


def test_progress_rises_to_the_final_score():
    steps = []
    solution = solve(town(6), QUICK, 0, on_progress=steps.append)
    done = [step.done for step in steps]
    assert len(done) > 2
    assert done == sorted(done)
    assert (done[-1], steps[-1].best) == (1, solution.score)


def without_trucks(day):
    return replace(day, trucks=Trucks(*(column[:0] for column in day.trucks)))


def without_goods(day):
    return replace(day, supply=Supply(*(column[:0] for column in day.supply)))


def without_roads(day):
    return replace(day, duration=np.full_like(day.duration, NO_ROAD))


@pytest.mark.parametrize("deprive", [without_trucks, without_goods, without_roads])
def test_a_hopeless_day_has_an_empty_plan(deprive):
    day = deprive(town(7))
    solution = solve(day, QUICK, 0)
    assert solution.trips == ()
    assert solution.score[:2] == (day.lines.min.sum(), day.supply.grams.sum())


def test_an_unknown_method_is_named():
    with pytest.raises(Unsupported, match="genetic"):
        solve(town(8), QUICK, 0, method="genetic")

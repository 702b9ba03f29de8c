import numpy as np
import pytest

from solver import Budget, Solution, solve
from solver.exact.opening import opening_plan
from solver.solution import Progress, Score
from tests.solver.days import random_day


class Machine:
    """An annealing of a hundred steps, on a clock that only those steps move."""

    def __init__(self, step_seconds):
        self.step_seconds, self.time, self.finished = step_seconds, 0.0, []

    def anneal(self, budget, report):
        for step in range(100):
            self.time += self.step_seconds(step) if budget.seconds is None else budget.seconds / 100
            report(Progress(False, (step + 1) / 100, None))
        self.finished.append(budget)
        return Solution((), np.zeros(0, np.int64), Score(0, 0, 0))

    def open(self, budget):
        return opening_plan(self.anneal, budget, lambda _: None, lambda: self.time)


@pytest.mark.parametrize("seconds", [None, 101, 5000])
def test_the_default_run_is_made_if_it_fits(seconds):
    machine = Machine(lambda _: 1)
    machine.open(Budget(seconds, threads=2))
    assert machine.finished == [Budget(threads=2)]


@pytest.mark.parametrize("slows_at", [0, 30])
def test_a_run_that_would_not_fit_gives_way_to_one_with_most_of_the_time(slows_at):
    machine = Machine(lambda step: 1 if step < slows_at else 3)
    plan = machine.open(Budget(120))
    (budget,) = machine.finished
    assert 60 < budget.seconds < plan.seconds == machine.time < 120


def test_a_run_that_is_nearly_done_is_not_thrown_away():
    machine = Machine(lambda step: 1 if step < 90 else 3)
    machine.open(Budget(110))
    assert machine.finished == [Budget()]


@pytest.mark.slow
@pytest.mark.parametrize("budget", [Budget(3600), Budget(3600, 3000, threads=2)])
def test_the_exact_method_opens_with_the_annealings_own_plan(budget, monkeypatch):
    monkeypatch.setattr("solver.exact.solve_exact", lambda _, first, *__: first)
    day = random_day(2, ["packs"], customers=25 if budget.iterations else 5, trucks=4)
    opened = solve(day, budget, 7, method="exact")
    annealed = solve(day, Budget(None, budget.iterations, budget.threads), 7)
    assert (opened.trips, opened.score, opened.iterations) == (
        annealed.trips,
        annealed.score,
        annealed.iterations,
    )

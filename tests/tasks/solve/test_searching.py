import numpy as np
import pytest

import solver
from schemas.options import PlanOptions
from solver.solution import Score, Solution
from tasks.solve.searching import search


@pytest.mark.parametrize(
    ("scores", "idle_seconds", "searches", "winner"),
    [
        ([(0, 0, 100), (0, 0, 99), (0, 0, 98.99)], 1000, 3, 1600),
        ([(0, 0, 100), (0, 0, 101)], 1000, 2, 100),
        ([(5, 0, 100), (0, 0, 120), (0, 0, 121)], 1000, 3, 400),
        ([(0, 0, 100), (0, 0, 90)], 20, 2, 400),
        ([(0, 0, 100)], 0, 1, 100),
    ],
    ids=["levels off", "dearer", "less breach", "out of time", "not idle"],
)
def test_longer_searches_go_on_while_they_pay_and_fit(monkeypatch, scores, idle_seconds, searches, winner):
    budgets = []

    def solve(problem, budget, seed, start, **_):
        budgets.append(budget.iterations or 100)
        return Solution((), np.zeros(0), Score(*scores[len(budgets) - 1]), budgets[-1], budgets[-1] / 100)

    monkeypatch.setattr(solver, "solve", solve)
    best = search(PlanOptions(), None, None, (), idle_seconds=idle_seconds)

    assert budgets == [100, 400, 1600][:searches]
    assert (best.iterations, best.seconds) == (winner, sum(budgets) / 100)

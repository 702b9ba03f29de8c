"""The one way in."""

from collections.abc import Sequence
from dataclasses import replace

from solver.problem import Problem
from solver.quantities.waves import line_limits
from solver.search.annealing import Annealing
from solver.search.finish import nothing_delivered
from solver.search.warm_up import warm_up
from solver.solution import Budget, OnProgress, Route, Solution, Unsupported

ANNEALING_SHARE = 0.1
"""Of the exact method's time, at most, for finding the plan that it starts from."""


def solve(
    problem: Problem,
    budget: Budget,
    seed: int,
    start: Sequence[Route] | None = None,
    *,
    method: str = "anneal",
    on_progress: OnProgress | None = None,
) -> Solution:
    """The best plan found within the budget. It keeps every rule, whatever it has to leave undone.

    `start` is a plan to begin from; what no longer fits the problem is dropped from it.
    """
    report = on_progress or (lambda _: None)
    if method == "paper":
        from solver.paper import solve_paper

        warm_up(report)
        return solve_paper(problem, seed, budget.seconds)
    if method == "exact":
        from solver.exact import DEFAULT_SECONDS, check_supported, solve_exact

        check_supported(problem)
        seconds = DEFAULT_SECONDS if budget.seconds is None else budget.seconds
        opening = replace(budget, seconds=min(seconds * ANNEALING_SHARE, 0.1 + problem.dock / 10))
        first = _anneal(problem, opening, seed, start or (), lambda step: report(step._replace(done=0.0)))
        return solve_exact(problem, first, seconds - first.seconds, on_progress)
    if method != "anneal":
        raise Unsupported(f"There is no method {method!r}. Use anneal, paper or exact.")
    return _anneal(problem, budget, seed, start or (), report)


def _anneal(
    problem: Problem, budget: Budget, seed: int, start: Sequence[Route], report: OnProgress
) -> Solution:
    if not (line_limits(problem).any() and len(problem.trucks.capacity)):
        return nothing_delivered(problem)
    warm_up(report)
    return Annealing(problem, budget, seed, start, report).run()

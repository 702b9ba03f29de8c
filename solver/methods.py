"""The one way in."""

from collections.abc import Sequence
from functools import partial

from solver.problem import Problem
from solver.quantities.waves import line_limits
from solver.search.annealing import Annealing
from solver.search.finish import nothing_delivered
from solver.search.warm_up import warm_up
from solver.solution import Budget, OnProgress, Route, Solution, Unsupported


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
        from solver.exact import check_supported, seconds_left, solve_exact
        from solver.exact.opening import opening_plan

        check_supported(problem)
        warm_up(report)
        first = opening_plan(partial(_anneal, problem, seed, start or ()), budget, report)
        return solve_exact(problem, first, seconds_left(budget.seconds, first.seconds), on_progress)
    if method != "anneal":
        raise Unsupported(f"There is no method {method!r}. Use anneal, paper or exact.")
    return _anneal(problem, seed, start or (), budget, report)


def _anneal(
    problem: Problem, seed: int, start: Sequence[Route], budget: Budget, report: OnProgress
) -> Solution:
    if not (line_limits(problem).any() and len(problem.trucks.capacity)):
        return nothing_delivered(problem)
    warm_up(report)
    return Annealing(problem, budget, seed, start, report).run()

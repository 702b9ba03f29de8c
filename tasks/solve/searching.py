"""Asking the solver for routes, within a run's options."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from schemas.errors import InputRefused
from schemas.options import LIMITS, PlanOptions
from solver.problem import Problem
from solver.solution import Budget, OnProgress, Progress, Route, Solution, Unsupported
from tasks.solve.unsupported import why_unsupported

Search = Callable[[Problem, Sequence[Route]], Solution]
"""Solves a day from the given routes."""

LONGER = 4
WORTHWHILE_GAIN = 0.0005
"""A longer search that saves less than this share of the cost is the last."""


def search(
    options: PlanOptions,
    on_progress: OnProgress | None,
    problem: Problem,
    start: Sequence[Route],
    *,
    idle_seconds: float = 0,
) -> Solution:
    """Ask the solver for the best routes within the options' budget.

    With no budget, `idle_seconds` go to ever longer searches, for as long as those pay. Each starts afresh,
    so the iterations of the best, given as a budget, make the same plan again.
    """
    best = last = _search_once(options, on_progress, problem, start)
    if options.method != "anneal" or options.seconds or options.iterations:
        return best
    spent = last.seconds
    while last.iterations and spent + LONGER * last.seconds < idle_seconds:
        last = _search_once(
            replace(options, iterations=LONGER * last.iterations), on_progress, problem, start
        )
        spent += last.seconds
        has_paid = last.score < best.score._replace(cost=best.score.cost * (1 - WORTHWHILE_GAIN))
        best = min(last, best, key=lambda solution: solution.score)
        if not has_paid:
            break
    return replace(best, seconds=spent)


def _search_once(
    options: PlanOptions, on_progress: OnProgress | None, problem: Problem, start: Sequence[Route]
) -> Solution:
    # Loading numba takes a while, and a plan that still holds does not need it.
    import solver

    budget = Budget(options.seconds, options.iterations, threads_of(options))
    try:
        return solver.solve(
            problem, budget, options.seed, start, method=options.method, on_progress=on_progress
        )
    except Unsupported as refusal:
        raise InputRefused(why_unsupported(problem, options.method)) from refusal


def threads_of(options: PlanOptions) -> int:
    """Return the threads asked for, or else the number of cores that this process may use."""
    if options.threads:
        return options.threads
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def half_search(
    options: PlanOptions, on_progress: OnProgress | None, *, second: bool, idle_seconds: float = 0
) -> Search:
    """Make one of two searches that share a run's seconds and its progress."""

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(progress._replace(done=(second + progress.done) / 2))

    seconds = options.seconds and max(options.seconds / 2, LIMITS["seconds"][0])
    return partial(search, replace(options, seconds=seconds), report, idle_seconds=idle_seconds)

"""Asking the solver for routes, within a run's options."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from schemas.errors import InputRefused
from schemas.options import LIMITS, PlanOptions
from solver.problem import Problem
from solver.solution import Budget, OnProgress, Progress, Route, Solution, Unsupported

Finder = Callable[[Problem, Sequence[Route]], Solution]
"""Solves a day from the given routes."""


def search(
    options: PlanOptions,
    on_progress: OnProgress | None,
    problem: Problem,
    start: Sequence[Route],
) -> Solution:
    # Loading numba takes a while, and a plan that still holds does not need it.
    import solver

    budget = Budget(options.seconds, options.iterations, threads_of(options))
    try:
        return solver.solve(
            problem, budget, options.seed, start, method=options.method, on_progress=on_progress
        )
    except Unsupported as refusal:
        raise InputRefused(str(refusal)) from refusal


def threads_of(options: PlanOptions) -> int:
    if options.threads:
        return options.threads
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def half_search(options: PlanOptions, on_progress: OnProgress | None, *, second: bool) -> Finder:
    """One of two searches that share a run's seconds and its progress."""

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(progress._replace(done=(second + progress.done) / 2))

    seconds = options.seconds and max(options.seconds / 2, LIMITS["seconds"][0])
    return partial(search, replace(options, seconds=seconds), report)

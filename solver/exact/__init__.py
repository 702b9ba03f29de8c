"""The exact method: proves a plan the best, or finds a better one, or says how far off it may be."""

import contextlib
from dataclasses import replace

from solver.exact.goal import COST, MEASURES, Goal
from solver.exact.paths import compile_kernels
from solver.exact.proof import Proof
from solver.exact.shifts import time_grid
from solver.exact.time_limit import OutOfTime, TimeLimit
from solver.problem import Problem
from solver.rules import Rule, refuse_others
from solver.solution import OnProgress, Solution, Unsupported

DEFAULT_SECONDS = 120.0
MOST_CUSTOMERS = 60
"""A set of customers is one 64-bit number, and far smaller days are already out of reach of a proof."""
MOST_SLOTS = 48 * 60 + 1
KEPT_RULES = {
    Rule.PACKS,
    Rule.WAVES,
    Rule.ACCESS,
    Rule.RETURNS,
    Rule.WORKING_TIME,
    Rule.LEFTOVER_COST,
    Rule.CHANGE_COST,
}


def check_supported(problem: Problem) -> None:
    instead = "Use --method anneal"
    if problem.dock > MOST_CUSTOMERS:
        raise Unsupported(
            f"The exact method takes at most {MOST_CUSTOMERS} customers, not {problem.dock}. {instead}."
        )
    refuse_others(problem, KEPT_RULES, "The exact method")
    if _has_choices(problem) and len(time_grid(problem)) > MOST_SLOTS:
        raise Unsupported(f"The exact method takes at most {MOST_SLOTS} steps of time in a day. {instead}.")


def seconds_left(allowed: float | None, opening: float) -> float:
    """With no limit given, a long opening does not crowd out the bound."""
    return max(DEFAULT_SECONDS - opening, DEFAULT_SECONDS / 2) if allowed is None else allowed - opening


def solve_exact(
    problem: Problem, start: Solution, seconds: float | None = None, on_progress: OnProgress | None = None
) -> Solution:
    """Improves on `start` one step of the ranking at a time: breach, then leftover, then cost.

    `lower_bound` is on the cost of any plan that ranks no lower. It stays 0 until the first two are proven.
    """
    check_supported(problem)
    compile_kernels()
    clock = TimeLimit(DEFAULT_SECONDS if seconds is None else seconds, start.score, on_progress)
    best, proven, lower_bound = start, True, 0.0
    for measure in MEASURES:
        if not proven or not best.score[measure] or not _has_choices(problem):
            continue
        goal = Goal(problem, measure, best.score)
        proof = Proof(goal, best, clock)
        with contextlib.suppress(OutOfTime):
            proof.run()
        best, proven = proof.best, proof.is_complete
        if measure == COST:
            lower_bound = float(proof.bound / goal.scale)
    return replace(
        best,
        iterations=start.iterations,
        seconds=start.seconds + clock.spent,
        lower_bound=best.score.cost if proven else lower_bound,
        proven_optimal=proven,
    )


def _has_choices(problem: Problem) -> bool:
    return bool(len(problem.lines.customer) and len(problem.trucks.capacity) and len(problem.supply.grams))

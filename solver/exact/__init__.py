"""The exact method: proves a plan the best, or finds a better one, or says how far off it may be."""

import contextlib
from dataclasses import replace

from solver.exact import paths
from solver.exact.bound import cost_bound, walks
from solver.exact.goal import COST, MEASURES, RELATIVE_TOLERANCE, Goal
from solver.exact.proof import Proof
from solver.exact.shifts import time_grid
from solver.exact.time_limit import OutOfTime, TimeLimit
from solver.problem import Problem
from solver.rules import Rule, refuse_others
from solver.solution import OnProgress, Solution, Unsupported

DEFAULT_SECONDS = 120.0
MOST_CUSTOMERS = 60
"""For a proof, in which a set of customers is one 64-bit number. Larger days get only a bound."""
LIKELY_PROOF = 35
"""With more customers, or with breach or leftover, a proof may well run out of time without a close bound."""
BOUND_SHARE = 1 / 3
"""Of the time, at most, for the bound that then comes first."""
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
    refuse_others(problem, KEPT_RULES, "The exact method")
    if _has_choices(problem) and len(time_grid(problem)) > MOST_SLOTS:
        raise Unsupported(
            f"The exact method takes at most {MOST_SLOTS} steps of time in a day. Use --method anneal."
        )


def seconds_left(allowed: float | None, opening: float) -> float:
    """With no limit given, a long opening does not crowd out the bound."""
    return max(DEFAULT_SECONDS - opening, DEFAULT_SECONDS / 2) if allowed is None else allowed - opening


def solve_exact(
    problem: Problem, start: Solution, seconds: float | None = None, on_progress: OnProgress | None = None
) -> Solution:
    """Improves on `start` one step of the ranking at a time: breach, then leftover, then cost.

    `lower_bound` is on the cost of any plan that ranks no lower.
    """
    check_supported(problem)
    if not _has_choices(problem):
        return replace(start, lower_bound=start.score.cost, proven_optimal=True)
    is_provable, is_sound = problem.dock <= MOST_CUSTOMERS, not (start.score.breach or start.score.leftover)
    needs_bound = problem.dock > LIKELY_PROOF or not is_sound
    if is_provable:
        paths.compile_kernels()
    if needs_bound:
        walks.compile_kernels()

    clock = TimeLimit(DEFAULT_SECONDS if seconds is None else seconds, start.score, on_progress)
    bound = cost_bound(problem, start, clock.part(BOUND_SHARE if is_provable else 1)) if needs_bound else 0.0
    best, proven = start, is_sound and bound >= start.score.cost * (1 - RELATIVE_TOLERANCE)
    if is_provable and not proven:
        best, proven, proofs_bound = _prove(problem, start, clock)
        bound = max(bound, proofs_bound)
    return replace(
        best,
        iterations=start.iterations,
        seconds=start.seconds + clock.spent,
        lower_bound=best.score.cost if proven else min(bound, best.score.cost),
        proven_optimal=proven,
    )


def _prove(problem: Problem, best: Solution, clock: TimeLimit) -> tuple[Solution, bool, float]:
    """The best plan, whether it is proven, and a bound on cost that is 0 until the earlier steps are."""
    for measure in MEASURES:
        if best.score[measure]:
            goal = Goal(problem, measure, best.score)
            proof = Proof(goal, best, clock)
            with contextlib.suppress(OutOfTime):
                proof.run()
            best = proof.best
            if not proof.is_complete:
                return best, False, float(proof.bound / goal.scale) if measure == COST else 0.0
    return best, True, best.score.cost


def _has_choices(problem: Problem) -> bool:
    return bool(len(problem.lines.customer) and len(problem.trucks.capacity) and len(problem.supply.grams))

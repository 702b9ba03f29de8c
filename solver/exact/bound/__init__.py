"""A lower bound on the cost that needs no proof: for large days, and while breach or leftover is in doubt."""

import contextlib

import numpy as np

from solver.exact.bound.ascent import Ascent
from solver.exact.bound.easier_day import eased
from solver.exact.bound.walks import can_search
from solver.exact.goal import COST, Goal
from solver.exact.relaxation import first_bound
from solver.exact.shifts import shifts_of
from solver.exact.time_limit import OutOfTime, TimeLimit
from solver.problem import Problem
from solver.solution import Solution


def cost_bound(problem: Problem, plan: Solution, clock: TimeLimit) -> float:
    """No plan that ranks as high as `plan` costs less, wherever the clock stops the search."""
    caps = plan.score
    if not caps.cost:
        return 0.0
    if caps.breach > unavoidable_breach(problem):
        # A plan with less breach would rank higher, however much it left on the dock.
        caps = caps._replace(leftover=int(problem.supply.grams.sum()))
    goal = Goal(eased(problem), COST, caps)
    shifts = shifts_of(goal)
    bound = max(0.0, first_bound(goal, shifts))
    if shifts and can_search(shifts[0].roads) and clock.left > 0:
        ascent = Ascent(goal, shifts, plan.delivered, clock)
        with contextlib.suppress(OutOfTime):
            ascent.run()
        bound = max(bound, ascent.bound)
    return min(bound / goal.scale, caps.cost)


def unavoidable_breach(problem: Problem) -> int:
    """With trucks for everything, packs go where all of them counts, then to the largest remainders."""
    lines, breach = problem.lines, 0
    for product, pack in enumerate(problem.pack.tolist()):
        least, most = lines.min[lines.product == product], lines.max[lines.product == product]
        packs = int(problem.supply.grams[problem.supply.product == product].sum()) // pack
        whole = min(packs, int((least // pack).sum()))
        remainders = np.sort((least % pack)[least // pack < most // pack])[::-1]
        breach += int(least.sum() - whole * pack - remainders[: packs - whole].sum())
    return breach

"""The prices of early and late service, as whole numbers."""

import numpy as np

from solver.kernels.whole_numbers import decimal_scale
from solver.problem import Floats, Ints, Problem

TIE_BREAK_ROOM = 1024
"""Time weights are multiples of this, which leaves the units free to break ties."""


def time_weights(problem: Problem) -> tuple[Ints, Ints, float]:
    """Early and late weights, and the money that one unit of weight stands for."""
    early, late = problem.customers.early_cost, problem.customers.late_cost
    dearest = max(early.max(initial=0), late.max(initial=0))
    scale = decimal_scale(dearest, 1e11) if dearest else 1e11

    def weigh(costs: Floats) -> Ints:
        return np.rint(costs * scale).astype(np.int64) * TIE_BREAK_ROOM

    return weigh(early), weigh(late), 1 / (scale * TIE_BREAK_ROOM)

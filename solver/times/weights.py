"""The prices of early and late service and of working time, as whole numbers."""

from typing import NamedTuple

import numpy as np

from solver.kernels.whole_numbers import decimal_scale
from solver.problem import Ints, Problem
from solver.times.by_the_minute import TIE_BREAK_ROOM


class TimeWeights(NamedTuple):
    early: Ints
    late: Ints
    wage: Ints
    """By truck."""
    unit: float
    """The money that one unit of weight stands for."""


def time_weights(problem: Problem) -> TimeWeights:
    wage = np.zeros(len(problem.trucks.capacity)) if problem.wage is None else problem.wage
    prices = problem.customers.early_cost, problem.customers.late_cost, wage
    dearest = max(price.max(initial=0) for price in prices)
    scale = decimal_scale(dearest, 1e11) if dearest else 1e11
    early, late, wages = (np.rint(price * scale).astype(np.int64) * TIE_BREAK_ROOM for price in prices)
    return TimeWeights(early, late, wages, 1 / (scale * TIE_BREAK_ROOM))

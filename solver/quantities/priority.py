"""Priorities, as weights on breach that rise steeply from each level to the next."""

import numpy as np

from solver.problem import Floats, Ints, Problem
from solver.quantities.network import BREACH_SLOPE, LEFTOVER_SLOPE, SIDE_ROWS_BREACH_SLOPE

LOWEST_SLOPE = 16 * LEFTOVER_SLOPE
HIGHEST_SLOPE, SIDE_ROWS_HIGHEST_SLOPE = 2**58, 2**52
"""Above these, prices would overflow, or lose money in their rounding."""
MOST_WEIGHTED_GRAMS = 2**42
"""A floating-point sum up to this still shows a hundredth of a gram."""


class Priorities:
    def __init__(self, problem: Problem, *, has_side_rows: bool) -> None:
        lines = problem.lines
        priority = np.zeros_like(lines.min) if problem.priority is None else problem.priority
        self.levels: Ints = np.unique(priority, return_inverse=True)[1]
        """By line, from 0."""
        self.breach_slope = SIDE_ROWS_BREACH_SLOPE if has_side_rows else BREACH_SLOPE
        """At a weight of 1."""
        self._ratio = 1.0
        if steps := self.levels.max(initial=0):
            highest = SIDE_ROWS_HIGHEST_SLOPE if has_side_rows else HIGHEST_SLOPE
            span = min(highest / LOWEST_SLOPE, MOST_WEIGHTED_GRAMS / max(1, lines.min[self.levels > 0].sum()))
            ratio = max(span, 2) ** (1 / steps)
            # Whole weights add up exactly.
            self._ratio = float(np.floor(ratio) if ratio >= 2 else ratio)
            self.breach_slope = LOWEST_SLOPE
        self.weights = np.asarray(self._ratio**self.levels, np.float64)

    def breach_rates(self, shares: Floats) -> Floats:
        """By line and segment, given the share of each that is below the minimum.

        A pack that makes up only a little of a minimum still outweighs the level below.
        """
        floor = self.weights * min(2 / self._ratio, 1) * (self.levels > 0)
        return np.asarray(-np.maximum(shares * self.weights[:, None], floor[:, None] * (shares > 0)))

"""What a gram is worth on each stretch of an order line."""

from typing import NamedTuple

import numpy as np

from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem
from solver.quantities.arcs import segment_starts, without_empty_segments
from solver.quantities.priority import Priorities
from solver.quantities.waves import line_limits


class LineCosts(NamedTuple):
    """By line and segment."""

    upto: Ints
    breach_rate: Floats
    cost_rate: Floats


def line_costs(problem: Problem, priorities: Priorities) -> LineCosts:
    """Costs bend at whole packs only, so that nothing but a full truck makes the flow open one."""
    lines = problem.lines
    pack, limit = problem.pack[lines.product][:, None], line_limits(problem)[:, None]
    bends = np.column_stack([lines.min, lines.low, lines.high, *[lines.ordered] * bool(problem.change_cost)])
    upto = np.hstack([bends // pack * pack, -(-bends // pack) * pack, limit, limit])
    upto = without_empty_segments(np.minimum(upto, limit))
    start = segment_starts(upto)

    def share_below(bound: Ints) -> Floats:
        return np.asarray((np.clip(bound[:, None], start, upto) - start) / np.maximum(upto - start, 1))

    under, over = share_below(lines.low), 1 - share_below(lines.high)
    per_kg = over * lines.over_cost[:, None] - under * lines.under_cost[:, None]
    per_kg += (1 - 2 * share_below(lines.ordered)) * problem.change_cost
    return LineCosts(upto, priorities.breach_rates(share_below(lines.min)), per_kg / GRAMS_PER_KG)

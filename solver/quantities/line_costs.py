"""What a gram is worth on each stretch of an order line."""

from typing import NamedTuple

import numpy as np

from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem
from solver.quantities.arcs import segment_starts, without_empty_segments
from solver.quantities.priority import Priorities
from solver.quantities.turns import UNFAIRNESS, fair_targets, sharing_groups
from solver.quantities.waves import line_limits
from solver.routes.split_stops import Visits
from solver.scoring import quantity_costs
from solver.subsets import with_customers


class LineCosts(NamedTuple):
    """By line and segment."""

    upto: Ints
    breach_rate: Floats
    leftover_rate: Floats
    """For falling short of a fair share."""
    cost_rate: Floats


def line_costs(visits: Visits, priorities: Priorities) -> LineCosts:
    problem = visits.problem
    costs = _priced(problem, priorities, None)
    if problem.recent_fill is None:
        return costs
    once = np.flatnonzero(visits.turns == 0)
    orders, own = with_customers(problem, once)
    targets = fair_targets(orders, costs.upto[own], costs.breach_rate[own], costs.cost_rate[own])
    prices = _mean_prices(orders, targets)[visits.line_of]
    costs = _priced(problem, priorities, targets[visits.line_of])
    is_shared = ~np.isnan(prices[:, None]) & (segment_starts(costs.upto) < problem.lines.ordered[:, None])
    return costs._replace(cost_rate=np.where(is_shared, prices[:, None], costs.cost_rate))


def _mean_prices(problem: Problem, targets: Ints) -> Floats:
    """Lines that take turns have one price, so that no penalty decides who gives way to a full truck."""
    gains = quantity_costs(problem, targets) - quantity_costs(problem, 0 * targets)
    prices = np.full(len(targets), np.nan)
    for group in sharing_groups(problem):
        prices[group] = min(gains[group].sum() / max(targets[group].sum(), 1), 0)
    return prices


def _priced(problem: Problem, priorities: Priorities, targets: Ints | None) -> LineCosts:
    """Costs bend at whole packs only, so that nothing but a full truck makes the flow open one."""
    lines = problem.lines
    pack, limit = problem.pack[lines.product][:, None], line_limits(problem)[:, None]
    bends_at_order = bool(problem.change_cost) or targets is not None
    bends = np.column_stack([lines.min, lines.low, lines.high, *[lines.ordered] * bends_at_order])
    fair = limit if targets is None else targets[:, None]
    upto = np.hstack([bends // pack * pack, -(-bends // pack) * pack, fair, limit])
    upto = without_empty_segments(np.minimum(upto, limit))
    start = segment_starts(upto)

    def share_below(bound: Ints) -> Floats:
        return np.asarray((np.clip(bound[:, None], start, upto) - start) / np.maximum(upto - start, 1))

    under, over = share_below(lines.low), 1 - share_below(lines.high)
    per_kg = over * lines.over_cost[:, None] - under * lines.under_cost[:, None]
    per_kg += (1 - 2 * share_below(lines.ordered)) * problem.change_cost
    unfair = 0 * per_kg if targets is None else -UNFAIRNESS * share_below(targets)
    return LineCosts(upto, priorities.breach_rates(share_below(lines.min)), unfair, per_kg / GRAMS_PER_KG)

"""Taking turns at a shortage: each line's fair share of today's goods, given how it has fared lately.

The shares are worked out as if trucks were no limit. Falling short of one then ranks just after leftover.
"""

import numpy as np

from solver.problem import Floats, Ints, Problem, RecentFill
from solver.quantities.arcs import segment_starts
from solver.quantities.network import LEFTOVER_SLOPE

UNFAIRNESS = 1 / 16
"""What a gram below a fair share weighs, in grams of leftover. That is still far above any price."""
UNFAIR_SLOPE = round(UNFAIRNESS * LEFTOVER_SLOPE)
BISECTIONS = 60


def sharing_groups(problem: Problem) -> list[Ints]:
    """The lines that take turns with each other: those of one product and one priority."""
    if problem.recent_fill is None:
        return []
    lines, shared = problem.lines, np.flatnonzero(problem.recent_fill.ordered > 0)
    priority = 0 * lines.product if problem.priority is None else problem.priority
    keys, group = np.unique(np.column_stack([lines.product, priority])[shared], axis=0, return_inverse=True)
    return [shared[group.ravel() == number] for number in range(len(keys))]


def fair_targets(problem: Problem, upto: Ints, breach_rate: Floats, cost_rate: Floats) -> Ints:
    """By line, from its segments. Each priority has what the cheapest plan gives it, with no more breach."""
    lines, recent, lengths = problem.lines, problem.recent_fill, upto - segment_starts(upto)
    assert recent
    pack, cheapest = problem.pack[lines.product], _cheapest_amounts(problem, lengths, breach_rate, cost_rate)
    whole_order, targets = np.minimum(-(-lines.ordered // pack) * pack, upto[:, -1]), 0 * lines.ordered
    for group in sharing_groups(problem):
        rates = breach_rate[group]
        marginal = rates[cheapest[group] > 0].max(initial=-np.inf)
        least, most = (
            (lengths[group] * taken).sum(axis=1) for taken in (rates < marginal, rates <= marginal)
        )
        targets[group] = _evenly(
            int(cheapest[group].sum()),
            least,
            np.maximum(np.minimum(most, whole_order[group]), least),
            int(pack[group[0]]),
            RecentFill(recent.ordered[group], recent.filled[group]),
            lines.under_cost[group],
        )
    return targets


def _cheapest_amounts(problem: Problem, lengths: Ints, breach_rate: Floats, cost_rate: Floats) -> Ints:
    """By line and segment. Where all else is equal, the higher priority has the goods."""
    lines, supply, amounts = problem.lines, problem.supply, np.zeros_like(lengths)
    in_time = supply.grams * (supply.ready <= problem.customers.latest.max(initial=0))
    priority = 0 * lines.product if problem.priority is None else problem.priority
    for product in np.unique(lines.product):
        line, segment = np.nonzero((lines.product == product)[:, None] & (lengths > 0))
        order = np.lexsort((segment, -priority[line], cost_rate[line, segment], breach_rate[line, segment]))
        own = line[order], segment[order]
        before = np.cumsum(lengths[own]) - lengths[own]
        amounts[own] = np.clip(in_time[supply.product == product].sum() - before, 0, lengths[own])
    return amounts


def _evenly(total: int, least: Ints, most: Ints, pack: int, recent: RecentFill, penalty: Floats) -> Ints:
    """Each pack goes to the lowest fill rate, taken half-way through it, or else to the higher penalty."""

    def filled_to(rate: float) -> Ints:
        packs = np.floor((rate * recent.ordered - recent.filled) / pack + 0.5).clip(0, most // pack)
        return np.asarray(np.maximum(packs.astype(np.int64) * pack, least))

    low, high = (
        -1.0 - pack / recent.ordered.min(),
        float(((recent.filled + most + pack) / recent.ordered).max()),
    )
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if filled_to(middle).sum() <= total else (low, middle)
    amounts = filled_to(low)
    tied = np.flatnonzero(filled_to(high + 1e-12) > amounts)
    amounts[tied[np.argsort(-penalty[tied], kind="stable")][: (total - amounts.sum()) // pack]] += pack
    return amounts

"""A day's supply and order lines as a flow network."""

import numpy as np

from solver.kernels.records import Records, table
from solver.kernels.whole_numbers import decimal_scale
from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem
from solver.quantities.arcs import SEGMENTS, build_network, segment_starts, without_empty_segments
from solver.quantities.min_cost_flow import optimise
from solver.quantities.network import (
    BREACH_SLOPE,
    DEAREST_SLOPE,
    LEFTOVER_SLOPE,
    Goods,
    Line,
    PackBranch,
    Segment,
    Verdict,
    Wave,
)
from solver.quantities.waves import Waves, line_limits, waves_of

SPACE_PRICES = np.array([1 / 40, 1 / 10, 1 / 4, 1 / 2, 1, 2])
"""The prices of truck space at which demands are tabulated, as shares of a typical shortage penalty."""
VERDICTS = 2**15


def _price_lines(problem: Problem, segments: Records[Segment]) -> None:
    """Costs bend at whole packs only, so that nothing but a full truck makes the flow open one."""
    lines, count = problem.lines, len(problem.lines.product)
    pack, limit = problem.pack[lines.product][:, None], line_limits(problem)[:, None]
    bends = np.column_stack([lines.min, lines.low, lines.high])
    upto = np.hstack([bends // pack * pack, -(-bends // pack) * pack, limit, limit])
    upto = without_empty_segments(np.minimum(upto, limit))
    start = segment_starts(upto)

    def share_below(bound: Ints) -> Floats:
        return np.asarray((np.clip(bound[:, None], start, upto) - start) / np.maximum(upto - start, 1))

    under, over = share_below(lines.low), 1 - share_below(lines.high)
    segments["upto"][:count] = upto
    segments["breach_rate"][:count] = -share_below(lines.min)
    segments["cost_rate"][:count] = (
        over * lines.over_cost[:, None] - under * lines.under_cost[:, None]
    ) / GRAMS_PER_KG


def _segments(problem: Problem, waves: Waves, capacities: Ints, unit: float) -> Records[Segment]:
    first_trip = len(problem.lines.product)
    first_wave = first_trip + len(capacities)
    segments = table(Segment, first_wave + len(waves.product), SEGMENTS)
    _price_lines(problem, segments)
    # A trip's second segment is overload, which only the early search may use.
    segments["upto"][first_trip:first_wave] = 2 * capacities[:, None] + 1
    segments["upto"][first_trip:first_wave, 0] = capacities
    # A wave's arc leads to the next wave, and the last one's is leftover.
    segments["upto"][first_wave:] = waves.supplied[:, None] + problem.pack[waves.product][:, None]
    leftovers = first_wave + np.flatnonzero(waves.is_last)
    if problem.leftover_cost is None:
        segments["leftover_rate"][leftovers] = 1
    else:
        segments["cost_rate"][leftovers] = problem.leftover_cost / GRAMS_PER_KG
    segments["slope"] = sum(
        np.rint(segments[rate] * scale).astype(np.int64)
        for rate, scale in (
            ("breach_rate", BREACH_SLOPE),
            ("leftover_rate", LEFTOVER_SLOPE),
            ("cost_rate", 1 / unit),
        )
    )
    return segments


def build_goods(problem: Problem, capacities: Ints, cost_per_stop: float) -> Goods:
    """The network for trips of the given capacities, solved as if trucks were no limit."""
    lines, waves, trips = problem.lines, waves_of(problem), len(capacities)
    sink = trips + len(waves.product)
    cost_per_gram = cost_per_stop * problem.dock / max(1, lines.ordered.sum())
    dearest = max(lines.under_cost.max(initial=0), lines.over_cost.max(initial=0), problem.leftover_cost or 0)
    unit = 1 / decimal_scale(max(dearest / GRAMS_PER_KG, cost_per_gram), DEAREST_SLOPE)
    first_wave = np.searchsorted(waves.product, lines.product, "left")
    end_wave = np.searchsorted(waves.product, lines.product, "right")
    wave_nodes = np.arange(trips, sink)
    network = build_network(
        supply=np.concatenate([np.zeros(trips, np.int64), waves.grams]),
        tails=np.concatenate([np.where(end_wave > first_wave, trips + end_wave - 1, sink), np.arange(sink)]),
        heads=np.concatenate(
            [np.full(len(first_wave) + trips, sink), np.where(waves.is_last, sink, wave_nodes + 1)]
        ),
        segments=_segments(problem, waves, capacities, unit),
    )
    ledger, count = network.ledger, len(first_wave)
    ledger.unit, ledger.first_wave_node = unit, trips
    ledger.breach, ledger.cost = float(lines.min.sum()), float(lines.low @ lines.under_cost) / GRAMS_PER_KG
    network.arcs["pack"][:count] = pack = problem.pack[lines.product]
    # Free choices stay where they start, so start from the orders.
    network.arcs["least"][:count] = np.minimum(lines.ordered // pack * pack, network.arcs["limit"][:count])
    optimise(network, False)
    network.arcs["least"] = 0
    optimise(network, True)
    ledger.least_breach, ledger.least_leftover = ledger.breach, ledger.leftover

    penalties = lines.under_cost[lines.under_cost > 0] / GRAMS_PER_KG
    prices = SPACE_PRICES * (np.median(penalties) if len(penalties) else cost_per_gram)
    dominant = max(cost_per_stop, 2 * prices[-1])
    return Goods(
        network=network,
        lines=table(
            Line, count, first_wave=first_wave, end_wave=end_wave, min=lines.min, ordered=lines.ordered
        ),
        waves=table(Wave, len(waves.product), ready=waves.ready, supplied=waves.supplied),
        level_slopes=np.array(
            [*np.maximum(prices / unit * 0.999, 1), LEFTOVER_SLOPE / 2, 4 * LEFTOVER_SLOPE], np.int64
        ),
        level_prices=np.array([*prices, dominant, 30 * dominant]),
        branches=table(PackBranch, 10 * count + 100),
        verdicts=table(Verdict, VERDICTS),
    )

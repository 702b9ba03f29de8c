"""A day's supply and order lines as a flow network."""

from typing import NamedTuple

import numpy as np

from solver.kernels.basis import Basic, Basis, Column, Row
from solver.kernels.records import Records, table
from solver.kernels.state import NOWHERE
from solver.kernels.whole_numbers import decimal_scale
from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem
from solver.quantities.arcs import build_network
from solver.quantities.cheapest import optimise_goods
from solver.quantities.keeping import leftover_costs
from solver.quantities.line_costs import LineCosts, line_costs
from solver.quantities.min_cost_flow import optimise
from solver.quantities.network import (
    DEAREST_SLOPE,
    LEFTOVER_SLOPE,
    Goods,
    Line,
    Network,
    PackBranch,
    Segment,
    Verdict,
    Wave,
)
from solver.quantities.priority import Priorities
from solver.quantities.turns import UNFAIR_SLOPE
from solver.quantities.volume import Room
from solver.quantities.waves import Waves, chain_of_lines, waves_of
from solver.routes.split_stops import Visits, loads_needed
from solver.scoring import quantity_costs

SPACE_PRICES = np.array([1 / 40, 1 / 10, 1 / 4, 1 / 2, 1, 2])
"""The prices of truck space at which demands are tabulated, as shares of a typical shortage penalty."""
VERDICTS = 2**15


class _Nodes(NamedTuple):
    """Where each kind of node starts. Trips come first."""

    waves: int
    rooms: int
    orders: int
    sink: int


def _segments(
    problem: Problem, waves: Waves, nodes: _Nodes, capacities: Ints, costs: LineCosts, priced_at: Ints
) -> Records[Segment]:
    """Rates only. `capacities` are those of the trips, and then of their rooms."""
    first = len(problem.lines.product)
    segments = table(Segment, first + nodes.sink + len(waves.steps_down[0]), costs.upto.shape[1])
    segments["upto"][:first] = costs.upto[:, -1:]
    for name, rates in costs._asdict().items():
        segments[name][priced_at] = rates
    # The second segment of a trip or its room is overload, which only the early search may use.
    limited = first + np.r_[: nodes.waves, nodes.rooms : nodes.orders]
    segments["upto"][limited] = 2 * capacities[:, None] + 1
    segments["upto"][limited, 0] = capacities
    # A wave's arc leads to the next wave, and the last one's is leftover.
    ample = waves.running(waves.grams) + problem.pack[waves.product]
    if problem.shelf_life:
        ample = (np.bincount(waves.product, waves.grams, len(problem.pack)).astype(np.int64) + problem.pack)[
            waves.product
        ]
    segments["upto"][first + nodes.waves : first + nodes.rooms] = ample[:, None]
    segments["upto"][first + nodes.sink :] = ample[waves.steps_down[0], None]
    leftovers = first + nodes.waves + np.flatnonzero(waves.is_last)
    if problem.leftover_cost is None:
        segments["leftover_rate"][leftovers] = 1
    else:
        stretches = leftover_costs(problem, waves, ample, segments.shape[1])
        segments["upto"][leftovers], segments["cost_rate"][leftovers] = stretches
    return segments


def _set_slopes(segments: Records[Segment], breach_slope: int, unit: float) -> None:
    scales = {"breach_rate": breach_slope, "leftover_rate": LEFTOVER_SLOPE, "cost_rate": 1 / unit}
    segments["slope"] = sum(
        np.rint(segments[rate] * scale).astype(np.int64) for rate, scale in scales.items()
    )


def _network(problem: Problem, waves: Waves, nodes: _Nodes, segments: Records[Segment]) -> Network:
    """Each line draws on its last wave, and is on no trip."""
    first_wave, end_wave = chain_of_lines(problem, waves)
    supply, onward = np.zeros(nodes.sink, np.int64), np.full(nodes.sink, nodes.sink)
    supply[nodes.waves : nodes.rooms] = waves.grams
    waiting = nodes.waves + np.flatnonzero(~waves.is_last)
    onward[waiting] = waiting + 1
    fresher, below = waves.steps_down
    drawn_from = np.where(end_wave > first_wave, nodes.waves + end_wave - 1, nodes.sink)
    network = build_network(
        supply,
        tails=np.concatenate([drawn_from, np.arange(nodes.sink), nodes.waves + fresher]),
        heads=np.concatenate([np.full(len(drawn_from), nodes.sink), onward, nodes.waves + below]),
        segments=segments,
    )
    ledger = network.ledger
    ledger.first_wave_node, ledger.first_room_node, ledger.first_order_node = nodes[:3]
    ledger.first_step_down, ledger.has_side_rows = len(drawn_from) + nodes.sink, nodes.sink > nodes.rooms
    network.arcs["pack"][: len(drawn_from)] = problem.pack[problem.lines.product]
    return network


def _basis(network: Network, priced_at: Ints, bulk: Floats | float, rooms: Floats) -> Basis:
    """Empty on a day with no side rows."""
    ledger, lines = network.ledger, len(priced_at)
    sink, arcs = (len(network.nodes) - 1, len(network.arcs)) if ledger.has_side_rows else (0, 0)
    rows = table(Row, sink + 1, first_visit=NOWHERE)
    columns = table(Column, arcs, order=sink, next_visit=NOWHERE, position=NOWHERE)
    if ledger.has_side_rows:
        rows["fraction"][ledger.first_room_node : ledger.first_order_node] = np.ceil(rooms) - rooms
        columns["bulk"][:lines] = bulk
        for line in np.flatnonzero(priced_at >= lines).tolist():
            order = columns[line].order = int(priced_at[line] - lines)
            columns[line].next_visit, rows[order].first_visit = rows[order].first_visit, line
    lists = np.zeros((3, arcs + 1), np.int32)
    return Basis(rows, columns, table(Basic, sink, arc=NOWHERE), np.eye(sink + 2, sink), lists)


def _start_from_orders(goods: Goods, visits: Visits) -> None:
    """Free choices stay where they start. A split order starts in equal parts, as few as will fit."""
    problem, network, count = visits.problem, goods.network, len(goods.lines)
    lines, pack, start = problem.lines, network.arcs["pack"][:count], problem.lines.ordered
    if problem.max_stops is not None:
        parts = np.clip(loads_needed(problem, lines.ordered, largest=True), 1, visits.counts)[lines.customer]
        turn = visits.turns[lines.customer]
        start = np.where(turn < parts, (start // pack + turn) // parts * pack, 0)
    network.arcs["least"][:count] = np.minimum(start // pack * pack, network.arcs["limit"][:count])
    optimise(network, False)
    network.arcs["least"] = 0
    optimise_goods(goods)
    network.ledger.least_breach, network.ledger.least_leftover = (
        network.ledger.breach,
        network.ledger.leftover,
    )


def build_goods(visits: Visits, capacities: Ints, room: Room | None, cost_per_stop: float) -> Goods:
    """The network for trips of the given capacities and room, solved as if trucks were no limit."""
    problem, lines = visits.problem, visits.problem.lines
    waves, count, rooms = waves_of(problem), len(lines.product), room.capacity if room else np.zeros(0)
    is_split, own = visits.counts[lines.customer] > 1, visits.turns[lines.customer] == 0
    split_orders, order_of = np.unique(visits.line_of[is_split], return_inverse=True)
    nodes = _Nodes(*np.cumsum([len(capacities), len(waves.chain), len(rooms), len(split_orders)]).tolist())
    priced_at = np.arange(count)
    priced_at[is_split] = count + nodes.orders + order_of

    cost_per_gram = cost_per_stop * problem.dock / max(1, lines.ordered.sum())
    dearest = max(lines.under_cost.max(initial=0), lines.over_cost.max(initial=0), problem.leftover_cost or 0)
    dearest = max(
        dearest + problem.change_cost, abs(problem.later_needs.saving).max() if problem.later_needs else 0
    )
    unit = 1 / decimal_scale(max(dearest / GRAMS_PER_KG, cost_per_gram), DEAREST_SLOPE)
    priorities = Priorities(problem, has_side_rows=nodes.sink > nodes.rooms)
    limits = np.append(capacities, np.ceil(rooms).astype(np.int64))
    costs = line_costs(visits, priorities)
    segments = _segments(problem, waves, nodes, limits, costs, priced_at)
    _set_slopes(segments, priorities.breach_slope, unit)
    network = _network(problem, waves, nodes, segments)
    network.ledger.unit, network.ledger.breach = unit, float(lines.min[own] @ priorities.weights[own])
    network.ledger.cost = float(quantity_costs(problem, 0 * lines.min)[own].sum())
    network.ledger.leftover -= (costs.leftover_rate * np.diff(costs.upto, prepend=0))[own].sum()

    penalties = lines.under_cost[lines.under_cost > 0] / GRAMS_PER_KG
    prices = SPACE_PRICES * (np.median(penalties) if len(penalties) else cost_per_gram)
    dominant = max(cost_per_stop, 2 * prices[-1])
    first_wave, end_wave = chain_of_lines(problem, waves)
    goods = Goods(
        network=network,
        lines=table(
            Line,
            count,
            first_wave=first_wave,
            end_wave=end_wave,
            priced_at=priced_at,
            min=lines.min,
            ordered=lines.ordered,
            weight=priorities.weights,
        ),
        waves=table(
            Wave,
            len(waves.chain),
            ready=waves.ready,
            supplied=waves.running(waves.grams),
            is_last=waves.is_last,
        ),
        level_slopes=np.array(
            [*np.maximum(prices / unit * 0.999, 1), UNFAIR_SLOPE / 2, 4 * LEFTOVER_SLOPE], np.int64
        ),
        level_prices=np.array([*prices, dominant, 30 * dominant]),
        branches=table(PackBranch, 10 * count + 100),
        verdicts=table(Verdict, VERDICTS),
        basis=_basis(network, priced_at, room.bulk if room else 0.0, rooms),
    )
    _start_from_orders(goods, visits)
    return goods

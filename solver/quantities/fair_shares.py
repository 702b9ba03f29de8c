"""Among equally cheap allocations, the one that shares each surplus and shortage in proportion.

That is the one with the least sum of (delivered - ordered)² / ordered. Goods of one pack weight and one
bulk are shared at a time, around all the others, because such a flow never opens a pack or overfills a truck.
"""

import numpy as np
from numpy.typing import NDArray

from solver.kernels.records import table
from solver.problem import Ints
from solver.quantities.arcs import (
    SEGMENTS,
    build_network,
    heads_of,
    segment_starts,
    tails_of,
    without_empty_segments,
)
from solver.quantities.min_cost_flow import optimise
from solver.quantities.network import Goods, Network, Segment
from solver.quantities.side_rows import SideRows

SLOPE_SCALE = 2**30
STEEPEST = 2**50
MOST_REFINEMENTS = 30
_AROUND = np.arange(SEGMENTS - 1) - (SEGMENTS - 1) // 2


def share(goods: Goods, flow: Ints, ordered: Ints, had: Ints | int, stop_of: Ints, turns: Ints) -> Ints:
    """Even out a whole-pack flow, at no more cost. Lines have a visit, and a turn in their split order.

    Where lines take turns, `ordered` counts the recent days too, and `had` is what they got on those.
    The visits of a split order change one at a time, each bearing the order's costs around the others.
    """
    network, side, lines, flow = goods.network, SideRows(goods), len(ordered), flow.copy()
    packs, bulks, priced_at = network.arcs["pack"][:lines], side.bulk[:lines], goods.lines["priced_at"]
    carrying = np.setdiff1d(np.arange(lines, len(flow)), lines + np.append(side.rooms, side.orders))
    kinds = np.unique(np.column_stack([turns, packs, bulks])[network.arcs["most"][:lines] > 0], axis=0)
    for turn, weight, bulk in kinds.tolist():
        pack, elsewhere = int(weight), np.zeros_like(flow)
        elsewhere[:lines] = np.bincount(priced_at, flow[:lines])[priced_at] - flow[:lines]
        varied = (packs == pack) & (bulks == bulk) & ((turns == turn) | (priced_at < lines))
        if side.exist and ((flow + elsewhere)[:lines] + had == ordered)[varied].all():
            continue
        arcs, least = np.append(np.flatnonzero(varied), carrying), flow % pack
        least[_only_deliveries(flow[:lines], varied, stop_of)] = pack
        spare = network.arcs["most"] - flow - elsewhere
        if bulk and len(side.rooms):
            trips = slice(lines, lines + len(side.rooms))
            spare[trips] = np.clip(side.spare_room(flow) / bulk, 0, spare[trips])
        most, priced = (
            flow + np.maximum(spare, 0) // pack * pack,
            np.append(priced_at, np.arange(lines, len(flow)))[arcs],
        )
        costs = (
            np.maximum(network.segments["upto"][priced] - elsewhere[arcs, None], 0),
            network.segments["slope"][priced],
        )
        flow[arcs], least, most = _cheapest(network, arcs, costs, flow[arcs], least[arcs], most[arcs], pack)
        wanted = np.append(np.maximum(ordered, 1), np.zeros(len(flow) - lines, np.int64))
        arcs, least, most = arcs[least < most], least[least < most], most[least < most]
        if wanted[arcs].any():
            part = _part(network, arcs, flow[arcs], least, most)
            elsewhere[:lines] += had
            flow[arcs] = _fairest(part, least, most, wanted[arcs], elsewhere[arcs], pack)
    return flow


def _only_deliveries(flow: Ints, varied: NDArray[np.bool_], stop_of: Ints) -> Ints:
    """The largest line of each stop that gets nothing but the varied goods, which must not be emptied."""
    fed_otherwise = stop_of[(flow > 0) & ~varied]
    lines = np.flatnonzero((flow > 0) & ~np.isin(stop_of, fed_otherwise))
    lines = lines[np.argsort(-flow[lines], kind="stable")]
    return lines[np.unique(stop_of[lines], return_index=True)[1]]


def _part(
    network: Network, arcs: Ints, flow: Ints, least: Ints, most: Ints, width: int = SEGMENTS
) -> Network:
    """Some arcs of a network, in balance at the given flows. Its segments are left to fill in."""
    segments = table(Segment, len(arcs), width, upto=most[:, None])
    nothing = np.zeros(len(network.nodes) - 1, np.int64)
    part = build_network(nothing, tails_of(network)[arcs], heads_of(network)[arcs], segments)
    part.arcs["flow"], part.arcs["least"] = flow, least
    return part


def _cheapest(
    network: Network, arcs: Ints, costs: tuple[Ints, Ints], flow: Ints, least: Ints, most: Ints, pack: int
) -> tuple[Ints, Ints, Ints]:
    """A cheapest flow on the arcs, and the range that each may take in any cheapest one."""
    upto, slopes = costs
    part = _part(network, arcs, flow, least, most, upto.shape[1])
    upto = upto - (upto - flow[:, None]) % pack
    part.segments["upto"], part.segments["slope"], part.arcs["limit"] = upto, slopes, upto[:, -1]
    part.nodes["price"] = network.nodes["price"]
    optimise(part, True)
    prices = part.nodes["price"]
    tension = (prices[heads_of(part)] - prices[tails_of(part)])[:, None]
    used = upto > segment_starts(upto)
    lowest = np.where(used & (slopes < tension), upto, 0).max(axis=1)
    highest = np.where(used & (slopes <= tension), upto, 0).max(axis=1)
    return part.arcs["flow"], np.clip(lowest, least, most), np.clip(highest, least, most)


def _fairest(part: Network, least: Ints, most: Ints, ordered: Ints, elsewhere: Ints, pack: int) -> Ints:
    """Follow the squares with ever finer segments around the flow. An `ordered` of 0 marks no line."""
    is_line = ordered > 0
    step = np.where(is_line, most - least, 0) // pack
    for _ in range(MOST_REFINEMENTS):
        step, before = np.maximum(step // 4, 1), part.arcs["flow"].copy()
        around = np.clip(before[:, None] + _AROUND * (step * pack)[:, None], least[:, None], most[:, None])
        upto = without_empty_segments(np.column_stack([np.where(is_line[:, None], around, 0), most]))
        slopes = (segment_starts(upto) + upto + 2 * elsewhere[:, None]) / np.maximum(ordered, 1)[:, None] - 2
        part.segments["upto"] = upto
        part.segments["slope"] = np.minimum(np.rint(slopes * SLOPE_SCALE), STEEPEST) * is_line[:, None]
        optimise(part, True)
        moved = np.abs(part.arcs["flow"] - before)[is_line]
        if step.max() == 1 and moved.max() < _AROUND[-1] * pack:
            break
    return part.arcs["flow"]

"""Among equally cheap allocations, the one that shares each surplus and shortage in proportion.

That is the one with the least sum of (delivered - ordered)² / ordered. Goods of one pack weight are
shared at a time, around all the others, because such a flow never opens a pack.
"""

import numpy as np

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
from solver.quantities.network import Network, Segment

SLOPE_SCALE = 2**30
STEEPEST = 2**50
MOST_REFINEMENTS = 30
_AROUND = np.arange(SEGMENTS - 1) - (SEGMENTS - 1) // 2


def share(network: Network, flow: Ints, ordered: Ints, stop_of: Ints) -> Ints:
    """Even out a whole-pack flow, at no more cost. `stop_of` is each line's customer."""
    lines, flow = len(ordered), flow.copy()
    packs = network.arcs["pack"][:lines]
    for pack in np.unique(packs[network.arcs["most"][:lines] > 0]).tolist():
        arcs = np.append(np.flatnonzero(packs == pack), np.arange(lines, len(flow)))
        least = flow % pack
        least[_only_deliveries(flow[:lines], packs, pack, stop_of)] = pack
        most = flow + (network.arcs["most"] - flow) // pack * pack
        flow[arcs], least, most = _cheapest(network, arcs, flow[arcs], least[arcs], most[arcs], pack)
        wanted = np.append(np.maximum(ordered, 1), np.zeros(len(flow) - lines, np.int64))
        arcs, least, most = arcs[least < most], least[least < most], most[least < most]
        if wanted[arcs].any():
            flow[arcs] = _fairest(network, arcs, flow[arcs], least, most, wanted[arcs], pack)
    return flow


def _only_deliveries(flow: Ints, packs: Ints, pack: int, stop_of: Ints) -> Ints:
    """The largest line of each stop that gets no other weight of pack, which must not be emptied."""
    fed_otherwise = stop_of[(flow > 0) & (packs != pack)]
    lines = np.flatnonzero((flow > 0) & ~np.isin(stop_of, fed_otherwise))
    lines = lines[np.argsort(-flow[lines], kind="stable")]
    return lines[np.unique(stop_of[lines], return_index=True)[1]]


def _part(network: Network, arcs: Ints, flow: Ints, least: Ints, most: Ints) -> Network:
    """Some arcs of a network, in balance at the given flows. Its segments are left to fill in."""
    segments = table(Segment, len(arcs), SEGMENTS, upto=most[:, None])
    nothing = np.zeros(len(network.nodes) - 1, np.int64)
    part = build_network(nothing, tails_of(network)[arcs], heads_of(network)[arcs], segments)
    part.arcs["flow"], part.arcs["least"] = flow, least
    return part


def _cheapest(
    network: Network, arcs: Ints, flow: Ints, least: Ints, most: Ints, pack: int
) -> tuple[Ints, Ints, Ints]:
    """A cheapest flow on the arcs, and the range that each may take in any cheapest one."""
    part = _part(network, arcs, flow, least, most)
    upto, slopes = network.segments["upto"][arcs], network.segments["slope"][arcs]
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


def _fairest(
    network: Network, arcs: Ints, flow: Ints, least: Ints, most: Ints, ordered: Ints, pack: int
) -> Ints:
    """Follow the squares with ever finer segments around the flow. An `ordered` of 0 marks no line."""
    part, is_line = _part(network, arcs, flow, least, most), ordered > 0
    step = np.where(is_line, most - least, 0) // pack
    for _ in range(MOST_REFINEMENTS):
        step, before = np.maximum(step // 4, 1), part.arcs["flow"].copy()
        around = np.clip(before[:, None] + _AROUND * (step * pack)[:, None], least[:, None], most[:, None])
        upto = without_empty_segments(np.column_stack([np.where(is_line[:, None], around, 0), most]))
        slopes = (segment_starts(upto) + upto) / np.maximum(ordered, 1)[:, None] - 2
        part.segments["upto"] = upto
        part.segments["slope"] = np.minimum(np.rint(slopes * SLOPE_SCALE), STEEPEST) * is_line[:, None]
        optimise(part, True)
        moved = np.abs(part.arcs["flow"] - before)[is_line]
        if step.max() == 1 and moved.max() < _AROUND[-1] * pack:
            break
    return part.arcs["flow"]

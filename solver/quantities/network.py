"""The network in which quantities flow: wave of a product → order line → trip → sink.

Every arc has a convex, piecewise linear cost. Breach and leftover are slopes that dwarf all money.
Nodes come in this order: trips, waves, each trip's room, split orders, the sink. Arcs: lines, one from each
node but the sink, and steps down in freshness. Room and split orders are side rows, in which lines count too.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.basis import Basis
from solver.kernels.compiler import inlined, kernel
from solver.kernels.records import Int32, Records
from solver.kernels.state import NOWHERE

DEAREST_SLOPE = 2**26
LEFTOVER_SLOPE = 2**35
BREACH_SLOPE = 2**53
SIDE_ROWS_BREACH_SLOPE = 2**45
"""Lower, because prices are then floating-point numbers, in which money must still show."""


class Segment:
    upto: int
    slope: int
    breach_rate: float
    leftover_rate: float
    cost_rate: float


class Arc:
    flow: int
    least: int
    most: int
    limit: int
    """What `most` is when nothing holds the arc back."""
    pack: int
    whole: int
    """The flow in the best whole-pack allocation found."""
    saved: bool
    saved_flow: int
    saved_most: int
    saved_tail: Int32
    saved_head: Int32


class End:
    """End 2a of arc a is listed at its tail and raises the flow; end 2a + 1 is at its head and lowers it."""

    room: int
    slope: int
    to: Int32
    next: Int32
    previous: Int32


class Node:
    price: int
    excess: int
    distance: int
    labelled: int
    first_end: Int32
    via: Int32
    saved_price: int


class Label:
    distance: int
    node: int


class Wave:
    """The goods of one product that become ready at one time."""

    ready: int
    supplied: int
    """With all earlier waves."""
    spare: int
    """What trips that leave before the next wave do not take."""
    trial: int
    """The same, for the plan being tried."""
    is_last: bool


class Line:
    first_wave: Int32
    end_wave: Int32
    priced_at: Int32
    """The arc that bears its costs: its own, or that of its whole order if that may be split."""
    min: int
    ordered: int
    weight: float
    """Of a gram of its breach."""


class PackBranch:
    arc: int
    least: int
    most: int
    other_least: int
    other_most: int
    exhausted: bool


class Verdict:
    key: int
    breach: float
    leftover: float
    cost: float


class Ledger:
    breach: float
    leftover: float
    cost: float
    rise: float
    """Slopes times grams since the checkpoint."""
    saved_breach: float
    saved_leftover: float
    saved_cost: float
    saved_arcs: int
    least_breach: float
    least_leftover: float
    """With unlimited trucks."""
    unit: float
    """Money for one gram at slope 1."""
    first_wave_node: int
    first_room_node: int
    first_order_node: int
    first_step_down: int
    has_side_rows: bool
    searches: int
    pivots: int
    work: int


class Network(NamedTuple):
    ledger: Ledger
    nodes: Records[Node]
    arcs: Records[Arc]
    ends: Records[End]
    segments: Records[Segment]
    heap: Records[Label]
    settled: NDArray[np.int32]
    journal: NDArray[np.int32]


class Goods(NamedTuple):
    """The network, and what ties it to the day."""

    network: Network
    lines: Records[Line]
    waves: Records[Wave]
    level_slopes: NDArray[np.int64]
    level_prices: NDArray[np.float64]
    branches: Records[PackBranch]
    verdicts: Records[Verdict]
    basis: Basis


@inlined
def tail_of(network: Network, arc: int) -> int:
    return network.ends[2 * arc + 1].to


@inlined
def head_of(network: Network, arc: int) -> int:
    return network.ends[2 * arc].to


@inlined
def _save(network: Network, arc: int) -> None:
    state, ledger = network.arcs[arc], network.ledger
    if not state.saved:
        state.saved, state.saved_flow, state.saved_most = True, state.flow, state.most
        state.saved_tail, state.saved_head = tail_of(network, arc), head_of(network, arc)
        network.journal[ledger.saved_arcs] = arc
        ledger.saved_arcs += 1


@kernel
def set_flow(network: Network, arc: int, flow: int) -> None:
    """Change a flow, and with it the totals, the excess at both ends and what each end offers next."""
    _save(network, arc)
    state, ledger, up, down = (
        network.arcs[arc],
        network.ledger,
        network.ends[2 * arc],
        network.ends[2 * arc + 1],
    )
    network.nodes[down.to].excess -= flow - state.flow
    network.nodes[up.to].excess += flow - state.flow
    up.room = down.room = start = 0
    for index in range(network.segments.shape[1]):
        segment = network.segments[arc, index]
        moved = min(max(flow, start), segment.upto) - min(max(state.flow, start), segment.upto)
        if moved:
            ledger.breach += moved * segment.breach_rate
            ledger.leftover += moved * segment.leftover_rate
            ledger.cost += moved * segment.cost_rate
            ledger.rise += moved * float(segment.slope)
        if start < flow <= segment.upto:
            down.room, down.slope = flow - max(start, state.least), -segment.slope
        if start <= flow < segment.upto:
            up.room, up.slope = min(segment.upto, state.most) - flow, segment.slope
        start = segment.upto
        if start > max(flow, state.flow) or start == state.limit:
            break
    state.flow = flow


@kernel
def relax(network: Network, arc: int) -> None:
    """Move an arc's flow the least that its bounds and the node prices allow."""
    state = network.arcs[arc]
    tension = network.nodes[head_of(network, arc)].price - network.nodes[tail_of(network, arc)].price
    lowest = highest = 0
    for index in range(network.segments.shape[1]):
        segment = network.segments[arc, index]
        if segment.slope > tension or highest == state.limit:
            break
        highest = segment.upto
        if segment.slope < tension:
            lowest = highest
    set_flow(network, arc, min(max(min(max(state.flow, lowest), highest), state.least), state.most))


@inlined
def _relist(network: Network, end: int, node: int) -> None:
    ends, nodes, flow = network.ends, network.nodes, network.arcs[end // 2].flow
    this, old = ends[end], ends[end ^ 1].to
    if old == node:
        return
    if this.previous == NOWHERE:
        nodes[old].first_end = this.next
    else:
        ends[this.previous].next = this.next
    if this.next != NOWHERE:
        ends[this.next].previous = this.previous
    this.previous, this.next = NOWHERE, nodes[node].first_end
    if this.next != NOWHERE:
        ends[this.next].previous = end
    nodes[node].first_end, ends[end ^ 1].to = end, node
    inflow = flow if end % 2 else -flow
    nodes[old].excess -= inflow
    nodes[node].excess += inflow


@kernel
def attach(network: Network, arc: int, tail: int, head: int, most: int) -> None:
    """Move an arc with its flow. `relax` it afterwards."""
    _save(network, arc)
    _relist(network, 2 * arc, tail)
    _relist(network, 2 * arc + 1, head)
    network.arcs[arc].most = most


@kernel
def checkpoint(network: Network) -> None:
    """Make the present, balanced state the one that `roll_back` returns to."""
    ledger, sink_price = network.ledger, network.nodes[len(network.nodes) - 1].price
    for index in range(ledger.saved_arcs):
        network.arcs[network.journal[index]].saved = False
    for index in range(len(network.nodes)):
        node = network.nodes[index]
        node.price = node.saved_price = node.price - sink_price
    ledger.saved_breach, ledger.saved_leftover, ledger.saved_cost = (
        ledger.breach,
        ledger.leftover,
        ledger.cost,
    )
    ledger.saved_arcs, ledger.rise = 0, 0.0


@kernel
def roll_back(network: Network) -> None:
    ledger = network.ledger
    for index in range(ledger.saved_arcs):
        arc = network.journal[index]
        state = network.arcs[arc]
        attach(network, arc, state.saved_tail, state.saved_head, state.saved_most)
        set_flow(network, arc, state.saved_flow)
        state.saved = False
    for index in range(len(network.nodes)):
        network.nodes[index].price = network.nodes[index].saved_price
    ledger.breach, ledger.leftover, ledger.cost = (
        ledger.saved_breach,
        ledger.saved_leftover,
        ledger.saved_cost,
    )
    ledger.work += 16 * ledger.saved_arcs
    ledger.saved_arcs, ledger.rise = 0, 0.0

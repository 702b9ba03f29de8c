"""The cheapest quantities where a flow cannot hold the rules: with volume, or with split orders.

This is the dual simplex method on the same arcs. Like the flow, it resumes from the last prices and stops
once its bound rules a plan out. Any prices and any basis are a valid start, so it is never rolled back.
"""

import math

from solver.kernels.basis import Basis
from solver.kernels.chance import scramble
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IMPOSSIBLE, NEVER, NOWHERE
from solver.quantities.network import Network, head_of, set_flow, tail_of

GRAM_NOISE, PRICE_NOISE, SMALLEST_PULL, ZERO = 1e-4, 1e-11, 1e-6, 1e-11
PIVOTS_BETWEEN_RESTARTS = 3000
WILD_PRICE = 2.0**54
"""Goods of almost one bulk can drive prices so high that money is lost in their rounding."""
_CANDIDATES, _PRICED_NODES, _CHANGED = 0, 1, 2


@inlined
def _room_of(network: Network, arc: int) -> int:
    """The node of the room that an arc's goods take up, or the sink."""
    ledger, head = network.ledger, head_of(network, arc)
    has_room = head < ledger.first_order_node - ledger.first_room_node
    return ledger.first_room_node + head if has_room else len(network.nodes) - 1


@inlined
def _tension(network: Network, basis: Basis, arc: int) -> float:
    rows, column = basis.rows, basis.columns[arc]
    across = rows[head_of(network, arc)].price - rows[tail_of(network, arc)].price
    return across + column.bulk * rows[_room_of(network, arc)].price + rows[column.order].price


@inlined
def _release(basis: Basis, position: int) -> None:
    basic = basis.basics[position]
    if basic.arc != NOWHERE:
        basis.columns[basic.arc].position = NOWHERE
    basic.arc, basic.low, basic.high = NOWHERE, 0.0, 0.0


@inlined
def _restart(network: Network, basis: Basis) -> None:
    """Forget the basis, and its rounding errors with it. The prices stay."""
    network.ledger.pivots = 0
    for position in range(len(basis.basics)):
        _release(basis, position)
        for other in range(len(basis.basics)):
            basis.inverse[position, other] = position == other


@inlined
def forget_prices(network: Network, basis: Basis) -> None:
    """Have the next solve start from nothing."""
    network.ledger.pivots = NEVER
    for node in range(len(basis.basics)):
        basis.rows[node].price = 0.0


@inlined
def _bound_basic(network: Network, basis: Basis, position: int) -> bool:
    """Hold a basic arc to its segment. False if the arc is no longer the one that entered."""
    basic = basis.basics[position]
    arc, segment = network.arcs[basic.arc], network.segments[basic.arc, basic.segment]
    start = network.segments[basic.arc, basic.segment - 1].upto if basic.segment else 0
    basic.low, basic.high = max(start, arc.least), min(segment.upto, arc.most)
    unmoved = basic.tail == tail_of(network, basic.arc) and basic.head == head_of(network, basic.arc)
    return unmoved and basic.low <= basic.high and basic.slope == segment.slope


@inlined
def _follow_prices(network: Network, basis: Basis) -> None:
    """Move each arc outside the basis to where the prices want it."""
    noise = 0.5
    for node in range(len(basis.basics)):
        noise = max(noise, PRICE_NOISE * abs(basis.rows[node].price))
        if basis.basics[node].arc != NOWHERE and not _bound_basic(network, basis, node):
            _release(basis, node)
    for arc in range(len(network.arcs)):
        if basis.columns[arc].position == NOWHERE:
            tension, up, down = (
                _tension(network, basis, arc),
                network.ends[2 * arc],
                network.ends[2 * arc + 1],
            )
            while up.room > 0 and up.slope < tension - noise:
                set_flow(network, arc, network.arcs[arc].flow + up.room)
            while down.room > 0 and down.slope < -tension - noise:
                set_flow(network, arc, network.arcs[arc].flow - down.room)


@inlined
def _solve_basics(network: Network, basis: Basis) -> float:
    """Give the basis the values that balance every row, and return the dual bound."""
    rows, basics, bound = basis.rows, basis.basics, network.ledger.rise
    for node in range(len(basics)):
        rows[node].excess = network.nodes[node].excess + rows[node].fraction
        basics[node].value = 0 if basics[node].arc == NOWHERE else network.arcs[basics[node].arc].flow
    for arc in range(len(network.arcs)):
        column, flow = basis.columns[arc], network.arcs[arc].flow
        room, order = rows[_room_of(network, arc)], rows[column.order]
        room.excess = room.excess + column.bulk * flow
        order.excess = order.excess + flow
    for node in range(len(basics)):
        excess = rows[node].excess
        if excess != 0:
            bound -= rows[node].price * excess
            network.ledger.work += len(basics) // 8
            for position in range(len(basics)):
                basic = basics[position]
                basic.value -= basis.inverse[node, position] * excess
    network.ledger.work += 2 * len(network.arcs)
    return bound


@inlined
def _farthest_out(basis: Basis) -> int:
    worst, farthest = NOWHERE, GRAM_NOISE
    for position in range(len(basis.basics)):
        basic = basis.basics[position]
        out = max(basic.low - basic.value, basic.value - basic.high)
        if out > farthest:
            worst, farthest = position, out
    return worst


@inlined
def _consider(network: Network, basis: Basis, arc: int, count: int) -> int:
    """List an arc if moving it would help the row in hand."""
    rows, column = basis.rows, basis.columns[arc]
    network.ledger.work += 1
    if column.seen == network.ledger.searches or column.position != NOWHERE:
        return count
    column.seen = network.ledger.searches
    column.pull = rows[head_of(network, arc)].weight - rows[tail_of(network, arc)].weight
    column.pull += column.bulk * rows[_room_of(network, arc)].weight + rows[column.order].weight
    if abs(column.pull) < SMALLEST_PULL or network.ends[2 * arc + (column.pull < 0)].room <= 0:
        return count
    column.tension, basis.lists[_CANDIDATES, count] = _tension(network, basis, arc), arc
    return count + 1


@inlined
def _list_candidates(network: Network, basis: Basis, position: int) -> tuple[int, int]:
    """Counts of the nodes whose prices a pivot moves, and of the arcs that could enter."""
    ledger, rows, nodes, arcs = network.ledger, basis.rows, 0, 0
    sign = 1.0 if basis.basics[position].value > 0 else -1.0
    for node in range(len(basis.basics)):
        weight = sign * basis.inverse[node, position]
        rows[node].weight = weight if abs(weight) > ZERO else 0.0
        basis.lists[_PRICED_NODES, nodes] = node
        nodes += abs(weight) > ZERO
    ledger.searches += 1
    for index in range(nodes):
        node = basis.lists[_PRICED_NODES, index]
        is_room = ledger.first_room_node <= node < ledger.first_order_node
        for listed_at in range(node - is_room * ledger.first_room_node, node + 1, ledger.first_room_node):
            end = network.nodes[listed_at].first_end
            while end != NOWHERE:
                arcs, end = _consider(network, basis, end // 2, arcs), network.ends[end].next
        visit = rows[node].first_visit
        while visit != NOWHERE:
            arcs, visit = _consider(network, basis, visit, arcs), basis.columns[visit].next_visit
    return nodes, arcs


@inlined
def _next_to_move(
    network: Network, basis: Basis, count: int, step: float, shuffle: bool
) -> tuple[int, float]:
    """The arc that the moving prices reach first, and their step by then. Ties go to the roomiest."""
    chosen, nearest, merit = NOWHERE, IMPOSSIBLE, 0.0
    for index in range(count):
        arc = basis.lists[_CANDIDATES, index]
        column = basis.columns[arc]
        end = network.ends[2 * arc + (column.pull < 0)]
        if end.room > 0:
            reach = max(step, ((end.slope if column.pull > 0 else -end.slope) - column.tension) / column.pull)
            room = abs(column.pull) * (scramble(arc + column.seen) & 1023 if shuffle else end.room)
            if reach < nearest - 0.25 or (reach < nearest + 0.25 and room > merit):
                chosen, nearest, merit = arc, reach, room
    network.ledger.work += count // 2
    return chosen, nearest


@inlined
def _move(network: Network, basis: Basis, arc: int, grams: float) -> int:
    """Let the basis make up for a move of an arc. Lists the positions that change, and counts them."""
    inverse, column, scratch, count = basis.inverse, basis.columns[arc], len(network.nodes), 0
    tail, head, room = tail_of(network, arc), head_of(network, arc), _room_of(network, arc)
    for position in range(len(basis.basics)):
        change = inverse[head, position] - inverse[tail, position]
        change += column.bulk * inverse[room, position] + inverse[column.order, position]
        if abs(change) > ZERO:
            inverse[scratch, position], basis.lists[_CHANGED, count] = change, position
            basis.basics[position].value -= change * grams
            count += 1
    network.ledger.work += len(basis.basics) // 2
    return count


@inlined
def _enter(
    network: Network, basis: Basis, arc: int, grams: float, position: int, nodes: int, changed: int
) -> None:
    inverse, scratch, basic = basis.inverse, len(network.nodes), basis.basics[position]
    for index in range(nodes):
        node = basis.lists[_PRICED_NODES, index]
        factor = inverse[node, position] / inverse[scratch, position]
        for other in range(changed):
            at = basis.lists[_CHANGED, other]
            inverse[node, at] -= factor * inverse[scratch, at]
        inverse[node, position] = factor
    network.ledger.work += nodes * changed // 4
    flow, basic.segment = network.arcs[arc].flow, 0
    while network.segments[arc, basic.segment].upto < flow + (grams > 0):
        basic.segment += 1
    basic.arc, basic.tail, basic.head = arc, tail_of(network, arc), head_of(network, arc)
    basic.value, basic.slope = flow + grams, network.segments[arc, basic.segment].slope
    basis.columns[arc].position = position
    _bound_basic(network, basis, position)


@inlined
def _pivot(network: Network, basis: Basis, position: int, shuffle: bool) -> float:
    """Bring a position within its bounds. Returns the rise in the dual bound, or IMPOSSIBLE."""
    basic = basis.basics[position]
    if basic.arc != NOWHERE:
        edge = basic.low if basic.value < basic.low else basic.high
        set_flow(network, basic.arc, round(edge))
        basic.value -= edge
        _release(basis, position)
    nodes, candidates = _list_candidates(network, basis, position)
    step = rise = 0.0
    while True:
        arc, reach = _next_to_move(network, basis, candidates, step, shuffle)
        if arc == NOWHERE:
            return IMPOSSIBLE
        pull, missing = basis.columns[arc].pull, abs(basic.value)
        rise, step = rise + (reach - step) * missing, reach
        room = network.ends[2 * arc + (pull < 0)].room
        enters = room * abs(pull) > missing - GRAM_NOISE
        grams = missing / pull if enters else math.copysign(room, pull)
        changed = _move(network, basis, arc, grams)
        if enters:
            break
        set_flow(network, arc, network.arcs[arc].flow + round(grams))
    _enter(network, basis, arc, grams, position, nodes, changed)
    for index in range(nodes):
        row = basis.rows[basis.lists[_PRICED_NODES, index]]
        row.price += step * row.weight
    network.ledger.pivots += 1
    network.ledger.work += len(basis.basics)
    return rise


@inlined
def _report(network: Network, basis: Basis) -> None:
    """Flows round down to the gram, which breaks no limit. A wave's price is what a further gram earns."""
    ledger, rows = network.ledger, basis.rows
    for position in range(len(basis.basics)):
        basic = basis.basics[position]
        flow = int(basic.value + 2 * GRAM_NOISE)
        if basic.arc != NOWHERE and flow != network.arcs[basic.arc].flow:
            set_flow(network, basic.arc, flow)
    for node in range(len(basis.basics)):
        worth, end = -IMPOSSIBLE, network.nodes[node].first_end
        while end != NOWHERE and ledger.first_wave_node <= node < ledger.first_room_node:
            if network.ends[end].room > 0:
                tension = _tension(network, basis, end // 2)
                worth = max(worth, (-tension if end % 2 else tension) - network.ends[end].slope)
            end = network.ends[end].next
        price = rows[node].price + (0 if worth == -IMPOSSIBLE else min(worth, 0))
        network.nodes[node].price = round(min(max(price, -WILD_PRICE), WILD_PRICE))


@kernel
def dual_simplex(network: Network, basis: Basis, ceiling: float) -> bool:
    """As `min_cost_flow.balance`."""
    patience = 4 * len(basis.basics) + 20
    for node in range(len(basis.basics)):
        if not abs(basis.rows[node].price) < WILD_PRICE:
            forget_prices(network, basis)
    for attempt in range(3):
        if attempt or network.ledger.pivots > max(PIVOTS_BETWEEN_RESTARTS, patience):
            _restart(network, basis)
        _follow_prices(network, basis)
        bound = _solve_basics(network, basis)
        for pivot in range(10 * patience):
            position = _farthest_out(basis)
            if bound > ceiling:
                return False
            if position == NOWHERE:
                _report(network, basis)
                return True
            # Ties could go round in a circle, which chance breaks.
            rise = _pivot(network, basis, position, pivot > patience)
            if rise == IMPOSSIBLE:
                return False
            bound += rise
    return False

"""Minimum-cost flow by successive shortest paths, resumed from the prices of the last solution."""

from solver.kernels.compiler import entry, inlined, kernel
from solver.kernels.records import Records
from solver.kernels.state import IMPOSSIBLE, NOWHERE
from solver.quantities.network import Label, Network, checkpoint, relax, set_flow


@inlined
def _push(heap: Records[Label], size: int, distance: int, node: int) -> int:
    place = size
    while place and heap[(place - 1) // 2].distance > distance:
        heap[place] = heap[(place - 1) // 2]
        place = (place - 1) // 2
    heap[place].distance, heap[place].node = distance, node
    return size + 1


@inlined
def _pop(heap: Records[Label], size: int) -> int:
    size, place, child = size - 1, 0, 1
    while child < size:
        child += child + 1 < size and heap[child + 1].distance < heap[child].distance
        if heap[child].distance >= heap[size].distance:
            break
        heap[place] = heap[child]
        place, child = child, 2 * child + 1
    heap[place] = heap[size]
    return size


@inlined
def _nearest_opposite(network: Network, source: int, sign: int) -> tuple[int, int]:
    """Dijkstra from a node with excess, or backwards from one with a deficit, to the nearest opposite.

    The sink always counts as one: its own excess clears with the rest, and every trip lies beyond it.
    Returns that node, or NOWHERE, and how many nodes were settled on the way.
    """
    nodes, ends, heap, ledger = network.nodes, network.ends, network.heap, network.ledger
    ledger.searches += 1
    stamp, flip = ledger.searches, int(sign < 0)
    nodes[source].distance, nodes[source].labelled = 0, stamp
    size, settled, found, nearest, scanned = _push(heap, 0, 0, source), 0, NOWHERE, 2**62, 0
    while size and heap[0].distance < nearest:
        distance, index = heap[0].distance, heap[0].node
        size = _pop(heap, size)
        if distance > nodes[index].distance:
            continue
        network.settled[settled] = index
        settled += 1
        end, base = nodes[index].first_end, distance + sign * nodes[index].price
        while end != NOWHERE and nearest > distance:
            scanned += 1
            step, to = ends[end ^ flip], ends[end].to
            if step.room > 0:
                other = nodes[to]
                reach = base + step.slope - sign * other.price
                if reach < nearest and (other.labelled != stamp or reach < other.distance):
                    other.distance, other.labelled, other.via = reach, stamp, end
                    if sign * other.excess < 0 or to == len(nodes) - 1:
                        found, nearest = to, reach
                    else:
                        size = _push(heap, size, reach, to)
            end = ends[end].next
    ledger.work += scanned + 8 * settled + 32
    return found, settled


@inlined
def _augment(network: Network, source: int, target: int, sign: int) -> None:
    nodes, ends, flip = network.nodes, network.ends, int(sign < 0)
    grams, index = sign * nodes[source].excess, target
    if target != len(nodes) - 1:
        grams = min(grams, -sign * nodes[target].excess)
    while index != source:
        grams = min(grams, ends[nodes[index].via ^ flip].room)
        index = ends[nodes[index].via ^ 1].to
    index = target
    while index != source:
        end = nodes[index].via ^ flip
        set_flow(network, end // 2, network.arcs[end // 2].flow + (-grams if end % 2 else grams))
        index = ends[nodes[index].via ^ 1].to


@kernel
def balance(network: Network, ceiling: float) -> bool:
    """Clear every excess at least cost.

    False if that cannot be done, or once the dual bound shows that `ledger.rise` would pass `ceiling`.
    """
    nodes = network.nodes
    bound = network.ledger.rise
    for index in range(len(nodes)):
        bound -= float(nodes[index].price) * nodes[index].excess
    for source in range(len(nodes)):
        while nodes[source].excess:
            if bound > ceiling:
                return False
            sign = 1 if nodes[source].excess > 0 else -1
            target, settled = _nearest_opposite(network, source, sign)
            if target == NOWHERE:
                return False
            for index in range(settled):
                node = nodes[network.settled[index]]
                gap = nodes[target].distance - node.distance
                node.price -= sign * gap
                bound += float(gap) * sign * node.excess
            _augment(network, source, target, sign)
    return True


@entry
def optimise(network: Network, solve: bool) -> bool:
    """Solve a network whose bounds or segments were changed from outside."""
    for arc in range(len(network.arcs)):
        relax(network, arc)
    solved = solve and balance(network, IMPOSSIBLE)
    checkpoint(network)
    return solved

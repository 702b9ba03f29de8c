"""Branch and bound on the flow, for the two rules it cannot hold: whole packs, and no empty stop."""

from solver.kernels.compiler import inlined, kernel
from solver.kernels.records import Records
from solver.kernels.state import IMPOSSIBLE, NOWHERE, Customer
from solver.quantities.cheapest import rebalance, rebalance_fully
from solver.quantities.network import Goods, Network, Verdict, attach, head_of, relax, tail_of

GRAM_TOLERANCE = 0.01
_SOUND, _HOPELESS = -1, -2


@inlined
def ranks_before(one: tuple[float, float, float], other: tuple[float, float, float]) -> bool:
    """Compare breach, then leftover, then cost."""
    if abs(one[0] - other[0]) > GRAM_TOLERANCE:
        return one[0] < other[0]
    if abs(one[1] - other[1]) > GRAM_TOLERANCE:
        return one[1] < other[1]
    return one[2] < other[2] - 1e-10 * abs(other[2])


@inlined
def _flaw(network: Network, customers: Records[Customer]) -> int:
    """A line to branch on: one that could feed an empty stop, or the heaviest opened pack."""
    arcs, flaw, heaviest = network.arcs, _SOUND, 1
    for index in range(len(customers)):
        customer, fed, feeder = customers[index], False, _HOPELESS
        for line in range(customer.first_line, customer.end_line):
            arc = arcs[line]
            fed = fed or arc.flow > 0
            if arc.most and (feeder == _HOPELESS or arc.pack < arcs[feeder].pack):
                feeder = line
            if arc.pack > heaviest and arc.flow % arc.pack:
                flaw, heaviest = line, arc.pack
        if not fed and customer.truck != NOWHERE:
            return feeder
    network.ledger.work += len(arcs)
    return flaw


@kernel
def _restrict(goods: Goods, arc: int, least: int, most: int, solve: bool) -> tuple[float, float, float]:
    network = goods.network
    attach(network, arc, tail_of(network, arc), head_of(network, arc), most)
    network.arcs[arc].least = least
    relax(network, arc)
    if solve and rebalance(goods, IMPOSSIBLE):
        return network.ledger.breach, network.ledger.leftover, network.ledger.cost
    return IMPOSSIBLE, 0.0, 0.0


@kernel
def round_packs(goods: Goods, customers: Records[Customer], effort: int, verdict: Verdict) -> bool:
    """Find the best sound allocation within `effort` backtracks, and say whether it is proven best.

    Its flows go to `Arc.whole` and its score to `verdict`, IMPOSSIBLE if none was found. The network
    ends as it began: at the optimum that ignores both rules.
    """
    network, ledger = goods.network, goods.network.ledger
    best, score = (IMPOSSIBLE, 0.0, 0.0), (ledger.breach, ledger.leftover, ledger.cost)
    root, depth, complete = score, 0, True
    while True:
        line = _flaw(network, customers) if ranks_before(score, best) else _HOPELESS
        if line == _SOUND:
            best = score
            for index in range(len(network.arcs)):
                network.arcs[index].whole = network.arcs[index].flow
        if line >= 0 and depth < len(goods.branches):
            arc, branch = network.arcs[line], goods.branches[depth]
            depth += 1
            down, up = arc.flow - arc.flow % arc.pack, arc.flow - arc.flow % arc.pack + arc.pack
            branch.arc, branch.least, branch.most, branch.exhausted = line, arc.least, arc.most, False
            lower = _restrict(goods, line, branch.least, down, True)
            score = _restrict(goods, line, up, branch.most, True)
            branch.other_least, branch.other_most = branch.least, down
            if (down and ranks_before(lower, score)) or score[0] == IMPOSSIBLE:
                score = _restrict(goods, line, branch.least, down, True)
                branch.other_least, branch.other_most = up, branch.most
            continue
        effort -= 1
        complete = complete and line < 0
        finished = effort < 0 or not ranks_before(root, best)
        while depth and (finished or goods.branches[depth - 1].exhausted):
            depth -= 1
            branch = goods.branches[depth]
            _restrict(goods, branch.arc, branch.least, branch.most, False)
            if not depth:
                rebalance_fully(goods)
        if not depth:
            break
        branch = goods.branches[depth - 1]
        branch.exhausted = True
        score = _restrict(goods, branch.arc, branch.other_least, branch.other_most, True)
    verdict.breach, verdict.leftover, verdict.cost = best
    return (complete and effort >= 0) or not ranks_before(root, best)

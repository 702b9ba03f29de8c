"""The cheapest quantities for the trips as they are joined up, by the method that the day's rules need."""

from solver.kernels.compiler import entry, inlined
from solver.kernels.state import IMPOSSIBLE
from solver.quantities.dual_simplex import dual_simplex, forget_prices
from solver.quantities.min_cost_flow import balance
from solver.quantities.network import Goods, checkpoint, relax

ATTEMPTS = 3


@inlined
def rebalance(goods: Goods, ceiling: float) -> bool:
    """False if there are no such quantities, or once it is clear that `ledger.rise` would pass `ceiling`."""
    if goods.network.ledger.has_side_rows:
        return dual_simplex(goods.network, goods.basis, ceiling)
    return balance(goods.network, ceiling)


@inlined
def rebalance_fully(goods: Goods) -> None:
    """Where no line is forced to take goods. There is then a solution, so only rounding can hide it."""
    for _ in range(ATTEMPTS):
        if rebalance(goods, IMPOSSIBLE):
            return
        forget_prices(goods.network, goods.basis)


@entry
def optimise_goods(goods: Goods) -> None:
    """Solve again after bounds or segments were changed from outside."""
    for arc in range(len(goods.network.arcs)):
        relax(goods.network, arc)
    rebalance_fully(goods)
    checkpoint(goods.network)

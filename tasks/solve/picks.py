"""Which pallet each kg comes from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from schemas.day import Balance
from solver.problem import Ints, Lines, Supply
from solver.solution import Trip
from tasks.solve.problem import stock_of

UNDATED_LAST = "9999"


class Pick(NamedTuple):
    """Rows of `Balance.lines` and `Balance.pallets`, and what the one takes from the other."""

    line: int
    pallet: int
    grams: int


def stock_after(balance: Balance, picks: Iterable[Pick]) -> Supply:
    stock = stock_of(balance)
    for pick in picks:
        stock.grams[pick.pallet] -= pick.grams
    return stock


def pick_pallets(
    balance: Balance, stock: Supply, lines: Lines, trips: Iterable[Trip], delivered: Ints
) -> list[Pick]:
    """Load the trips in order of departure.

    Whatever is ready for one trip is ready for all later ones, so no choice here can leave them short.
    """
    dock = _Dock(balance, stock)
    lines_of: defaultdict[int, list[int]] = defaultdict(list)
    for line in np.flatnonzero(delivered).tolist():
        lines_of[int(lines.customer[line])].append(line)

    picks = []
    for trip in sorted(trips, key=lambda trip: (trip.departs, trip.truck)):
        wanted: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for customer in reversed(trip.stops):
            for line in lines_of[customer]:
                wanted[int(lines.product[line])][line] = int(delivered[line])
        for product, amounts in wanted.items():
            on_board = dict(dock.load(product, sum(amounts.values()), trip.departs))
            opened: set[int] = set()
            for line, amount in amounts.items():
                picks += [Pick(line, *taken) for taken in _take(on_board, amount, opened)]
    return picks


class _Dock:
    def __init__(self, balance: Balance, stock: Supply) -> None:
        self._ready: list[int] = stock.ready.tolist()
        self._left = dict(enumerate(stock.grams.tolist()))
        self._opened = set(np.flatnonzero(stock.grams < stock_of(balance).grams).tolist())
        self._by_expiry: defaultdict[int, dict[str, list[int]]] = defaultdict(dict)
        expiry = [date or UNDATED_LAST for date in balance.pallets["best_before"]]
        for pallet in sorted(self._left, key=lambda pallet: (expiry[pallet], self._ready[pallet])):
            self._by_expiry[int(stock.product[pallet])].setdefault(expiry[pallet], []).append(pallet)

    def load(self, product: int, amount: int, departs: int) -> Iterator[tuple[int, int]]:
        for pallets in self._by_expiry[product].values():
            ready = {p: self._left[p] for p in pallets if self._left[p] and self._ready[p] <= departs}
            for pallet, taken in _take(ready, amount, self._opened):
                self._left[pallet] -= taken
                amount -= taken
                yield pallet, taken
            if not amount:
                return


def _take(left: dict[int, int], amount: int, opened: set[int]) -> list[tuple[int, int]]:
    """Take up to `amount` out of `left`, splitting few pallets.

    Those that fit go whole, largest first. The rest comes from one that is already split, if there is one.
    """
    taken = []
    for pallet in sorted(left, key=lambda pallet: -left[pallet]):
        if left[pallet] <= amount:
            amount -= left[pallet]
            taken.append((pallet, left.pop(pallet)))
    if amount and left:
        pallet = min(left, key=lambda pallet: (pallet not in opened, left[pallet]))
        left[pallet] -= amount
        opened.add(pallet)
        taken.append((pallet, amount))
    return taken

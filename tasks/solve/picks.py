"""Which pallet each kg comes from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from schemas.day import Balance
from solver.problem import Ints, Lines, Supply
from solver.solution import Trip
from tasks.solve.problem import stock_of


class Pick(NamedTuple):
    """Grams that one trip takes from a row of `Balance.pallets` for a row of `Balance.lines`."""

    line: int
    pallet: int
    grams: int
    trip: int


def stock_after(balance: Balance, picks: Iterable[Pick]) -> Supply:
    """Return what is left on each pallet after these picks."""
    stock = stock_of(balance)
    for pick in picks:
        stock.grams[pick.pallet] -= pick.grams
    # A pallet may be held after part of it has left.
    return stock._replace(grams=stock.grams.clip(min=0))


def pick_pallets(
    balance: Balance, stock: Supply, life_left: Ints, lines: Lines, trips: Sequence[Trip], delivered: Ints
) -> list[Pick]:
    """Choose the pallets that each trip is loaded from. `life_left` is by pallet.

    Trips are loaded in order of time. Whatever is ready for one is ready for all later ones, and each takes
    the oldest that it may, so no choice here can leave them short.
    """
    dock, needs = _Dock(balance, stock, life_left), balance.lines["min_shelf_days"].tolist()
    lines_of: defaultdict[int, list[int]] = defaultdict(list)
    for line in np.flatnonzero(delivered).tolist():
        lines_of[int(lines.customer[line])].append(line)

    picks = []
    for number, trip in sorted(enumerate(trips), key=lambda entry: (entry[1].draws_at, entry[1].truck)):
        wanted: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        parts = dict(trip.split_loads)
        for customer in reversed(trip.stops):
            for line in lines_of[customer]:
                wanted[int(lines.product[line]), needs[line]][line] = parts.get(line, int(delivered[line]))
        for (product, need), amounts in wanted.items():
            on_board = dict(dock.load(product, need, sum(amounts.values()), trip.draws_at))
            opened: set[int] = set()
            for line, amount in amounts.items():
                picks += [Pick(line, *taken, number) for taken in _take(on_board, amount, opened)]
    return picks


class _Dock:
    """The pallets on the dock, from which trips are loaded oldest first."""

    def __init__(self, balance: Balance, stock: Supply, life_left: Ints) -> None:
        self._ready: list[int] = stock.ready.tolist()
        self._left = dict(enumerate(stock.grams.tolist()))
        self._opened = set(np.flatnonzero(stock.grams < stock_of(balance).grams).tolist())
        self._by_life: defaultdict[int, dict[int, list[int]]] = defaultdict(dict)
        for pallet in np.lexsort((stock.ready, life_left)).tolist():
            self._by_life[int(stock.product[pallet])].setdefault(int(life_left[pallet]), []).append(pallet)

    def load(self, product: int, life_needed: int, amount: int, time: int) -> Iterator[tuple[int, int]]:
        for life, pallets in self._by_life[product].items():
            if not amount:
                return
            ready = {p: self._left[p] for p in pallets if self._left[p] and self._ready[p] <= time}
            for pallet, taken in _take(ready if life >= life_needed else {}, amount, self._opened):
                self._left[pallet] -= taken
                amount -= taken
                yield pallet, taken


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

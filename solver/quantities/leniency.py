"""Letting a search pass through breach and leftover, by giving them a price for a while."""

import numpy as np

from solver.problem import Floats
from solver.quantities.arcs import RATES, grams_on_segments
from solver.quantities.cheapest import optimise_goods
from solver.quantities.network import DEAREST_SLOPE, Goods

BREACH_MARKUP = 12
"""A gram of breach costs so many grams at the dearest price of truck space."""
LEFTOVER_SHARE, INSISTENT_LEFTOVER_SHARE = 0.07, 0.2
"""Of the price of breach."""
INSISTENCE, MOST_INSISTENCE = 1.1, 10


class Leniency:
    def __init__(self, goods: Goods) -> None:
        segments, unit = goods.network.segments, goods.network.ledger.unit
        is_ranked = (segments["breach_rate"] != 0) | (segments["leftover_rate"] != 0)
        self._goods, self._arcs = goods, np.flatnonzero(is_ranked.any(axis=1))
        self._strict = {name: segments[name][self._arcs] for name in (*RATES, "slope")}
        self._strict_levels = goods.level_slopes[-2:].copy(), goods.level_prices[-2:].copy()
        self._waived = np.zeros(2)
        self._markups = np.ones((len(self._arcs), 1))
        self.is_on = False
        self.price = min(BREACH_MARKUP * float(goods.level_prices[-3]), 16 * DEAREST_SLOPE * unit)
        """Of a gram of breach."""

    def switch(self, *, on: bool) -> None:
        self._markups[:], self.is_on = 1, on
        self._reprice(LEFTOVER_SHARE)

    def insist(self) -> None:
        """Raise the price of the lines now in breach, so that those that are hard to serve come first."""
        network = self._goods.network
        upto, flow = network.segments["upto"][self._arcs], network.arcs["flow"][self._arcs, None]
        is_short = ((self._strict["breach_rate"] < 0) & (flow < upto)).any(axis=1)
        self._markups[is_short] = np.minimum(INSISTENCE * self._markups[is_short], MOST_INSISTENCE)
        self._reprice(INSISTENT_LEFTOVER_SHARE)

    def _reprice(self, leftover_share: float) -> None:
        goods, ledger, new = self._goods, self._goods.network.ledger, dict(self._strict)
        goods.level_slopes[-2:], goods.level_prices[-2:] = self._strict_levels
        if self.is_on:
            cost = new["cost_rate"] + self.price * (
                self._markups * new["breach_rate"] + leftover_share * new["leftover_rate"]
            )
            new |= {"cost_rate": cost, "slope": np.rint(cost / ledger.unit)}
            new["breach_rate"] = new["leftover_rate"] = np.zeros_like(cost)
            prices = np.maximum([leftover_share * self.price, self.price], goods.level_prices[-3])
            goods.level_prices[-2:] = prices
            goods.level_slopes[-2:] = np.maximum(prices / ledger.unit * 0.999, 1)
        self._rebook(new, waive=self.is_on)
        optimise_goods(goods)

    def _rebook(self, new: dict[str, Floats], *, waive: bool) -> None:
        """Change the rates, and bring the ledger's totals in line with them."""
        network, arcs = self._goods.network, self._arcs
        segments, ledger = network.segments, network.ledger
        grams = grams_on_segments(segments["upto"][arcs], network.arcs["flow"][arcs])
        change = np.array([(grams * (new[rate] - segments[rate][arcs])).sum() for rate in RATES])
        # With no rates the two totals stand still, and they do so at 0 so that the search sees no trouble.
        totals = self._waived + change[:2] + (ledger.breach, ledger.leftover)
        self._waived = totals * waive
        ledger.breach, ledger.leftover = totals - self._waived
        ledger.cost += change[2]
        for name, values in new.items():
            segments[name][arcs] = values

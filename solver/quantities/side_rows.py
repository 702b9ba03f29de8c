"""Room and split orders, for the steps that settle whole packs and fair shares."""

import numpy as np

from solver.kernels.records import table
from solver.problem import Floats, Ints
from solver.quantities.arcs import SEGMENTS, build_network, heads_of, tails_of
from solver.quantities.min_cost_flow import optimise
from solver.quantities.network import Goods, Segment

ROOM_NOISE = 2e-3
"""In units of room, each as large as an average gram."""


class SideRows:
    """Each array is by arc. An arc that counts in no room or order names the sink."""

    def __init__(self, goods: Goods) -> None:
        network, ledger = goods.network, goods.network.ledger
        self._network, self._lines, self.sink = network, len(goods.lines), len(network.nodes) - 1
        self.exist, self.rooms = (
            bool(ledger.has_side_rows),
            np.arange(ledger.first_room_node, ledger.first_order_node),
        )
        self.orders = np.arange(ledger.first_order_node, self.sink)
        self._tails, self._heads = tails_of(network), heads_of(network)
        self.room = np.where(self._heads < len(self.rooms), self._heads + ledger.first_room_node, self.sink)
        self.bulk: Floats = goods.basis.columns["bulk"] if self.exist else np.zeros(len(network.arcs))
        self.order: Ints = (
            goods.basis.columns["order"] if self.exist else np.full(len(network.arcs), self.sink)
        )
        self.prices = goods.basis.rows["price"] if self.exist else network.nodes["price"]
        self._supply = network.nodes["excess"] - self._inflow(network.arcs["flow"])
        self._fraction = goods.basis.rows["fraction"] if self.exist else 0.0

    def _inflow(self, flow: Ints) -> Ints:
        inflow = np.bincount(self._heads, flow, self.sink + 1) - np.bincount(self._tails, flow, self.sink + 1)
        return inflow.astype(np.int64)

    def excess(self, flow: Ints) -> Floats:
        """By node, what comes in less what goes out."""
        beside = np.bincount(self.room, self.bulk * flow, self.sink + 1) + np.bincount(
            self.order, flow, self.sink + 1
        )
        beside[self.sink] = 0
        return np.asarray(self._supply + self._inflow(flow) + beside + self._fraction)

    def spare_room(self, flow: Ints) -> Floats:
        """By trip."""
        full = flow.copy()
        full[self._lines + self.rooms] = self._network.arcs["most"][self._lines + self.rooms]
        return -self.excess(full)[self.rooms]

    def completed(self, flow: Ints) -> Ints | None:
        """The flow that its lines' grams imply, whatever was rounded. None if they break a limit."""
        if not self.exist:
            return None if self.excess(flow).any() else flow
        network, ledger = self._network, self._network.ledger
        whole = np.append(flow[: self._lines], np.zeros(len(flow) - self._lines, np.int64))
        excess = np.ceil(self.excess(whole)[:-1] - ROOM_NOISE).astype(np.int64)
        whole[self._lines : ledger.first_step_down] = excess
        waves = np.arange(ledger.first_wave_node, ledger.first_room_node)
        arcs = np.append(self._lines + waves, np.arange(ledger.first_step_down, len(flow)))
        waiting = build_network(
            excess * np.isin(np.arange(self.sink), waves),
            self._tails[arcs],
            self._heads[arcs],
            table(Segment, len(arcs), SEGMENTS, upto=network.arcs["limit"][arcs, None]),
        )
        balanced = optimise(waiting, True)
        whole[arcs] = waiting.arcs["flow"]
        return whole if balanced and (whole <= network.arcs["most"]).all() else None

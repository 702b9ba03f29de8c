"""Whole packs by an integer program over those segments of the flow that are cheap to change."""

import math
import time

import highspy
import numpy as np
from numpy.typing import NDArray

from solver.problem import GRAMS_PER_KG, Floats, Ints
from solver.quantities.arcs import heads_of, segment_starts, tails_of
from solver.quantities.network import LEFTOVER_SLOPE, Goods
from solver.quantities.side_rows import SideRows
from solver.quantities.turns import UNFAIR_SLOPE

FEWEST_SEGMENTS = 200
GRAM_NOISE, NEARBY_GRAMS = 1e-3, 4
NODE_LIMIT = 100
NODE_LIMIT_WORK = 300_000
"""Small programs get as many more nodes as keep nodes times variables within this."""


def _rates_by_rank(goods: Goods) -> list[Floats]:
    """By arc and segment: the breach of each priority from the highest, then leftover, then cost."""
    segments, weights = goods.network.segments, np.zeros((len(goods.network.arcs), 1))
    weights[goods.lines["priced_at"], 0] = goods.lines["weight"]
    levels = np.unique(goods.lines["weight"])[::-1]
    breaches = [segments["breach_rate"] * (weights == level) / level for level in levels]
    return [*breaches, segments["leftover_rate"], segments["cost_rate"]]


class PackProgram:
    """`goods` holds the optimum that opens packs, and `stop_of` each served line's customer, or -1.

    Costs within `tolerance` of the best count as the best.
    """

    def __init__(self, goods: Goods, stop_of: Ints, tolerance: float) -> None:
        network, self._side = goods.network, SideRows(goods)
        self._network, self._stop_of, self._tolerance = network, stop_of, tolerance
        self._ranks = _rates_by_rank(goods)
        self._tails, self._heads = tails_of(network), heads_of(network)
        upto, side, prices = network.segments["upto"], self._side, self._side.prices
        self._start = segment_starts(upto)
        self._length = np.maximum(np.minimum(upto, network.arcs["most"][:, None]) - self._start, 0)
        self._relaxed = self._on_segments(network.arcs["flow"])
        tension = prices[self._heads] - prices[self._tails]
        if side.exist:
            tension += side.bulk * prices[side.room] + prices[side.order]
        self._reduced = (network.segments["slope"] - tension[:, None]).astype(float)
        self._regret = np.abs(self._reduced) * network.arcs["pack"][:, None]
        """The least that moving one pack on a segment adds to the relaxed optimum."""
        if side.exist:
            # No packs fill a trip just as opened ones did, and rounding leaves an opened pack some regret.
            self._regret[len(stop_of) + np.r_[: network.ledger.first_wave_node, side.rooms, side.orders]] = 0
            self._regret[self._relaxed % network.arcs["pack"][:, None] > 0] = 0

    def _on_segments(self, flow: Ints) -> Ints:
        grams: Ints = np.clip(flow[:, None] - self._start, 0, self._length)
        return grams

    def _excess(self, flow: Ints) -> tuple[float, ...]:
        """Each rank above the relaxed optimum."""
        moved = self._on_segments(flow) - self._relaxed
        *grams, cost = (float((rates * moved).sum()) for rates in self._ranks)
        return *(round(amount, 2) for amount in grams), cost

    def improve(self, whole: Ints | None, deadline: float, *, prove: bool) -> Ints | None:
        """The best of `whole` and what ever wider programs find.

        The narrowest nearly always holds the optimum, so without `prove` it is widened only while
        there is more breach or leftover than with opened packs.
        """
        regrets = np.sort(self._regret[(self._length > 0) & (self._regret < LEFTOVER_SLOPE)])
        counts = max(len(self._stop_of) // 2, FEWEST_SEGMENTS), max(len(self._stop_of), 2 * FEWEST_SEGMENTS)
        widths, tried = [*(float(regrets[count]) for count in counts if count < len(regrets)), math.inf], -1.0
        # Full trucks nearly always lose some goods to whole packs, and the widest program then takes minutes.
        for width in widths[:2] if self._side.exist and not prove else widths:
            needed = math.inf
            if whole is not None and not self.loses_goods(whole):
                needed = (self._excess(whole)[-1] - self._tolerance) / self._network.ledger.unit * prove
            if needed <= max(tried, 0) or time.monotonic() >= deadline:
                break
            tried = min(width, needed)
            found = self._solve((self._length > 0) & (self._regret <= tried), whole, deadline)
            whole = self.better(whole, found)
        return whole

    def better(self, one: Ints | None, other: Ints | None) -> Ints | None:
        return min((flow for flow in (one, other) if flow is not None), key=self._excess, default=None)

    def loses_goods(self, whole: Ints | None) -> bool:
        """It is missing, or has more breach or leftover than with opened packs."""
        return whole is None or self._excess(whole)[:-1] > (0,) * (len(self._ranks) - 1)

    def _solve(self, free: NDArray[np.bool_], known: Ints | None, deadline: float) -> Ints | None:
        arc = np.nonzero(free)[0]
        packs, fixed = self._network.arcs["pack"][arc], np.where(free, 0, self._relaxed).sum(axis=1)
        step, start = np.where(packs > 1, packs, GRAMS_PER_KG), None
        if known is not None and (self._on_segments(known) == self._relaxed)[~free].all():
            start = self._on_segments(known)[free] / step
        values = self._minimise(self._model(free, step, fixed, packs > 1), free, step, start, deadline)
        if values is None:
            return None
        grams, is_line = values * step, arc < len(self._stop_of)
        if self._side.exist and (np.abs(grams - np.rint(grams))[is_line] > GRAM_NOISE).any():
            grams = self._in_whole_grams(free, fixed, grams)
        np.add.at(fixed, arc, np.rint(grams).astype(np.int64))
        return self._side.completed(fixed)

    def _in_whole_grams(self, free: NDArray[np.bool_], fixed: Ints, grams: Floats) -> Floats:
        """Side rows can ask for part of a gram. Whole ones are quick to find close by, not from afar."""
        arc = np.nonzero(free)[0]
        packs, is_line = self._network.arcs["pack"][arc], arc < len(self._stop_of)
        highs, floor = self._model(free, packs, fixed, is_line), np.floor(grams / packs + GRAM_NOISE)
        reach = np.where(is_line, NEARBY_GRAMS * (packs == 1), math.inf)
        least, most = np.maximum(floor - reach, 0), np.minimum(floor + reach, self._length[free] / packs)
        highs.changeColsBounds(len(arc), np.arange(len(arc), dtype=np.int32), least, most)
        values = self._minimise(highs, free, packs, None, math.inf)
        return np.asarray((floor if values is None else values) * packs)

    def _minimise(
        self,
        highs: highspy.Highs,
        free: NDArray[np.bool_],
        step: Ints,
        values: Floats | None,
        deadline: float,
    ) -> Floats | None:
        """Each rank in turn, from `values` if those are given."""
        columns, is_packed = (
            np.arange(len(step), dtype=np.int32),
            self._network.arcs["pack"][np.nonzero(free)[0]] > 1,
        )
        # Where no dominant price is in play, only the cost can change.
        dominant = np.abs(self._reduced[free]).max(initial=0) >= UNFAIR_SLOPE / 2
        for rank in self._ranks if dominant else self._ranks[-1:]:
            rates = rank[free] * step
            highs.changeColsCost(len(step), columns, rates)
            highs.setOptionValue("mip_abs_gap", self._tolerance if rank is self._ranks[-1] else 0.5)
            highs.setOptionValue("time_limit", max(0.0, deadline - time.monotonic()))
            if values is not None:
                highs.setSolution(len(step), columns, values)
            highs.run()
            if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
                break
            values = np.array(highs.getSolution().col_value)
            values = np.where(
                is_packed, np.rint(values), values if self._side.exist else np.rint(values * step) / step
            )
            highs.addRow(
                -math.inf,
                float(rates @ values + 0.01) / GRAMS_PER_KG,
                len(step),
                columns,
                rates / GRAMS_PER_KG,
            )
        return values

    def _model(
        self, free: NDArray[np.bool_], step: Ints, fixed: Ints, packed: NDArray[np.bool_]
    ) -> highspy.Highs:
        """Each variable counts `step` grams. Rows balance the nodes and feed every stop."""
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.silent()
        arc = np.nonzero(free)[0]
        count = len(arc)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_max_nodes", max(NODE_LIMIT, NODE_LIMIT_WORK // max(count, 1)))
        # A callback returns to Python now and then, which lets Ctrl-C through.
        highs.cbMipInterrupt.subscribe(lambda _: None)
        side, most = self._side, -self._side.excess(fixed) / GRAMS_PER_KG
        least = most.copy()
        if side.exist:
            least[side.rooms], least[side.sink], most[side.sink] = -math.inf, -math.inf, math.inf
        highs.addRows(
            len(most), least, most, 0, np.zeros(len(most), np.int32), np.zeros(0, np.int32), np.zeros(0)
        )
        rows = np.column_stack([self._tails, self._heads, side.room, side.order])[arc].astype(np.int32)
        weights = np.column_stack([-step, step, step * side.bulk[arc], step]) / GRAMS_PER_KG
        counted = (rows != side.sink) | (np.arange(4) < 2)
        starts, zeros = (counted.sum(axis=1).cumsum() - counted.sum(axis=1)).astype(np.int32), np.zeros(count)
        highs.addCols(
            count,
            zeros,
            zeros,
            self._length[free] / step,
            counted.sum(),
            starts,
            rows[counted],
            weights[counted],
        )
        highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), packed.astype(np.uint8))
        stop_of = np.append(self._stop_of, np.full(len(fixed) - len(self._stop_of), -1))
        for stop in np.setdiff1d(stop_of, np.append(stop_of[fixed > 0], -1)):
            own = np.flatnonzero(stop_of[arc] == stop).astype(np.int32)
            highs.addRow(1, math.inf, len(own), own, np.where(packed[own], 1.0, GRAMS_PER_KG))
        return highs

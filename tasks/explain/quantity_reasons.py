"""Why a line gets more or less than it ordered, in a planner's words."""

import numpy as np
from numpy.typing import NDArray

from schemas.i18n import Phrase
from solver.problem import Floats
from tasks.explain.fair_turns import turn_reasons
from tasks.explain.kept_goods import kept_for_later
from tasks.explain.obstacle_finder import NOTHING_TO_SPARE, ObstacleFinder
from tasks.explain.obstacles import Obstacle
from tasks.explain.pins import pinned_quantity
from tasks.explain.shelf_life import not_fresh_enough
from tasks.solve import SolvedDay


def quantity_reasons(
    solved: SolvedDay, finder: ObstacleFinder, shorts: dict[int, Obstacle]
) -> list[Phrase | None]:
    """Give each line its reason. One that gets its order has none, unless by a pin or its turn."""
    reasons: list[Phrase | None] = [None] * len(solved.delivered)
    reason_for = _Reasons(solved, finder)
    is_pinned = solved.balance.lines["pinned_kg"].notna().to_numpy()
    is_changed, turns = (
        solved.delivered != solved.problem.lines.ordered,
        turn_reasons(solved, finder, shorts),
    )
    for line in {*np.flatnonzero(is_pinned | is_changed).tolist(), *turns}:
        reasons[line] = turns.get(line) or (shorts[line].brief if line in shorts else reason_for.line(line))
    return reasons


class _Reasons:
    """Words the reason for a line that is not below its minimum."""

    def __init__(self, solved: SolvedDay, finder: ObstacleFinder) -> None:
        self._solved = solved
        self._finder = finder
        self._lines = lines = solved.problem.lines
        self._pack = pack = solved.problem.pack[lines.product]
        self._spare_from = finder.spare_from(lines.ordered)
        self._spare_of_any_age = finder.spare_from(lines.ordered, fresh=False)
        self._kept = kept_for_later(solved)
        self._in_shortage = solved.products["shortage_kg"].to_numpy() > 0
        self._in_surplus = solved.products["surplus_kg"].to_numpy() > 0
        delivered, every = solved.delivered, np.ones(len(pack), bool)
        self._under = self._lowest(lines.under_cost, every), -self._lowest(-lines.under_cost, every)
        self._over = self._lowest(lines.over_cost, every), -self._lowest(-lines.over_cost, every)
        self._cheapest_to_cut = self._lowest(lines.under_cost, delivered - pack >= lines.min)
        self._cheapest_to_raise = self._lowest(lines.over_cost, delivered + pack <= lines.max)

    def line(self, line: int) -> Phrase:
        difference = self._solved.delivered[line] - self._lines.ordered[line]
        if not difference:
            return pinned_quantity(self._solved, line).brief
        if abs(difference) < self._pack[line] and self._is_rounding(line):
            return Phrase("whole packs")
        return self._more(line) if difference > 0 else self._less(line)

    def _is_rounding(self, line: int) -> bool:
        """Whether packs explain it. A customer with no stop could have had one, unless it is too large."""
        return bool(self._solved.is_visited[line] or self._pack[line] > self._lines.max[line])

    def _less(self, line: int) -> Phrase:
        solved, product = self._solved, self._lines.product[line]
        ready = self._spare_from[line]
        if obstacle := self._finder.to_any_visit(line):
            return obstacle.brief
        if product in self._kept and ready != NOTHING_TO_SPARE:
            return Phrase("kept for the shortage of {date}", date=", ".join(self._kept[product]))
        if not solved.is_visited[line] and self._left_out_by_choice(line):
            return Phrase("no stop was found that costs less than the shortage penalty")
        if ready != NOTHING_TO_SPARE:
            obstacle = self._finder.to_more(line, ready)
            return obstacle.brief if obstacle else Phrase("cheapest for the plan as a whole")
        if self._spare_of_any_age[line] != NOTHING_TO_SPARE:
            return not_fresh_enough(solved, line).brief
        if self._in_shortage[product]:
            return self._shortage(line)
        if self._solved.has_left[self._lines.product == product].any():
            return Phrase("the rest went out on trips that had left")
        return Phrase("other orders were rounded up to whole packs")

    def _left_out_by_choice(self, line: int) -> bool:
        product, solved = self._lines.product[line], self._solved
        ready = self._spare_from[line]
        if ready > self._finder.last_departure(int(self._lines.customer[line])):
            return False
        must_go = solved.problem.leftover_cost is None and solved.left_per_product[product]
        return not must_go and self._finder.could_be_visited(line)

    def _shortage(self, line: int) -> Phrase:
        product, price = self._lines.product[line], self._lines.under_cost[line]
        lowest, highest = (prices[product] for prices in self._under)
        if self._solved.delivered[line] >= self._lines.low[line]:
            return Phrase("shortage shared within the free band")
        if lowest == highest:
            return Phrase("shortage, at the same penalty for all")
        if price == lowest:
            return Phrase("lowest shortage penalty")
        if price <= self._cheapest_to_cut[product]:
            return Phrase("shortage; orders with a lower penalty are at their minimum")
        return Phrase("not enough of this product")

    def _more(self, line: int) -> Phrase:
        product, price = self._lines.product[line], self._lines.over_cost[line]
        lowest, highest = (prices[product] for prices in self._over)
        if self._solved.has_left[line] and not self._in_surplus[product]:
            return Phrase("loaded before the plan changed")
        if not self._in_surplus[product]:
            return Phrase("takes goods that other orders did not get")
        if self._solved.delivered[line] <= self._lines.high[line]:
            return Phrase("surplus shared within the free band")
        if lowest == highest:
            return Phrase("surplus, at the same penalty for all")
        if price == lowest:
            return Phrase("lowest surplus penalty")
        if price <= self._cheapest_to_raise[product]:
            return Phrase("surplus; orders with a lower penalty are at their maximum")
        return Phrase("surplus that could not go to orders with a lower penalty")

    def _lowest(self, prices: Floats, among: NDArray[np.bool_]) -> Floats:
        """Return each product's lowest price among these lines."""
        lowest = np.full(len(self._solved.problem.pack), np.inf)
        np.minimum.at(lowest, self._lines.product[among], prices[among])
        return lowest

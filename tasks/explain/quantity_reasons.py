"""Why a line gets more or less than it ordered, in a planner's words."""

import numpy as np
from numpy.typing import NDArray

from schemas.i18n import Phrase
from solver.problem import Floats
from tasks.explain.hindrances import Hindrance
from tasks.explain.kept_goods import kept_for_later
from tasks.explain.obstacles import NOTHING_TO_SPARE, Obstacles
from tasks.explain.pins import pinned_quantity
from tasks.explain.shelf_life import not_fresh_enough
from tasks.explain.turns import turn_reasons
from tasks.solve import SolvedDay


def quantity_reasons(
    solved: SolvedDay, obstacles: Obstacles, shorts: dict[int, Hindrance]
) -> list[Phrase | None]:
    """One for each line: blank where it gets its order, unless that is pinned or its turn."""
    reasons: list[Phrase | None] = [None] * len(solved.delivered)
    reason_for = _Reasons(solved, obstacles)
    is_pinned = solved.balance.lines["pinned_kg"].notna().to_numpy()
    is_changed, turns = (
        solved.delivered != solved.problem.lines.ordered,
        turn_reasons(solved, obstacles, shorts),
    )
    for line in {*np.flatnonzero(is_pinned | is_changed).tolist(), *turns}:
        reasons[line] = turns.get(line) or (shorts[line].brief if line in shorts else reason_for.line(line))
    return reasons


class _Reasons:
    def __init__(self, solved: SolvedDay, obstacles: Obstacles) -> None:
        self._solved = solved
        self._obstacles = obstacles
        self._lines = lines = solved.problem.lines
        self._pack = pack = solved.problem.pack[lines.product]
        self._spare_from = obstacles.spare_from(lines.ordered)
        self._spare_of_any_age = obstacles.spare_from(lines.ordered, fresh=False)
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
        """A customer with no stop could have had a pack, unless one is more than it may take."""
        return bool(self._solved.is_visited[line] or self._pack[line] > self._lines.max[line])

    def _less(self, line: int) -> Phrase:
        solved, product = self._solved, self._lines.product[line]
        ready = self._spare_from[line]
        if hindrance := self._obstacles.to_any_visit(line):
            return hindrance.brief
        if product in self._kept and ready != NOTHING_TO_SPARE:
            return Phrase("kept for the shortage of {date}", date=", ".join(self._kept[product]))
        if not solved.is_visited[line] and self._left_out_by_choice(line):
            return Phrase("no stop was found that costs less than the shortage penalty")
        if ready != NOTHING_TO_SPARE:
            hindrance = self._obstacles.to_more(line, ready)
            return hindrance.brief if hindrance else Phrase("cheapest for the plan as a whole")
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
        if ready > self._obstacles.last_departure(int(self._lines.customer[line])):
            return False
        must_go = solved.problem.leftover_cost is None and solved.left_per_product[product]
        return not must_go and self._obstacles.could_be_visited(line)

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
        """For each product."""
        lowest = np.full(len(self._solved.problem.pack), np.inf)
        np.minimum.at(lowest, self._lines.product[among], prices[among])
        return lowest

"""The linear program over loaded walks. It only proposes prices: no bound relies on it.

Its rows count goods as the difference from a known plan's. That keeps them sparse, and leaves a customer's
price about the cost of reaching it, so that every price can be held in a small box around the best so far.
"""

from typing import NamedTuple

import numpy as np

from solver.exact.bound.walks import Walks
from solver.exact.goal import TYPICAL_COST, Goal, Offer, dot
from solver.exact.limits import Limits
from solver.exact.program import Program
from solver.exact.relaxation import PENALTY, PRIMAL_SIMPLEX, read_duals
from solver.exact.shifts import Shift
from solver.exact.time_limit import TimeLimit
from solver.problem import Floats

BOX = 0.1
"""How far a price may move in a round, as a share of the usual."""
BOX_GROWTH = 1.5
COLUMNS_PER_ROW = 8
WORTH_ADDING = -1e-5


class Proposal(NamedTuple):
    duals: Floats
    value: float
    """No prices in the box give a higher bound."""
    trucks_used: Floats


class PriceProgram:
    def __init__(self, goal: Goal, kg: Floats, kinds: int, rent: float, overload_price: float) -> None:
        """`kg` is what the known plan delivers, and `rent` about what it pays for a kg of room."""
        self._goal, self._kg, self._rent, self._overload_price = goal, kg, rent, overload_price
        lines, customers = goal.problem.lines, goal.problem.dock
        self._change = goal.change(kg)
        self._goods, self._measures = np.zeros((customers, goal.ready.shape[1])), np.zeros((customers, 3))
        np.add.at(self._goods, (lines.customer, lines.product), kg)
        np.add.at(self._measures, lines.customer, self._change)
        self._known, spare = goal.unserved + self._measures.sum(axis=0), goal.ready.copy()
        spare[-1] -= self._goods.sum(axis=0)

        self._program = program = Program(presolve="off", simplex_strategy=PRIMAL_SIMPLEX)
        self._customer_rows = program.rows(np.ones(customers), 1)
        self._supply_rows = program.rows(high=spare)
        self._cap_rows = program.rows(high=goal.caps - self._known[goal.held])
        self._fleet_rows = program.rows(np.zeros(kinds + 1))
        rows = np.arange(program.highs.getNumRow())
        for sign in 1, -1:
            program.columns(np.zeros(len(rows)), (rows, rows, sign))
        self._box = np.full(len(rows), BOX * rent)
        self._box[self._customer_rows], self._box[self._fleet_rows] = BOX * TYPICAL_COST / customers, PENALTY

        optional = np.flatnonzero(goal.least_load == 0)
        skipped = np.arange(len(optional))[:, None]
        program.columns(
            -self._measures[optional] @ goal.weights,
            (optional[:, None], skipped, 1),
            (self._supply_rows[-1], skipped, -self._goods[optional]),
            (self._cap_rows, skipped, -self._measures[optional][:, goal.held]),
            high=1,
        )
        self._first_walk = program.highs.getNumCol()

    def first_duals(self, reaching: Floats, clock: TimeLimit) -> Floats:
        """Goods at their prices if trucks are ignored, and each customer at `reaching` plus its room."""
        goal, product = self._goal, self._goal.problem.lines.product
        program, least = Program(), goal.levels[0]
        supply_rows = program.rows(high=goal.ready[-1] - self._by_product(least[None])[0])
        cap_rows = program.rows(high=goal.caps - (goal.unserved + goal.change(least).sum(axis=0))[goal.held])
        kg, change = np.diff(goal.levels, axis=0), np.diff(goal.change(goal.levels), axis=0)
        step, line = np.nonzero(kg)
        per_kg, each = change[step, line] / kg[step, line, None], np.arange(len(line))
        program.columns(
            per_kg @ goal.weights + self._rent / 2,
            (supply_rows[product[line]], each, 1),
            (cap_rows, each[:, None], per_kg[:, goal.held]),
            high=kg[step, line],
        )
        program.solve(clock)
        duals, solution = np.zeros(len(self._box)), program.highs.getSolution()
        if solution.dual_valid:
            duals[np.append(self._supply_rows[-1], self._cap_rows)] = solution.row_dual
        duals[self._customer_rows] = reaching + self._rent / 2 * self._goods.sum(axis=1)
        return duals

    def propose(self, centre: Floats, limits: Limits, clock: TimeLimit) -> Proposal:
        highs, costs = self._program.highs, np.append(centre + self._box, self._box - centre)
        for row, fewest, most in zip(self._fleet_rows, limits.fewest, limits.most, strict=True):
            highs.changeRowBounds(row, fewest, most)
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        self._program.solve(clock)
        solution, value = highs.getSolution(), highs.getObjectiveValue() + self._known @ self._goal.weights
        self._forget(np.array(solution.col_dual)[self._first_walk :])
        return Proposal(np.array(solution.row_dual), value, np.array(solution.row_value)[self._fleet_rows])

    def follow(self, centre: Floats, better: Floats) -> None:
        """Prices of goods may have far to go, so a box that held one back grows."""
        is_held_back = np.abs(better - centre) >= 0.999 * self._box
        is_held_back[self._customer_rows] = False
        self._box[is_held_back & (self._box < TYPICAL_COST)] *= BOX_GROWTH

    def read(self, duals: Floats, limits: Limits) -> tuple[float, list[Offer], Floats]:
        """The value of any duals, what they make of each wave's goods, and each kind of truck's price."""
        goal, trucks = self._goal, duals[self._fleet_rows]
        supply, caps = np.minimum(0, duals[self._supply_rows]), np.minimum(0, duals[self._cap_rows])
        prize = duals[self._customer_rows] + self._measures @ goal.weights
        prize -= dot(self._goods, supply[-1]) + self._measures[:, goal.held] @ caps
        return *read_duals(goal, limits, prize, supply, caps, trucks), -trucks[:-1] - trucks[-1]

    def add(self, walks: Walks, shift: Shift, goods: Offer, duals: Floats) -> int:
        """Loads the walks as suits `goods`, adds those that gain at `duals`, and counts them."""
        goal, calls = self._goal, walks.calls[:, self._goal.problem.lines.customer]
        extras = goods.fill(walks.calls, shift.capacity) / np.maximum(1, walks.calls[:, goods.customer])
        kg = np.tile(goal.levels[0], (len(calls), 1))
        np.add.at(kg.T, goods.line, np.where(goods.gain > self._overload_price, goods.kg, extras).T)
        change = np.einsum("wl,wlm->wm", calls, goal.change(kg) - self._change)
        overload = np.maximum(0, (calls * kg).sum(axis=1) - shift.capacity)
        cost = walks.cost + change @ goal.weights + self._overload_price * overload

        entries = np.zeros((len(cost), len(duals)))
        entries[:, self._customer_rows] = walks.calls
        entries[:, self._supply_rows[shift.wave :]] = self._by_product(calls * kg)[:, None]
        entries[:, self._supply_rows[-1]] -= dot(walks.calls, self._goods)
        entries[:, self._cap_rows] = change[:, goal.held]
        entries[:, self._fleet_rows[[shift.kind, -1]]] = 1
        gains = cost - dot(entries, duals) < WORTH_ADDING
        walk, row = np.nonzero(np.abs(entries[gains]) > 1e-7)
        self._program.columns(cost[gains], (row, walk, entries[gains][walk, row]))
        return int(gains.sum())

    def _by_product(self, kg: Floats) -> Floats:
        """Sums each row's lines."""
        total, (row, line) = np.zeros((len(kg), self._goods.shape[1])), np.nonzero(kg)
        np.add.at(total, (row, self._goal.problem.lines.product[line]), kg[row, line])
        return total

    def _forget(self, reduced_costs: Floats) -> None:
        most = COLUMNS_PER_ROW * len(self._box)
        if len(reduced_costs) > most:
            dearest = np.flatnonzero(reduced_costs > max(np.median(reduced_costs), -WORTH_ADDING))
            self._program.highs.deleteCols(len(dearest), (self._first_walk + dearest).astype(np.int32))

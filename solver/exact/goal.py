"""One step of the ranking: what is minimised, what must not get worse, and what that means for each line.

Weights are kg here, which keeps the programs well scaled.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem
from solver.solution import Score

BREACH, LEFTOVER, COST = MEASURES = range(3)
TYPICAL_COST = 1000
"""Money is rescaled so that the starting plan costs this much, whatever the currency."""
RELATIVE_TOLERANCE = 1e-7

Members = NDArray[np.bool_]
"""For each tour, whether it calls on each customer."""


def dot(table: Members | Floats, values: Floats) -> Floats:
    """As `@`, which would start a thread on every core for the larger tables."""
    product: Floats = np.einsum("ij,j...->i...", table, values)
    return product


class Goal:
    def __init__(self, problem: Problem, measure: int, best: Score) -> None:
        self.problem, self.measure = problem, measure
        lines, supply = problem.lines, problem.supply
        self.scale = TYPICAL_COST / best.cost if measure == COST else 1 / GRAMS_PER_KG
        """From the units of a Score to those of the objective."""
        self.weights = np.eye(3)[measure] * (self.scale if measure == COST else 1)
        self.held = [m for m in range(measure) if m == BREACH or problem.leftover_cost is None]
        self.caps = np.array([best[m] for m in self.held]) / GRAMS_PER_KG

        pack = problem.pack[lines.product][:, None]
        least = -(-np.maximum(0, lines.min - best.breach)[:, None] // pack)
        bends = np.column_stack(
            [lines.min, lines.low, lines.high, *[lines.ordered] * bool(problem.change_cost)]
        )
        packs = np.hstack([least, bends // pack, -(-bends // pack), lines.max[:, None] // pack])
        self.levels = np.sort(packs.clip(least, packs[:, -1:])).T * pack.T / GRAMS_PER_KG
        """From each line's least to its most, the whole-pack amounts at which its cost can bend."""
        self.least_load = np.bincount(lines.customer, self.levels[0], problem.dock).astype(float)
        self.most_load = np.bincount(lines.customer, self.levels[-1], problem.dock).astype(float)

        self.waves = np.union1d(supply.ready, [0])
        arrived = np.zeros((len(self.waves), len(problem.pack)))
        np.add.at(arrived, (np.searchsorted(self.waves, supply.ready), supply.product), supply.grams)
        self.ready = arrived.cumsum(axis=0) / GRAMS_PER_KG

        stock = supply.grams.sum()
        unserved_cost = lines.under_cost @ lines.low + (problem.leftover_cost or 0) * stock
        unserved_cost += problem.change_cost * lines.ordered.sum()
        self.unserved = np.array([lines.min.sum(), stock, unserved_cost]) / GRAMS_PER_KG
        """The three measures when nothing is delivered."""

    def change(self, kg: Floats) -> Floats:
        """What delivering `kg` to each line adds to `unserved`, with the measures along a new last axis."""
        lines = self.problem.lines
        cost = lines.over_cost * np.maximum(0, kg - lines.high / GRAMS_PER_KG)
        cost -= lines.under_cost * np.minimum(kg, lines.low / GRAMS_PER_KG)
        cost -= (self.problem.leftover_cost or 0) * kg
        cost += self.problem.change_cost * (kg - 2 * np.minimum(kg, lines.ordered / GRAMS_PER_KG))
        return np.stack([-np.minimum(kg, lines.min / GRAMS_PER_KG), -kg, cost], axis=-1)

    def cutoff(self, best: Score) -> float:
        """A plan is better than `best` only if its objective is below this. Weights are whole grams."""
        if self.measure == COST:
            return self.scale * best.cost * (1 - RELATIVE_TOLERANCE)
        return self.scale * (best[self.measure] - 0.5)


class Offer(NamedTuple):
    """At given prices: the cost of calling on each customer with the least, and what more kg would gain."""

    least_load: Floats
    call_cost: Floats
    line: Ints
    customer: Ints
    kg: Floats
    gain: Floats
    """Per kg, positive and falling."""

    def tolls(self, rents: Floats) -> Floats:
        """The cost of each customer at each rent for a kg of room, when room is otherwise unlimited."""
        tolls = self.call_cost[:, None] + self.least_load[:, None] * rents
        np.subtract.at(tolls, self.customer, self.kg[:, None] * np.maximum(0, self.gain[:, None] - rents))
        return tolls

    def fill(self, members: Members | Floats, capacity: float) -> Floats:
        """How much of each extra each tour takes: the most gainful first, until the truck is full."""
        wanted = members[:, self.customer] * self.kg
        room = capacity - dot(members, self.least_load)
        taken: Floats = np.clip(room[:, None] - (wanted.cumsum(axis=1) - wanted), 0, wanted)
        return taken

    def cost(self, members: Members, capacity: float) -> Floats:
        return dot(members, self.call_cost) - dot(self.fill(members, capacity), self.gain)


def offer(goal: Goal, weights: Floats, product_price: Floats, prize: Floats) -> Offer:
    lines = goal.problem.lines
    cost = goal.change(goal.levels) @ weights + goal.levels * product_price[lines.product]
    step, line = np.nonzero((np.diff(goal.levels, axis=0) > 0) & (np.diff(cost, axis=0) < 0))
    kg = goal.levels[step + 1, line] - goal.levels[step, line]
    gain = (cost[step, line] - cost[step + 1, line]) / kg
    order = np.argsort(-gain, kind="stable")
    call_cost = np.bincount(lines.customer, cost[0], len(prize)) - prize
    return Offer(goal.least_load, call_cost, line[order], lines.customer[line[order]], kg[order], gain[order])

"""The linear program over loaded tours, solved by column generation. Its prices give the lower bound."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.exact.goal import Goal, Offer, dot, offer
from solver.exact.limits import Limits
from solver.exact.program import Program
from solver.exact.shifts import Shift
from solver.exact.time_limit import TimeLimit
from solver.exact.tours import FoundTours, TourSearch, members_of
from solver.problem import NO_ROAD, Floats
from solver.routes.access import truck_kinds

WIDTHS = (60, 1000, 15_000)
"""Paths kept of each length. A wider search is tried only when a narrower one finds nothing."""
TOURS_PER_SHIFT = 15
TOURS_KEPT = 1500
PENALTY = 1e4
"""For breaking a row, so that there are prices before there are tours. No bound relies on its size."""
WORTH_ADDING = -1e-6
PRIMAL_SIMPLEX = 4


class Prices(NamedTuple):
    """Any plan within the limits costs at least `base` plus the reduced costs of its tours."""

    base: float
    bound: float
    """With those reduced costs at their lowest."""
    searches: dict[int, TourSearch]
    trucks_used: Floats
    shared: Floats
    """For each two customers, the share of tours that call on both."""


def first_bound(goal: Goal, shifts: list[Shift]) -> float:
    """For until prices settle: the cheapest leg to each stop, and the cheapest room for each kg."""
    customers = goal.problem.dock
    rent = min((shift.fixed_cost / shift.capacity for shift in shifts if shift.capacity), default=0.0)
    legs = np.full(customers, np.inf)
    for shift in shifts:
        drivable = (shift.roads.step < NO_ROAD) & ~np.eye(customers + 1, customers, dtype=bool)
        legs = np.minimum(legs, shift.roads.leg_cost.min(axis=0, where=drivable, initial=np.inf))
    goods = offer(goal, goal.weights, np.zeros(len(goal.problem.pack)), np.zeros(customers))
    calls = legs + goods.tolls(np.array([rent]))[:, 0]
    return float(goal.weights @ goal.unserved + calls[(goal.least_load > 0) | (calls < 0)].sum())


def read_duals(
    goal: Goal, limits: Limits, prize: Floats, supply: Floats, caps: Floats, trucks: Floats
) -> tuple[float, list[Offer]]:
    """The value of any duals, and what they make of each wave's goods."""
    scarcity, weights = np.maximum(0, -supply), goal.weights.copy()
    weights[goal.held] = np.maximum(0, -caps)
    base = weights @ goal.unserved - weights[goal.held] @ goal.caps - (scarcity * goal.ready).sum()
    base += np.minimum(prize * (goal.least_load > 0), prize).sum()
    base += np.minimum(trucks * limits.fewest, trucks * limits.most).sum()
    return base, [offer(goal, weights, scarcity[wave:].sum(axis=0), prize) for wave in range(len(scarcity))]


class Relaxation:
    def __init__(self, goal: Goal, shifts: list[Shift], clock: TimeLimit) -> None:
        self._goal, self._shifts, self._clock = goal, shifts, clock
        self._program = program = Program(presolve="off", simplex_strategy=PRIMAL_SIMPLEX)
        self._customer_rows = program.rows(goal.least_load > 0, 1)
        self._supply_rows = program.rows(high=goal.ready)
        self._cap_rows = program.rows(high=goal.caps - goal.unserved[goal.held])
        self._fleet_rows = program.rows(np.zeros(len(truck_kinds(goal.problem)) + 1))
        for rows, sign in (self._customer_rows, 1), (self._fleet_rows, 1), (self._cap_rows, -1):
            program.columns(np.full(len(rows), PENALTY), (rows, np.arange(len(rows)), sign))
        self._first_tour, self._stops = program.highs.getNumCol(), np.zeros(0, np.int64)

    def improve(self, limits: Limits) -> Iterator[Prices]:
        """Prices after each round of new tours, until no tour helps. Every round's bound is valid."""
        self._impose(limits)
        helped = True
        while helped:
            self._program.solve(self._clock)
            solution = self._program.highs.getSolution()
            duals, activity = np.array(solution.row_dual), np.array(solution.row_value)
            share = np.array(solution.col_value)[self._first_tour :]
            members = members_of(self._stops[share > 0], self._goal.problem.dock)
            shared = dot(members.T, members * share[share > 0, None])
            self._forget(np.array(solution.col_dual)[self._first_tour :])
            rows = self._customer_rows, self._supply_rows, self._cap_rows, self._fleet_rows
            base, offers = read_duals(self._goal, limits, *(duals[block] for block in rows))
            truck_price = -duals[self._fleet_rows[:-1]] - duals[self._fleet_rows[-1]]
            searches = {
                number: TourSearch(
                    number, shift, offers[shift.wave], truck_price[shift.kind], limits, self._clock
                )
                for number, shift in enumerate(self._shifts)
                if limits.most[shift.kind]
            }
            for width in WIDTHS:
                helped, lowest = False, np.zeros(len(truck_price))
                for number, search in searches.items():
                    shift, (tours, missed) = self._shifts[number], search.find(0, width)
                    lowest[shift.kind] = tours.reduced_cost.min(initial=min(missed, lowest[shift.kind]))
                    best = np.argsort(tours.reduced_cost)[:TOURS_PER_SHIFT]
                    if len(best := best[tours.reduced_cost[best] < WORTH_ADDING]):
                        self._add(tours.take(best), shift, offers[shift.wave])
                        helped = True
                if helped or lowest.min() >= WORTH_ADDING:
                    break
            yield Prices(base, base + limits.least_sum(lowest), searches, activity[self._fleet_rows], shared)

    def _forget(self, reduced_costs: Floats) -> None:
        """Tours of other branches slow the program down more than finding a few again does."""
        if len(reduced_costs) > 2 * TOURS_KEPT:
            distance = np.abs(reduced_costs)
            furthest = np.flatnonzero(distance > np.sort(distance)[TOURS_KEPT] - WORTH_ADDING)
            self._program.highs.deleteCols(len(furthest), (self._first_tour + furthest).astype(np.int32))
            self._stops = np.delete(self._stops, furthest)

    def _impose(self, limits: Limits) -> None:
        highs = self._program.highs
        for row, fewest, most in zip(self._fleet_rows, limits.fewest, limits.most, strict=True):
            highs.changeRowBounds(row, fewest, most)
        tours = np.arange(self._first_tour, highs.getNumCol(), dtype=np.int32)
        highs.changeColsBounds(
            len(tours), tours, np.zeros(len(tours)), np.where(limits.allow(self._stops), np.inf, 0)
        )

    def _add(self, tours: FoundTours, shift: Shift, goods: Offer) -> None:
        """Adds tours with the quantities that suit them best at today's prices."""
        goal, lines = self._goal, self._goal.problem.lines
        members = members_of(tours.stops, goal.problem.dock)
        kg = members[:, lines.customer] * goal.levels[0]
        np.add.at(kg.T, goods.line, goods.fill(members, shift.capacity).T)
        change = goal.change(kg).sum(axis=1)
        tour = np.arange(len(kg))[:, None]
        self._stops = np.append(self._stops, tours.stops)
        self._program.columns(
            tours.cost + change @ goal.weights,
            (self._customer_rows, tour, members),
            (self._supply_rows[shift.wave :, None], tour, kg @ np.eye(goal.ready.shape[1])[lines.product]),
            (self._cap_rows, tour, change[:, goal.held]),
            (self._fleet_rows[[shift.kind, -1]], tour, 1),
        )

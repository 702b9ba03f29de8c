"""Branch and price for one step of the ranking.

A branch is split until few enough tours could be part of a better plan. HiGHS then chooses among those.
"""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from solver.exact.choice import choose
from solver.exact.goal import Goal
from solver.exact.limits import Limits
from solver.exact.relaxation import Prices, Relaxation, first_bound
from solver.exact.shifts import shifts_of, time_grid
from solver.exact.time_limit import TimeLimit
from solver.exact.tours import FoundTours, joined
from solver.routes.access import truck_kinds
from solver.search.finish import complete
from solver.solution import Route, Solution

FIRST_LIST = 1500
"""With more tours than this, splitting the branch is quicker than the integer program."""
LONGEST_LIST = 128_000
PATHS_PER_TOUR = 25
MOST_CELLS = 20_000_000
"""Paths times slots, which is what takes memory."""
ROUNDING = 1e-4
"""How far HiGHS's own tolerances can leave a bound below the cutoff."""


@dataclass(order=True)
class Branch:
    bound: float
    limits: Limits = field(compare=False)
    tours_allowed: int = field(compare=False)


class Proof:
    """`best` and `bound` hold at every moment, so the clock may stop `run` anywhere."""

    def __init__(self, goal: Goal, start: Solution, clock: TimeLimit) -> None:
        self.best = start
        self._goal, self._clock = goal, clock
        self._shifts, self._kinds = shifts_of(goal), truck_kinds(goal.problem)
        self._most_paths = MOST_CELLS // len(time_grid(goal.problem))
        self._relaxation = Relaxation(goal, self._shifts, clock)
        limits = Limits.of_fleet(self._kinds, goal.problem.dock)
        self._open = [Branch(first_bound(goal, self._shifts), limits, FIRST_LIST)]
        self._closed_bound = np.inf

    @property
    def bound(self) -> float:
        return min([self._closed_bound, *(branch.bound for branch in self._open)])

    @property
    def cutoff(self) -> float:
        return self._goal.cutoff(self.best.score)

    @property
    def is_complete(self) -> bool:
        return bool(self.bound >= self.cutoff - ROUNDING)

    def run(self) -> None:
        while self._open and self._open[0].bound < self.cutoff:
            rest = self._explore(self._open[0])
            heapq.heappop(self._open)
            for branch in rest:
                heapq.heappush(self._open, branch)

    def _explore(self, branch: Branch) -> list[Branch]:
        """Raises the branch's bound, and returns what is left of the branch."""
        for prices in self._relaxation.improve(branch.limits):
            branch.bound = max(branch.bound, prices.bound)
            if branch.bound >= self.cutoff:
                return []
        if halves := branch.limits.split_fleet(prices.trucks_used):
            return [replace(branch, limits=half) for half in halves]

        gap = self.cutoff - prices.bound
        width = min(PATHS_PER_TOUR * branch.tours_allowed, self._most_paths)
        tours, unlisted = _list_tours(prices, gap, width, branch.tours_allowed)
        if unlisted < gap and (halves := branch.limits.split_pair(prices.shared)):
            return [replace(branch, limits=half) for half in halves]

        choice = choose(self._goal, self._shifts, tours, branch.limits, prices.base, self.cutoff, self._clock)
        with_unlisted = prices.bound + unlisted if unlisted < gap else self.cutoff
        branch.bound = max(branch.bound, min(choice.bound, with_unlisted))
        if len(choice.tours.stops):
            self._adopt(choice.tours, prices, gap, width)
        if unlisted < gap and branch.tours_allowed < LONGEST_LIST:
            return [replace(branch, tours_allowed=4 * branch.tours_allowed)]
        self._closed_bound = min(self._closed_bound, branch.bound)
        return []

    def _adopt(self, tours: FoundTours, prices: Prices, gap: float, width: int) -> None:
        idle, routes = [iter(trucks) for trucks in self._kinds], []
        for number, stops in zip(tours.shift.tolist(), tours.stops.tolist(), strict=True):
            shift, order = self._shifts[number], prices.searches[number].order(stops, gap, width)
            routes.append(Route(next(idle[shift.kind]), order, int(self._goal.waves[shift.wave])))
        solution = complete(self._goal.problem, sorted(routes))
        if solution is not None and solution.score < self.best.score:
            self.best, self._clock.best = solution, solution.score


def _list_tours(prices: Prices, limit: float, width: int, count: int) -> tuple[FoundTours, float]:
    """The `count` best tours under `limit`, and the least reduced cost that any other can have."""
    found = []
    for search in prices.searches.values():
        tours, limit = search.find(limit, width)
        found.append(tours)
    tours = joined(found)
    order = np.argsort(tours.reduced_cost, kind="stable")
    return tours.take(order[:count]), tours.reduced_cost[order[count:]].min(initial=limit)

"""Raises the bound by column generation, and splits on the fleet wherever a share of a truck goes out."""

from dataclasses import dataclass, field

import numpy as np

from solver.exact.bound.master import PriceProgram
from solver.exact.bound.walks import WalkSearch
from solver.exact.goal import TYPICAL_COST, Goal
from solver.exact.limits import Limits
from solver.exact.shifts import Shift
from solver.exact.time_limit import TimeLimit
from solver.problem import GRAMS_PER_KG, Floats, Ints
from solver.routes.access import truck_kinds

STAGES = (3, 1e-2), (15, 4e-3), (80, 1e-3), (400, 5e-4)
"""The width of the search, and the share of the cost within which prices then count as settled.

A narrow search moves prices quickly, but only a wide one leaves little unseen, and so gives a close bound.
"""
OVERLOAD_RENTS = 20
SMOOTHING = 0.7
"""The share of the best prices so far in those that are tried next."""
NEAREST_LEGS = 5
MOST_ROUNDS = 300
FAR_ABOVE = 1.1 * TYPICAL_COST
"""Prices that promise this much only lead further astray a search too narrow to confirm it."""


@dataclass(order=True)
class FleetBranch:
    bound: float
    limits: Limits = field(compare=False)
    duals: Floats = field(compare=False)
    """The best so far."""
    is_settled: bool = field(default=False, compare=False)


class Ascent:
    """`bound` holds at every moment, so the clock may stop `run` anywhere."""

    def __init__(self, goal: Goal, shifts: list[Shift], delivered: Ints, clock: TimeLimit) -> None:
        self._shifts, self._clock = shifts, clock
        kinds, kg = truck_kinds(goal.problem), delivered / GRAMS_PER_KG
        rent = TYPICAL_COST / max(kg.sum(), 1)
        self._master = PriceProgram(goal, kg, len(kinds), rent, OVERLOAD_RENTS * rent)
        self._search = WalkSearch(shifts[0].roads, OVERLOAD_RENTS * rent, STAGES[-1][0], clock)
        self._branches = [FleetBranch(0.0, Limits.of_fleet(kinds, goal.problem.dock), np.zeros(0))]

    @property
    def bound(self) -> float:
        return min(self._branches).bound

    def run(self) -> None:
        reaching = np.sort(self._shifts[0].roads.leg_cost, axis=0)[1 : NEAREST_LEGS + 1].mean(axis=0)
        self._branches[0].duals = self._master.first_duals(reaching, self._clock)
        while (branch := min(self._branches)).bound < TYPICAL_COST and not branch.is_settled:
            for width, share in STAGES:
                unseen, trucks_used = self._settle(branch, width, share * TYPICAL_COST)
                if branch.bound >= TYPICAL_COST or (unseen <= 0 and share <= STAGES[-2][1]):
                    break
            branch.is_settled = True
            if branch.bound < TYPICAL_COST and (halves := branch.limits.split_fleet(trucks_used)):
                self._branches = [other for other in self._branches if other is not branch]
                self._branches += [FleetBranch(branch.bound, half, branch.duals) for half in halves]

    def _settle(self, branch: FleetBranch, width: int, tolerance: float) -> tuple[float, Floats]:
        """Returns what a wider search might add to the bound, and the trucks that go out."""
        height, smoothing = self._try(branch, branch.duals, branch.duals, width)[0], SMOOTHING
        # Where time is short, the wider searches still get their turn.
        keep = self._clock.left / 2 if width < STAGES[-1][0] else 0
        for _ in range(MOST_ROUNDS):
            proposal = self._master.propose(branch.duals, branch.limits, self._clock)
            is_done = proposal.value - height < tolerance or branch.bound >= TYPICAL_COST
            if is_done or height > FAR_ABOVE or self._clock.left < keep:
                break
            duals = smoothing * branch.duals + (1 - smoothing) * proposal.duals
            estimate, added = self._try(branch, duals, proposal.duals, width)
            if estimate > height:
                self._master.follow(branch.duals, proposal.duals)
                height, branch.duals = estimate, duals
            elif not (added or smoothing):
                break
            smoothing = SMOOTHING if added else 0.0
        return height - branch.bound - tolerance, proposal.trucks_used

    def _try(self, branch: FleetBranch, duals: Floats, proposed: Floats, width: int) -> tuple[float, int]:
        """Returns the bound as it would be if no better walk had been missed, and how many were added."""
        limits = branch.limits
        base, offers, truck_price = self._master.read(duals, limits)
        lowest, found, added = np.zeros(len(truck_price)), np.zeros(len(truck_price)), 0
        for shift in self._shifts:
            if limits.most[shift.kind]:
                walks = self._search.find(shift, offers[shift.wave], truck_price[shift.kind], width)
                lowest[shift.kind] = min(lowest[shift.kind], walks.lowest)
                found[shift.kind] = walks.reduced_cost.min(initial=found[shift.kind])
                added += self._master.add(walks, shift, offers[shift.wave], proposed)
        branch.bound = max(branch.bound, base + limits.least_sum(lowest))
        return base + limits.least_sum(found), added

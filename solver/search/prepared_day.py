"""What all searches of one day share: its visits, its legs, and who is near whom."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.kernels.records import Records, table
from solver.kernels.state import Leg
from solver.problem import Ints, Problem
from solver.quantities.volume import Room, room_of
from solver.routes.legs import search_legs
from solver.routes.neighbours import neighbours
from solver.routes.split_stops import Visits, visits_of
from solver.solution import Route

MOST_TRIPS = 64
MOST_TRIPS_WITH_SIDE_ROWS = 1000
"""In all, where the goods need no more. The simplex method's memory grows with their square."""


@dataclass(frozen=True)
class PreparedDay:
    given: Problem
    visits: Visits
    legs_from: Records[Leg]
    legs_into: Records[Leg]
    near: NDArray[np.int32]

    @classmethod
    def of(cls, problem: Problem, routes: Sequence[Route] = ()) -> "PreparedDay":
        visits = visits_of(problem, routes)
        legs = search_legs(visits.problem)
        back = table(Leg, *legs.shape, cost=legs["cost"].T, duration=legs["duration"].T)
        return cls(problem, visits, legs, back, neighbours(visits.problem, legs, back))

    @property
    def problem(self) -> Problem:
        """The day as the search sees it: each visit is a customer."""
        return self.visits.problem

    @cached_property
    def room(self) -> Room | None:
        return room_of(self.problem)

    @cached_property
    def max_trips(self) -> Ints:
        trucks, most = self.problem.trucks, min(self.problem.dock, MOST_TRIPS)
        if self.room or self.problem.dock > self.given.dock:
            loads = math.ceil(self.given.lines.ordered.sum() / max(1, trucks.capacity.sum()))
            most = min(most, max(MOST_TRIPS_WITH_SIDE_ROWS // len(trucks.capacity), 2 * loads + 1))
        return np.minimum(trucks.max_trips, most)

    @cached_property
    def cost_per_stop(self) -> float:
        """A rough scale for the day's money: a lone delivery's cost, shared between a few stops."""
        trucks, outward = self.problem.trucks, self.legs_from["cost"][self.problem.dock, : self.problem.dock]
        return float(trucks.fixed_cost.mean() + trucks.cost_factor.mean() * outward.mean()) / 5 or 1.0

    @property
    def capacities(self) -> Ints:
        """Of each truck, less what no set of packs can fill."""
        grain = int(np.gcd.reduce(self.problem.pack[self.problem.lines.product]))
        return self.problem.trucks.capacity // grain * grain

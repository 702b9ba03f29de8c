"""What all searches of one day share: its legs, and who is near whom."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.kernels.records import Records, table
from solver.kernels.state import (
    Leg,
)
from solver.problem import Ints, Problem
from solver.routes.legs import search_legs
from solver.routes.neighbours import neighbours

MOST_TRIPS = 64


@dataclass(frozen=True)
class PreparedDay:
    problem: Problem
    legs_from: Records[Leg]
    legs_into: Records[Leg]
    near: NDArray[np.int32]

    @classmethod
    def of(cls, problem: Problem) -> "PreparedDay":
        legs = search_legs(problem)
        back = table(Leg, *legs.shape, cost=legs["cost"].T, duration=legs["duration"].T)
        return cls(problem, legs, back, neighbours(problem, legs, back))

    @property
    def max_trips(self) -> Ints:
        return np.minimum(self.problem.trucks.max_trips, min(self.problem.dock, MOST_TRIPS))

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

"""A plan read back from its tables into the solver's numbering, so that it can be explained."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas.day import Balance, Day
from schemas.plan import Plan
from solver.problem import Ints, Trucks
from tasks.solve.from_tables import breaks_of, picks_of, trips_of, with_balance_rows
from tasks.solve.load_rules import days_left
from tasks.solve.loaded_trips import LoadedTrips
from tasks.solve.problem import build_problem, customers_of
from tasks.solve.replanning.fleet_now import fleet_now


@dataclass(frozen=True)
class SolvedDay(LoadedTrips):
    """A plan's loaded trips, with what was still open when it was made.

    It is built only by `from_plan`, so a plan is explained alike whether it comes from the search, from
    another machine or from a stored draft.
    """

    fleet: Trucks
    """The trucks as the search had them. One that could not be used has no trips to make."""
    now: int
    """Trips that leave before this had gone when the plan was made."""

    @classmethod
    def from_plan(cls, day: Day, balance: Balance, plan: Plan | None) -> "SolvedDay":
        """Read a plan of this very day. With none, every truck is idle and all goods are on the dock."""
        problem = build_problem(day, balance)
        trips, breaks = (trips_of(plan, day, balance), breaks_of(plan, day)) if plan else ([], {})
        picks = picks_of(with_balance_rows(plan.loads, balance), day, trips) if plan else []
        fixed = plan.commitments if plan else None
        fleet = fleet_now(day, problem, trips, breaks, fixed).problem.trucks if fixed else problem.trucks
        return cls(day, balance, problem, trips, picks, breaks, fleet, fixed.now if fixed else 0)

    @cached_property
    def life_left(self) -> Ints:
        """Each pallet's days until its best-before date."""
        return days_left(self.day, self.balance)

    @cached_property
    def trips_of_customer(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in range(self.problem.dock)]
        for index, trip in enumerate(self.trips):
            for stop in trip.stops:
                found[stop].append(index)
        return found

    @cached_property
    def is_visited(self) -> NDArray[np.bool_]:
        """For each line, whether a trip calls at its customer."""
        return np.array(list(map(bool, self.trips_of_customer)), np.bool_)[self.problem.lines.customer]

    @cached_property
    def is_to_leave(self) -> NDArray[np.bool_]:
        """For each trip, whether it was still to leave when the plan was made."""
        return np.array([trip.departs >= self.now for trip in self.trips], np.bool_)

    def may_have_another_stop(self, customer: int) -> bool:
        allowed = 1 if self.problem.max_stops is None else self.problem.max_stops[customer]
        return bool(len(self.trips_of_customer[customer]) < allowed)

    @cached_property
    def has_left(self) -> NDArray[np.bool_]:
        """For each line, whether every trip that may call had gone."""
        closed = [
            not (self.may_have_another_stop(customer) or self.is_to_leave[trips].any())
            for customer, trips in enumerate(self.trips_of_customer)
        ]
        return np.array(closed, np.bool_)[self.problem.lines.customer]

    @cached_property
    def customers(self) -> pd.DataFrame:
        return customers_of(self.day, self.balance)

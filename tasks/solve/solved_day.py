"""A solved day, still in the solver's numbering, with the figures that its tables and messages share."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schemas.day import Balance, Day
from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem, Supply, Trucks
from solver.solution import Trip
from tasks.solve.picks import Pick, stock_after

NO_TRIP = -1


@dataclass(frozen=True)
class SolvedDay:
    day: Day
    balance: Balance
    problem: Problem
    trips: list[Trip]
    """By truck, then by departure."""
    picks: list[Pick]
    fleet: Trucks
    """The trucks as the search had them. One that could not be used has no trips to make."""
    now: int = 0
    """Trips that leave before this had gone when the plan was made."""

    @cached_property
    def delivered(self) -> Ints:
        """Grams for each line."""
        lines, amounts = [pick.line for pick in self.picks], [pick.grams for pick in self.picks]
        return add_up(amounts, by=lines, size=len(self.balance.lines))

    @cached_property
    def missing_kg(self) -> Floats:
        """How far each line is below its exact minimum."""
        below: Floats = self.balance.lines["min_kg"].to_numpy(float) - self.delivered / GRAMS_PER_KG
        return np.maximum(below.round(7), 0)

    @cached_property
    def left(self) -> Supply:
        """What stays on each pallet."""
        return stock_after(self.balance, self.picks)

    @cached_property
    def trip_of_customer(self) -> Ints:
        found = np.full(self.problem.dock, NO_TRIP)
        for index, trip in enumerate(self.trips):
            found[list(trip.stops)] = index
        return found

    @cached_property
    def trip_of_line(self) -> Ints:
        return self.trip_of_customer[self.problem.lines.customer]

    @cached_property
    def has_left(self) -> NDArray[np.bool_]:
        """For each line, whether its truck had gone."""
        gone = [index for index, trip in enumerate(self.trips) if trip.departs < self.now]
        return np.isin(self.trip_of_line, gone)

    @cached_property
    def customer_ids(self) -> list[str]:
        return list(self.balance.lines["customer_id"].unique())

    @cached_property
    def truck_ids(self) -> list[str]:
        return list(self.day.trucks["truck_id"])

    def per_product(self, amounts: Ints) -> Ints:
        """Add up an amount given for each line."""
        return add_up(amounts, by=self.problem.lines.product, size=len(self.problem.pack))

    def per_trip(self, amounts: Ints) -> Ints:
        """Add up an amount given for each line."""
        served = self.trip_of_line != NO_TRIP
        return add_up(amounts[served], by=self.trip_of_line[served], size=len(self.trips))

    @cached_property
    def left_per_product(self) -> Ints:
        return add_up(self.left.grams, by=self.left.product, size=len(self.problem.pack))


def add_up(amounts: Iterable[int], *, by: Iterable[int], size: int) -> Ints:
    totals = np.zeros(size, np.int64)
    np.add.at(totals, np.asarray(by, np.int64), np.asarray(amounts, np.int64))
    return totals

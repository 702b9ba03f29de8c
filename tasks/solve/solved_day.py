"""A solved day, still in the solver's numbering, with the figures that its tables and messages share."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas.day import Balance, Day
from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem, Supply, Trucks
from solver.solution import Trip
from tasks.solve.load_rules import days_left
from tasks.solve.picks import Pick, stock_after
from tasks.solve.problem import customers_of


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
    breaks: dict[int, int] = field(default_factory=dict)
    """By truck, when its break starts."""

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
    def life_left(self) -> Ints:
        """Days for each pallet."""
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
        """For each line."""
        return np.array(list(map(bool, self.trips_of_customer)), np.bool_)[self.problem.lines.customer]

    @cached_property
    def still_here(self) -> NDArray[np.bool_]:
        """For each trip."""
        return np.array([trip.departs >= self.now for trip in self.trips], np.bool_)

    def may_have_another_stop(self, customer: int) -> bool:
        allowed = 1 if self.problem.max_stops is None else self.problem.max_stops[customer]
        return bool(len(self.trips_of_customer[customer]) < allowed)

    @cached_property
    def has_left(self) -> NDArray[np.bool_]:
        """For each line, whether every trip that may call had gone."""
        closed = [
            not (self.may_have_another_stop(customer) or self.still_here[trips].any())
            for customer, trips in enumerate(self.trips_of_customer)
        ]
        return np.array(closed, np.bool_)[self.problem.lines.customer]

    @cached_property
    def customers(self) -> pd.DataFrame:
        return customers_of(self.day, self.balance)

    @cached_property
    def customer_ids(self) -> list[str]:
        return list(self.balance.lines["customer_id"].unique())

    @cached_property
    def truck_ids(self) -> list[str]:
        return list(self.day.trucks["truck_id"])

    def per_product(self, amounts: Ints) -> Ints:
        """Add up an amount given for each line."""
        return add_up(amounts, by=self.problem.lines.product, size=len(self.problem.pack))

    @cached_property
    def trip_grams(self) -> Ints:
        return add_up(
            [pick.grams for pick in self.picks], by=[pick.trip for pick in self.picks], size=len(self.trips)
        )

    @cached_property
    def volume_per_gram(self) -> Floats:
        """For each line."""
        return np.asarray(
            self.balance.products["volume_per_kg"].to_numpy()[self.problem.lines.product] / GRAMS_PER_KG
        )

    @cached_property
    def trip_volumes(self) -> Floats:
        volumes = [pick.grams * self.volume_per_gram[pick.line] for pick in self.picks]
        return np.bincount([pick.trip for pick in self.picks], volumes, len(self.trips)).astype(float)

    @cached_property
    def gone_from_pallets(self) -> Ints:
        return add_up(
            [pick.grams for pick in self.picks],
            by=[pick.pallet for pick in self.picks],
            size=len(self.balance.pallets),
        )

    @cached_property
    def products(self) -> pd.DataFrame:
        """As `Balance.products`, but what had left before its pallet was held counts as usable."""
        products, is_held = self.balance.products, (self.balance.pallets["held"] != "").to_numpy()
        escaped = add_up(self.gone_from_pallets * is_held, by=self.left.product, size=len(products))
        if not escaped.any():
            return products
        spare = (products["surplus_kg"] - products["shortage_kg"] + escaped / GRAMS_PER_KG).round(3)
        return products.assign(
            held_kg=(products["held_kg"] - escaped / GRAMS_PER_KG).round(3).clip(lower=0) + 0.0,
            surplus_kg=spare.clip(lower=0) + 0.0,
            shortage_kg=(-spare).clip(lower=0) + 0.0,
        )

    @cached_property
    def left_per_product(self) -> Ints:
        return add_up(self.left.grams, by=self.left.product, size=len(self.problem.pack))


def add_up(amounts: Iterable[int], *, by: Iterable[int], size: int) -> Ints:
    totals = np.zeros(size, np.int64)
    np.add.at(totals, np.asarray(by, np.int64), np.asarray(amounts, np.int64))
    return totals

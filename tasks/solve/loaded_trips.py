"""Trips and their picks in the solver's numbering, with the sums that follow from them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem, Supply
from solver.solution import Trip
from tasks.solve.picks import Pick, stock_after


@dataclass(frozen=True)
class LoadedTrips:
    """A day's trips, and what each takes from which pallet. A plan's tables are made from these."""

    day: Day
    balance: Balance
    problem: Problem
    trips: list[Trip]
    """By truck, then by departure."""
    picks: list[Pick]
    breaks: dict[int, int]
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
        """The volume of a gram of each line's product."""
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
    """Sum amounts into `size` groups, whose numbers `by` gives."""
    totals = np.zeros(size, np.int64)
    np.add.at(totals, np.asarray(by, np.int64), np.asarray(amounts, np.int64))
    return totals

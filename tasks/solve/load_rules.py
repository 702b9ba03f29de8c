"""Volume, tags, split orders and shelf life, for the solver. A rule that binds nothing today is left off."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas.day import Balance, Day
from schemas.lists import truck_tags, words
from solver.problem import GRAMS_PER_KG, Ints, Problem, ShelfLife, Volumes
from tasks.solve.arrays import floats, ints

UNDATED = 10**6


def with_load_rules(problem: Problem, day: Day, balance: Balance, customers: pd.DataFrame) -> Problem:
    """Add volume, tags, split orders and shelf life to a problem whose supply is still by pallet."""
    max_stops = ints(customers["max_stops"])
    return replace(
        problem,
        volumes=_volumes(problem, day, balance),
        suitable=_suitable(customers, day.trucks),
        max_stops=max_stops if (max_stops > 1).any() else None,
        shelf_life=_shelf_life(problem, day, balance),
    )


def days_left(day: Day, balance: Balance) -> Ints:
    """Count each pallet's days from the delivery date to its best-before date."""
    dates = balance.pallets["best_before"].to_numpy(str).astype("datetime64[D]")
    return np.where(np.isnat(dates), UNDATED, (dates - np.datetime64(day.date)).astype(np.int64))


def tags_of(trucks: pd.DataFrame) -> list[frozenset[str]]:
    return list(map(truck_tags, trucks["truck_id"], trucks["tags"]))


def _volumes(problem: Problem, day: Day, balance: Balance) -> Volumes | None:
    per_gram = floats(balance.products["volume_per_kg"]) / GRAMS_PER_KG
    capacity = floats(day.trucks["capacity_volume"].fillna(np.inf))
    could_fill = problem.trucks.capacity * per_gram[problem.lines.product].max(initial=0) > capacity
    return Volumes(per_gram, capacity) if could_fill.any() else None


def _suitable(customers: pd.DataFrame, trucks: pd.DataFrame) -> NDArray[np.bool_] | None:
    which, needs = customers["needs_tags"].factorize()
    tags = tags_of(trucks)
    met = np.array([[words(need) <= own for own in tags] for need in needs], np.bool_)
    return None if met.all() else met[which]


def _shelf_life(problem: Problem, day: Day, balance: Balance) -> ShelfLife | None:
    life = ShelfLife(days_left(day, balance), ints(balance.lines["min_shelf_days"]))
    shortest, usable = np.full(len(problem.pack), UNDATED), problem.supply.grams > 0
    np.minimum.at(shortest, problem.supply.product[usable], life.left[usable])
    later = problem.later_needs
    binds = (life.needed > shortest[problem.lines.product]).any()
    return life if binds or (later and (later.life > shortest[later.product]).any()) else None

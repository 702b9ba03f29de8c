"""Unloading time, closures, traffic, wages, breaks and doors, for the solver."""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.clock import LAST_MINUTE
from schemas.day import Balance, Day
from schemas.lists import in_force, words
from solver.problem import Breaks, Closures, Doors, Floats, Ints, Problem
from tasks.solve.arrays import floats, ints
from tasks.solve.load_rules import tags_of

MINUTES_AN_HOUR, KG_A_TONNE = 60, 1000


def service_minutes(customers: pd.DataFrame, balance: Balance) -> Ints:
    """Return how long each customer's stop takes, unloading by weight included."""
    ordered = balance.lines.groupby("customer_id")["ordered_kg"].sum().reindex(customers.index)
    minutes = customers["service_minutes"] + customers["minutes_per_tonne"] * ordered / KG_A_TONNE
    # A stop of more than the whole plan's length cannot be made either way.
    return np.asarray(np.ceil(floats(minutes).clip(max=2 * LAST_MINUTE) - 1e-9), np.int64)


def with_time_rules(problem: Problem, day: Day, customers: pd.DataFrame) -> Problem:
    """Add closures, traffic, wages, breaks and doors to a problem."""
    trucks, dock = day.trucks, day.settings.dock
    wage = floats(trucks["cost_per_hour"]) / MINUTES_AN_HOUR
    breaks = Breaks(
        *(ints(trucks[name].fillna(0)) for name in ("break_minutes", "break_from", "break_until"))
    )
    doors = None
    if dock.doors and dock.loading_minutes:
        doors = Doors(np.zeros(dock.doors, np.int64), dock.loading_minutes, np.zeros(len(trucks), np.int64))
    return replace(
        problem,
        closures=_closures(day, customers),
        speed_pct=_speeds(in_force(day.traffic, day.date)),
        wage=wage if wage.any() else None,
        breaks=breaks if breaks.length.any() else None,
        doors=doors,
    )


def closures_by_customer(day: Day, customers: pd.DataFrame) -> pd.DataFrame:
    """The day's closures, once for each `customer` that they apply to, in the order of the problem's."""
    numbers = np.arange(len(customers))
    places = pd.DataFrame({"place": [*customers.index, *customers["zone"]], "customer": [*numbers, *numbers]})
    return places.astype({"place": "str"}).drop_duplicates().merge(in_force(day.closures, day.date))


def _closures(day: Day, customers: pd.DataFrame) -> Closures | None:
    if day.closures.empty or (closures := closures_by_customer(day, customers)).empty:
        return None
    which, named = closures["trucks"].factorize()
    tags = tags_of(day.trucks)
    barred = np.array(
        [[not words(cell) or bool(words(cell) & own) for own in tags] for cell in named], np.bool_
    )
    return Closures(
        ints(closures["customer"]), ints(closures["from"]), ints(closures["until"]), barred[which]
    )


def _speeds(traffic: pd.DataFrame) -> Floats | None:
    speeds = np.full(LAST_MINUTE, 100.0)
    for start, end, speed in zip(traffic["from"], traffic["until"], traffic["speed_pct"], strict=True):
        speeds[start:end] = speed
    return speeds if (speeds != 100).any() else None

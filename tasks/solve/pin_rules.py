"""Pins and priorities, for the solver. A rule that binds nothing today is left off."""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from solver.problem import PINNED_QUANTITY, Pins, Problem
from tasks.solve.arrays import grams, ints, positions

_BOUNDS = ("ordered", "min", "low", "high", "max")


def with_pin_rules(problem: Problem, day: Day, balance: Balance, customers: pd.Index) -> Problem:
    """Add pins and priorities to a problem.

    To the solver, a pinned quantity is an order with no leeway that comes before all others.
    """
    is_pinned, pinned = (
        balance.lines["pinned_kg"].notna().to_numpy(),
        grams(balance.lines["pinned_kg"].fillna(0)),
    )
    bounds = {name: np.where(is_pinned, pinned, getattr(problem.lines, name)) for name in _BOUNDS}
    priority = np.where(is_pinned, PINNED_QUANTITY, ints(balance.lines["priority"]))
    return replace(
        problem,
        lines=problem.lines._replace(**bounds),
        priority=priority if len(np.unique(priority)) > 1 else None,
        pins=pinned_calls(day.pins, customers, pd.Index(day.trucks["truck_id"])),
    )


def pinned_calls(rows: pd.DataFrame, customers: pd.Index, trucks: pd.Index) -> Pins | None:
    """Turn a table of pins or of stops into the solver's pins, one for each customer and trip."""
    rows = rows[rows["customer_id"].isin(customers) & rows["truck_id"].isin(trucks)]
    if rows.empty:
        return None
    calls = pd.DataFrame(
        {
            "customer": positions(customers, rows["customer_id"]),
            "truck": positions(trucks, rows["truck_id"]),
            "trip": ints(rows["trip"].fillna(0)),
            "order": ints(rows["stop"].rank(method="dense").fillna(0)),
        }
    )
    on_that_truck = calls.groupby(["customer", "truck"])
    calls["trip"] = calls["trip"].mask(calls["trip"] == 0, on_that_truck["trip"].transform("max"))
    calls = calls.groupby(["customer", "truck", "trip"], as_index=False).max()
    return Pins(*(ints(calls[name]) for name in Pins._fields))

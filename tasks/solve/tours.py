"""Compare tours of one truck. It is solved alone, so that the answer is quick on any day."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from solver.solution import Route
from solver.subsets import with_customers, with_trucks
from tasks.solve.arrays import positions
from tasks.solve.problem import build_problem, customers_of

Tour = Sequence[tuple[Sequence[str], int]]
"""A truck's trips, each as its customers in order and the time when its goods are ready."""


def cheapest_tour(day: Day, balance: Balance, truck_id: str, tours: Sequence[Tour]) -> int:
    """Return the index of the best of these tours of the same customers, or 0 if none can be driven."""
    from solver import complete

    ids = list(dict.fromkeys(customer_id for stops, _ in tours[0] for customer_id in stops))
    truck = np.flatnonzero(day.trucks["truck_id"] == truck_id)
    whole = replace(build_problem(day, balance), pins=None, doors=None, priority=None, leftover_cost=0.0)
    alone, _ = with_customers(
        with_trucks(whole, truck), positions(customers_of(day, balance).index, pd.Series(ids))
    )
    ranked = []
    for number, trips in enumerate(tours):
        if solution := complete(
            alone, [Route(0, tuple(map(ids.index, stops)), release) for stops, release in trips]
        ):
            ranked.append((solution.score, number))
    return min(ranked)[1] if ranked else 0

"""Minutes and cost of every leg between the day's places."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas.day import DOCK, Day
from solver.problem import NO_ROAD, Floats, Ints
from tasks.distance import great_circle_km

# Whole matrices of intermediate results would take gigabytes at 5,000 customers.
ROWS_AT_ONCE = 128


class LegMatrices(NamedTuple):
    """Square matrices over the customers, then the dock. A leg that cannot be driven takes `NO_ROAD`."""

    minutes: NDArray[np.int32]
    cost: Floats


def leg_matrices(day: Day, customer_ids: Iterable[str]) -> LegMatrices:
    """Take the travel table's legs, and estimate each absent one whose ends have coordinates."""
    customers = list(customer_ids)
    legs = _estimates(day, customers)
    rows, starts, ends = _listed(day, customers)
    legs.minutes[starts, ends] = np.minimum(day.travel["minutes"].to_numpy(np.int64)[rows], NO_ROAD)
    legs.cost[starts, ends] = day.travel["cost"].to_numpy()[rows]
    np.fill_diagonal(legs.minutes, 0)
    np.fill_diagonal(legs.cost, 0)
    return legs


def absent_legs(day: Day, customer_ids: Iterable[str]) -> NDArray[np.bool_]:
    """Which legs the travel table lacks, laid out as in `LegMatrices`."""
    customers = list(customer_ids)
    absent = ~np.eye(len(customers) + 1, dtype=bool)
    _, starts, ends = _listed(day, customers)
    absent[starts, ends] = False
    return absent


def _listed(day: Day, customers: list[str]) -> tuple[Ints, Ints, Ints]:
    """The rows of the travel table that join two of these places, and the places that they join."""
    places = pd.Index([*customers, DOCK])

    def positions(column: str) -> Ints:
        codes, ids = day.travel[column].factorize()
        return np.asarray(places.get_indexer(pd.Index(ids))[codes], np.int64)

    starts, ends = positions("from_id"), positions("to_id")
    rows = np.flatnonzero((starts >= 0) & (ends >= 0))
    return rows, starts[rows], ends[rows]


def _estimates(day: Day, customers: list[str]) -> LegMatrices:
    dock, travel = day.settings.dock, day.settings.travel
    size = len(customers) + 1
    legs = LegMatrices(np.full((size, size), NO_ROAD, np.int32), np.zeros((size, size)))
    if travel.cost_per_km is None:
        return legs
    degrees = day.customers.set_index("customer_id").loc[customers, ["lat", "lon"]].to_numpy(float)
    lat, lon = np.radians(np.vstack([degrees, np.array([dock.lat, dock.lon], float)])).T
    for first in range(0, size, ROWS_AT_ONCE):
        rows = slice(first, first + ROWS_AT_ONCE)
        km = great_circle_km(lat[rows, None], lon[rows, None], lat, lon) * travel.detour_factor
        # A place without coordinates gives NaN, which fmin and fmax pass over.
        legs.minutes[rows] = np.fmin(np.ceil(km / travel.speed_kmh * 60), NO_ROAD)
        legs.cost[rows] = np.fmax(km * travel.cost_per_km, 0)
    return legs

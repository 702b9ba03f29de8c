"""Who is near whom."""

import numpy as np
from numpy.typing import NDArray

from solver.kernels.records import Records
from solver.kernels.state import Leg
from solver.problem import NO_ROAD, Problem

NEIGHBOURS = 100
ROWS_AT_ONCE = 256
WAITING_WEIGHT = 0.2
"""Beside a minute of driving, for a minute between two customers' preferred times."""


def neighbours(problem: Problem, legs: Records[Leg], back: Records[Leg]) -> NDArray[np.int32]:
    """Each customer, then the others by the cheaper leg between them and by how far apart their times are."""
    count, opens, closes = problem.dock, problem.customers.preferred, problem.customers.preferred_until
    outward = legs["duration"][count, :count]
    driving_rate = legs["cost"][count, :count].sum() / max(1, outward[outward < NO_ROAD].sum())
    near = np.zeros((count, min(count, NEIGHBOURS)), np.int32)
    for first in range(0, count, ROWS_AT_ONCE):
        rows = slice(first, min(first + ROWS_AT_ONCE, count))
        there, returning = (
            np.where(way["duration"][rows, :count] < NO_ROAD, way["cost"][rows, :count], np.inf)
            for way in (legs, back)
        )
        apart = np.maximum(opens[rows, None] - closes, opens - closes[rows, None])
        waiting = np.maximum(apart - legs["duration"][rows, :count], 0)
        distance = np.minimum(there, returning) + WAITING_WEIGHT * driving_rate * waiting
        np.fill_diagonal(distance[:, first:], -np.inf)
        nearest = np.sort(np.argpartition(distance, near.shape[1] - 1)[:, : near.shape[1]])
        order = np.argsort(np.take_along_axis(distance, nearest, 1), kind="stable")
        near[rows] = np.take_along_axis(nearest, order, 1)
    return near

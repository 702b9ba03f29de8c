"""What all searches of one day share: its legs, and who is near whom."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.kernels.records import Table, table
from solver.kernels.state import (
    Leg,
)
from solver.problem import NO_ROAD, Ints, Problem

NEIGHBOURS = 100
MOST_TRIPS = 64
ROWS_AT_ONCE = 256
WAITING_WEIGHT = 0.2
"""Beside a minute of driving, for a minute between two customers' preferred times."""


@dataclass(frozen=True)
class Layout:
    problem: Problem
    legs_from: Table[Leg]
    legs_into: Table[Leg]
    near: NDArray[np.int32]

    @classmethod
    def of(cls, problem: Problem) -> "Layout":
        legs = _legs(problem)
        back = table(Leg, *legs.shape, cost=legs["cost"].T, duration=legs["duration"].T)
        return cls(problem, legs, back, _neighbours(problem, legs, back))

    @property
    def max_trips(self) -> Ints:
        return np.minimum(self.problem.trucks.max_trips, min(self.problem.dock, MOST_TRIPS))

    @cached_property
    def cost_per_stop(self) -> float:
        """A rough scale for the day's money: a lone delivery's cost, shared between a few stops."""
        trucks, outward = self.problem.trucks, self.legs_from["cost"][self.problem.dock, : self.problem.dock]
        return float(trucks.fixed_cost.mean() + trucks.cost_factor.mean() * outward.mean()) / 5 or 1.0

    @property
    def capacities(self) -> Ints:
        """Of each truck, less what no set of packs can fill."""
        grain = int(np.gcd.reduce(self.problem.pack[self.problem.lines.product]))
        return self.problem.trucks.capacity // grain * grain


def _legs(problem: Problem) -> Table[Leg]:
    """The travel matrices, and one more place, where open routes end at no cost."""
    dock = problem.dock
    legs = table(Leg, dock + 2, dock + 2)
    cost, duration = legs["cost"], legs["duration"]
    cost[:-1, :-1], duration[:-1, :-1] = problem.cost, problem.duration
    cost[duration >= NO_ROAD] = 0
    duration[:dock] += problem.customers.service[:, None].astype(np.int32)
    duration[:dock, dock] += problem.reload
    return legs


def _neighbours(problem: Problem, legs: Table[Leg], back: Table[Leg]) -> NDArray[np.int32]:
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

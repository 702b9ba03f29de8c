"""A day's places and trucks as the tables that the search works on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.goods import SPACE_PRICES, line_limits, waves_of
from solver.kernels.records import Table, record, table
from solver.kernels.state import (
    IDLE_LENGTH,
    IMPOSSIBLE,
    NEVER,
    NOWHERE,
    Customer,
    Kink,
    Leg,
    Search,
    Slot,
    Tour,
    Truck,
    Walk,
    Window,
)
from solver.problem import NO_ROAD, Ints, Problem
from solver.scales import time_weights
import os
from solver.tune import P

NEIGHBOURS = 100
MOST_TRIPS = 64
MOST_SLOTS = 2**20
ROWS_AT_ONCE = 256


@dataclass(frozen=True)
class Layout:
    """What all threads share."""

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
        grain = np.gcd.reduce(self.problem.pack[self.problem.lines.product])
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
    """Each customer, then the others by the cheaper leg between them."""
    count = problem.dock
    near = np.zeros((count, min(count, NEIGHBOURS)), np.int32)
    c = problem.customers
    for first in range(0, count, ROWS_AT_ONCE):
        rows = slice(first, min(first + ROWS_AT_ONCE, count))
        there, returning = (
            np.where(way["duration"][rows, :count] < NO_ROAD, way["cost"][rows, :count], np.inf)
            for way in (legs, back)
        )
        distance = np.minimum(there, returning)
        if P["tw"]:
            d = legs["duration"][rows, :count]
            rate = problem.cost[-1, :-1].sum() / max(1, problem.duration[-1, :-1].sum())
            gap = np.maximum(
                0,
                np.maximum(
                    c.preferred[rows, None] - c.preferred_until, c.preferred - c.preferred_until[rows, None]
                )
                - d,
            )
            distance = distance + P["tw"] * rate * gap
        np.fill_diagonal(distance[:, first:], -np.inf)
        nearest = np.sort(np.argpartition(distance, near.shape[1] - 1)[:, : near.shape[1]])
        order = np.argsort(np.take_along_axis(distance, nearest, 1), kind="stable")
        near[rows] = np.take_along_axis(nearest, order, 1)
    return near


def _customers(problem: Problem) -> Table[Customer]:
    given, everyone = problem.customers, np.arange(problem.dock)
    early, late, _ = time_weights(problem)
    return table(
        Customer,
        problem.dock,
        earliest=given.earliest,
        latest=given.latest,
        preferred=given.preferred,
        preferred_until=given.preferred_until,
        early_weight=early,
        late_weight=late,
        max_truck=given.max_truck,
        first_line=np.searchsorted(problem.lines.customer, everyone, "left"),
        end_line=np.searchsorted(problem.lines.customer, everyone, "right"),
        truck=NOWHERE,
        home=NOWHERE,
        wanted=np.isin(everyone, problem.lines.customer[line_limits(problem) > 0]),
    )


def _trucks(layout: Layout) -> tuple[Table[Truck], NDArray[np.int32]]:
    """The trucks, with identical ones chained, and the first of each chain."""
    problem, given, trips = layout.problem, layout.problem.trucks, layout.max_trips
    # Every leg to the dock includes a reload, which the last return does not need.
    last_reload = given.returns * problem.reload
    limited = given.max_duration < given.available_until - given.available_from
    trucks = table(
        Truck,
        len(trips),
        capacity=layout.capacities,
        rating=given.capacity,
        fixed_cost=given.fixed_cost,
        cost_factor=given.cost_factor,
        available_from=given.available_from,
        available_until=given.available_until + last_reload,
        max_duration=np.where(limited, given.max_duration + last_reload, NEVER),
        max_trips=trips,
        first_trip=np.cumsum(trips) - trips,
        end_place=np.where(given.returns, problem.dock, problem.dock + 1),
        timed=limited | problem.customers.early_cost.any() | problem.customers.late_cost.any(),
    )
    firsts: dict[object, int] = {}
    for truck in reversed(range(len(trips))):
        kind = truck if problem.move_cost else tuple(column[truck] for column in given)
        trucks[truck].next_alike, firsts[kind] = firsts.get(kind, NOWHERE), truck
    return trucks, np.array(sorted(firsts.values()), np.int32)


def idle_tours(layout: Layout) -> tuple[Table[Tour], Table[Slot]]:
    dock, count = layout.problem.dock, len(layout.max_trips)
    width = min(dock + int(layout.max_trips.max()) + 3, max(256, MOST_SLOTS // count))
    slots = table(Slot, count, width)
    slots["place"][:, :IDLE_LENGTH] = dock
    return table(Tour, count, length=IDLE_LENGTH), slots


def build_search(layout: Layout, seed: int) -> Search:
    problem, levels = layout.problem, len(SPACE_PRICES) + 2
    (trucks, kinds), (tours, slots) = _trucks(layout), idle_tours(layout)
    walk = record(
        Walk,
        dock=problem.dock,
        time_unit=time_weights(problem)[2],
        move_cost=problem.move_cost,
        has_waves=waves_of(problem).ready.any(),
        overload_price=IMPOSSIBLE,
        near_count=min(int(P["near"]), layout.near.shape[1]),
        levels=1,
        mean_removed=min(P["removed"], problem.dock / 2),
        longest_string=min(P["string"], max(2, problem.dock / 2)),
        fleet_odds=P["fleet"],
        tail_odds=P["tail"],
        p1=P["p1"],
        p2=P["p2"],
        p3=P["p3"],
        p4=P["p4"],
        scatter_odds=min(0.4, 8 / problem.dock**2) if problem.dock <= 20 else 0,
        pack_effort=3000 // lines if (lines := len(problem.lines.product)) <= 40 else 0,
        credit=1,
        seed=seed,
    )
    return Search(
        walk=walk,
        customers=_customers(problem),
        trucks=trucks,
        kinds=kinds,
        legs_from=layout.legs_from,
        legs_into=layout.legs_into,
        near=layout.near,
        tours=tours,
        slots=slots,
        demand=np.zeros((problem.dock + layout.max_trips.sum(), levels)),
        level_steps=np.zeros(levels),
        removed=np.zeros(problem.dock, np.int32),
        touched=np.zeros(len(trucks), np.int32),
        windows=table(Window, slots.shape[1] + 2),
        kinks=table(Kink, 3 * (slots.shape[1] + 2)),
    )

"""The tables of one search, as they are before it starts."""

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
    Search,
    Slot,
    Tour,
    Truck,
    Walk,
    Window,
)
from solver.layout import Layout
from solver.problem import Problem
from solver.scales import time_weights

MOST_SLOTS = 2**20
MEAN_REMOVED, LONGEST_STRING = 10, 10
INSERTION_NEIGHBOURS = 30
FLEET_ODDS, ALIKE_FLEET_ODDS = 0.4, 0.1
TRIP_ODDS = 0.1
SCATTER_CUSTOMERS = 20
WHOLE_PACK_LINES, PACK_WORK = 40, 3000
"""Up to this many lines the search itself prices whole packs, with less effort the more there are."""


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
        ordered=np.bincount(problem.lines.customer, problem.lines.ordered, problem.dock),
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
    lines = len(problem.lines.product)
    walk = record(
        Walk,
        dock=problem.dock,
        time_unit=time_weights(problem)[2],
        move_cost=problem.move_cost,
        has_waves=waves_of(problem).ready.any(),
        overload_price=IMPOSSIBLE,
        near_count=min(INSERTION_NEIGHBOURS, layout.near.shape[1]),
        levels=1,
        mean_removed=min(MEAN_REMOVED, problem.dock / 2),
        longest_string=min(LONGEST_STRING, max(2, problem.dock / 2)),
        fleet_odds=FLEET_ODDS if len(kinds) > 1 else ALIKE_FLEET_ODDS,
        trip_odds=TRIP_ODDS * (layout.max_trips > 1).any(),
        scatter_odds=min(0.4, 8 / problem.dock**2) if problem.dock <= SCATTER_CUSTOMERS else 0,
        pack_effort=PACK_WORK // max(lines, 1) if lines <= WHOLE_PACK_LINES else 0,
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
        shortlist=np.zeros(len(trucks) + 1, np.int32),
        seen=np.zeros(len(trucks) + 1, np.int64),
        windows=table(Window, slots.shape[1] + 2),
        kinks=table(Kink, 3 * (slots.shape[1] + 2)),
    )

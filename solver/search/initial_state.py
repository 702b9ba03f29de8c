"""The tables of one search, as they are before it starts."""

import numpy as np
from numpy.typing import NDArray

from solver.kernels.clock_state import Call, Loading, Minute
from solver.kernels.records import Records, record, table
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
from solver.problem import Closures, Ints
from solver.quantities.supply_network import SPACE_PRICES
from solver.quantities.waves import line_limits, waves_of
from solver.routes.access import distinct_rows, may_call, truck_kinds
from solver.search.prepared_day import PreparedDay
from solver.times.by_the_minute import TRELLIS_ROWS
from solver.times.closures import binding_closures, closure_table
from solver.times.traffic import note_traffic
from solver.times.truck_rules import clocked_trucks, horizon, note_time_rules, quiet_from
from solver.times.weights import time_weights

MOST_SLOTS = 2**20
MEAN_REMOVED, LONGEST_STRING = 10, 10
INSERTION_NEIGHBOURS = 30
FLEET_ODDS, ALIKE_FLEET_ODDS = 0.4, 0.1
TRIP_ODDS = 0.1
SCATTER_CUSTOMERS = 20
WHOLE_PACK_LINES, WITH_SIDE_ROWS, WITH_HEAVY_PACKS = 100, 40, 600
"""Up to so many lines the search itself prices whole packs, with less effort the more there are."""
PACK_WORK = 3000
HEAVY_PACK = 0.01
"""Of a truck."""


def _pack_effort(day: PreparedDay) -> int:
    problem, most = day.problem, WHOLE_PACK_LINES
    packs = problem.pack[problem.lines.product]
    if day.room is not None or problem.dock > day.given.dock or not (packs > 1).any():
        most = WITH_SIDE_ROWS
    elif packs.mean() >= HEAVY_PACK * day.capacities.mean():
        most = WITH_HEAVY_PACKS
    return PACK_WORK // max(len(packs), 1) if len(packs) <= most else 0


def _customers(day: PreparedDay, access: Ints, closures: Closures) -> Records[Customer]:
    problem, turns = day.problem, day.visits.turns
    given, everyone, weights = problem.customers, np.arange(problem.dock), time_weights(problem)
    wanted = np.isin(everyone, problem.lines.customer[line_limits(problem) > 0])
    customers = table(
        Customer,
        problem.dock,
        earliest=given.earliest,
        latest=given.latest,
        preferred=given.preferred,
        preferred_until=given.preferred_until,
        early_weight=weights.early,
        late_weight=weights.late,
        access=access,
        next_visit=np.where(turns + 1 < day.visits.counts, everyone + 1, everyone - turns),
        service=given.service,
        first_closure=np.searchsorted(closures.customer, everyone, "left"),
        end_closure=np.searchsorted(closures.customer, everyone, "right"),
        ordered=np.bincount(problem.lines.customer, problem.lines.ordered, problem.dock),
        first_line=np.searchsorted(problem.lines.customer, everyone, "left"),
        end_line=np.searchsorted(problem.lines.customer, everyone, "right"),
        truck=NOWHERE,
        home=problem.habit.truck if problem.habit else NOWHERE,
        wanted=wanted,
    )
    if pins := problem.pins:
        customers["pinned_trip"][pins.customer], customers["pinned_order"][pins.customer] = (
            pins.trip,
            pins.order,
        )
        customers["must_call"] = wanted & day.visits.are_pinned
    return customers


def _trucks(day: PreparedDay, closures: Closures) -> tuple[Records[Truck], NDArray[np.int32]]:
    """The trucks, with identical ones chained, and the first of each chain."""
    problem, given, trips = day.problem, day.problem.trucks, day.max_trips
    # Every leg to the dock includes a reload, which the last return does not need.
    clocked = clocked_trucks(problem, closures)
    last_reload = given.returns * problem.reload * ~clocked
    limited = given.max_duration < given.available_until - given.available_from
    trucks = table(
        Truck,
        len(trips),
        capacity=day.capacities,
        room=day.room.capacity if day.room else 0,
        clocked=clocked,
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
    note_time_rules(problem, trucks, last_reload)
    kinds = [[truck] for truck in range(len(trips))] if problem.move_cost else truck_kinds(problem)
    for kind in kinds:
        trucks["next_alike"][kind] = [*kind[1:], NOWHERE]
    return trucks, np.array([kind[0] for kind in kinds], np.int32)


def idle_tours(day: PreparedDay) -> tuple[Records[Tour], Records[Slot]]:
    dock, count = day.problem.dock, len(day.max_trips)
    width = min(dock + int(day.max_trips.max()) + 3, max(256, MOST_SLOTS // count))
    slots = table(Slot, count, width)
    slots["place"][:, :IDLE_LENGTH] = dock
    return table(Tour, count, length=IDLE_LENGTH), slots


def build_search(day: PreparedDay, seed: int) -> Search:
    problem, levels = day.problem, len(SPACE_PRICES) + 2
    closures = binding_closures(problem)
    (trucks, kinds), (tours, slots) = _trucks(day, closures), idle_tours(day)
    has_clock = trucks["clocked"].any()
    welcome, rows = distinct_rows(np.vstack([may_call(problem), closures.trucks]))
    minutes = table(Minute, horizon(problem) if has_clock else 1)
    walk = record(
        Walk,
        dock=problem.dock,
        time_unit=time_weights(problem).unit,
        move_cost=max(problem.move_cost, problem.habit.cost if problem.habit else 0),
        # With doors, a trip's release also says when it may be loaded, and so must be kept up to date.
        has_waves=waves_of(problem).ready.any() or problem.doors is not None,
        has_volume=day.room is not None,
        has_splits=problem.dock > day.given.dock,
        has_clock=has_clock,
        has_traffic=problem.speed_pct is not None,
        reload=problem.reload,
        loading=problem.doors.loading if problem.doors else 0,
        minutes_per_progress=0 if problem.speed_pct is None else note_traffic(minutes, problem.speed_pct),
        quiet_from=quiet_from(problem, closures),
        overload_price=IMPOSSIBLE,
        near_count=min(INSERTION_NEIGHBOURS, day.near.shape[1]),
        levels=1,
        columns=1,
        mean_removed=min(MEAN_REMOVED, problem.dock / 2),
        longest_string=min(LONGEST_STRING, max(2, problem.dock / 2)),
        fleet_odds=FLEET_ODDS if len(kinds) > 1 else ALIKE_FLEET_ODDS,
        trip_odds=TRIP_ODDS * (day.max_trips > 1).any(),
        scatter_odds=min(0.4, 8 / problem.dock**2) if problem.dock <= SCATTER_CUSTOMERS else 0,
        pack_effort=_pack_effort(day),
        credit=1,
        seed=seed,
    )
    return Search(
        walk=walk,
        customers=_customers(day, rows[: problem.dock], closures),
        trucks=trucks,
        kinds=kinds,
        may_call=welcome,
        legs_from=day.legs_from,
        legs_into=day.legs_into,
        near=day.near,
        tours=tours,
        slots=slots,
        demand=np.zeros((problem.dock + day.max_trips.sum(), levels * (2 if day.room else 1))),
        level_steps=np.zeros(levels),
        removed=np.zeros(problem.dock, np.int32),
        touched=np.zeros(len(trucks), np.int32),
        shortlist=np.zeros(len(trucks) + 1, np.int32),
        seen=np.zeros(len(trucks) + 1, np.int64),
        windows=table(Window, slots.shape[1] + 2),
        kinks=table(Kink, 3 * (slots.shape[1] + 2)),
        minutes=minutes,
        closures=closure_table(problem, closures, rows[problem.dock :]),
        loadings=table(Loading, int(day.max_trips.sum()), at=NOWHERE, accepted=NOWHERE),
        calls=table(Call, slots.shape[1] + 2),
        trellis=np.zeros((TRELLIS_ROWS + 2 * slots.shape[1], 2 * len(minutes) + 4), np.int64),
    )

"""The trucks and the doors as they stand once some trips have left."""

from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from schemas.day import Day
from schemas.plan import Commitments
from solver.problem import NO_ROAD, UNLIMITED, Breaks, Doors, Ints, Problem, Trucks
from solver.solution import Trip
from tasks.solve.replanning.commitments import split_departed
from tasks.solve.replanning.late_trips import log_book_with_delays


class FleetNow(NamedTuple):
    """The trucks and doors that are left for further trips."""

    problem: Problem
    """The whole day, for any further trip. A truck that can make none has `max_trips` 0."""
    breaks: dict[int, int]
    """Those that belong to what has left."""


def fleet_now(
    day: Day, whole: Problem, planned: list[Trip], breaks: dict[int, int], commitments: Commitments
) -> FleetNow:
    """Work out when each truck and door is next free, and what each truck may still do."""
    now, fleet = commitments.now, Trucks._make(column.copy() for column in whole.trucks)
    rests = whole.breaks and whole.breaks._replace(length=whole.breaks.length.copy())
    back_at, taken = np.full(len(fleet.capacity), -1), {}
    coming_back = replace(whole, trucks=fleet._replace(returns=np.ones_like(fleet.returns)))
    left, to_come = split_departed(planned, day, commitments)
    for truck, trips in groupby(left, lambda trip: trip.truck):
        gone = list(trips)
        *_, last = log_book_with_delays(day, coming_back, gone, breaks, commitments)
        if rests and truck not in breaks and _too_late_at_the_dock(rests, truck, gone[0].departs, last.ends):
            done = gone[-1].starts[-1] + last.services[-1]
            breaks = breaks | {truck: max(done, int(rests.earliest[truck]))}
            *_, last = log_book_with_delays(day, coming_back, gone, breaks, commitments)
        back_at[truck] = min(last.ends, NO_ROAD)
        fleet.available_from[truck] = back_at[truck] + whole.reload
        fleet.available_until[truck] = min(
            fleet.available_until[truck], gone[0].departs + fleet.max_duration[truck]
        )
        fleet.max_duration[truck] = UNLIMITED
        fleet.max_trips[truck] -= len(gone)
        # The fixed cost is spent. Using the truck again adds only a drive back that it would not have made.
        way_back = whole.cost[gone[-1].stops[-1], whole.dock] * fleet.cost_factor[truck]
        if whole.wage is not None:
            way_back += whole.wage[truck] * (last.ends - gone[-1].starts[-1] - last.services[-1])
        fleet.fixed_cost[truck] = 0 if fleet.returns[truck] else way_back
        if rests and breaks.get(truck, NO_ROAD) < max(last.ends, now):
            taken[truck] = breaks[truck]
            fleet.available_from[truck] = max(fleet.available_from[truck], taken[truck] + rests.length[truck])
        if rests and _owes_no_break(rests, truck, gone[0].departs, taken):
            rests.length[truck] = 0
    np.maximum(fleet.available_from, now, out=fleet.available_from)
    out = day.trucks["truck_id"].isin(list(commitments.without_trucks)).to_numpy()
    fleet.max_trips[out | (fleet.available_from > fleet.available_until)] = 0
    doors = whole.doors and _doors_now(whole.doors, left, to_come, back_at, now)
    return FleetNow(replace(whole, trucks=fleet, breaks=rests, doors=doors, back_at=back_at), taken)


def _too_late_at_the_dock(rests: Breaks, truck: int, first_departure: int, back_at: int) -> bool:
    """Whether the driver would be back too late for a break, and so must rest before the way back."""
    return bool(
        rests.length[truck] and first_departure < rests.earliest[truck] and back_at > rests.latest[truck]
    )


def _owes_no_break(rests: Breaks, truck: int, first_departure: int, taken: dict[int, int]) -> bool:
    return truck in taken or bool(first_departure >= rests.earliest[truck])


def _doors_now(doors: Doors, gone: list[Trip], to_come: list[Trip], back_at: Ints, now: int) -> Doors:
    """Work out when each door is free. No loading starts in the past, unless the plan had started it."""
    free_from, loads_from = doors.free_from.copy(), np.full(len(back_at), now)
    for trip in to_come:
        loads_from[trip.truck] = min(loads_from[trip.truck], trip.draws_at)
    for trip in gone:
        if trip.door is not None and trip.door < len(free_from):
            free_from[trip.door] = max(free_from[trip.door], min(trip.draws_at + doors.loading, trip.departs))
    return Doors(free_from, doors.loading, np.maximum(loads_from, back_at))

"""The trucks as they stand once some trips have left."""

import numpy as np

from schemas.day import Day
from schemas.plan import Commitments
from solver.problem import NO_ROAD, UNLIMITED, Problem, Trucks
from solver.solution import Trip


def fleet_now(day: Day, whole: Problem, gone: list[Trip], commitments: Commitments) -> Trucks:
    """The trucks as they stand for any further trip. One that can make none has `max_trips` 0."""
    fleet = Trucks._make(column.copy() for column in whole.trucks)
    for trip in gone:
        truck, way_back = trip.truck, (trip.stops[-1], whole.dock)
        back_at = trip.starts[-1] + whole.customers.service[trip.stops[-1]] + whole.duration[way_back]
        fleet.available_from[truck] = min(back_at + whole.reload, NO_ROAD)
        # Its working time began with its first trip, which is the first to be met here.
        must_end = trip.departs + fleet.max_duration[truck]
        fleet.available_until[truck] = min(fleet.available_until[truck], must_end)
        fleet.max_duration[truck] = UNLIMITED
        fleet.max_trips[truck] -= 1
        # The fixed cost is spent. Using the truck again adds only a drive back that it would not have made.
        fleet.fixed_cost[truck] = (
            0 if fleet.returns[truck] else whole.cost[way_back] * fleet.cost_factor[truck]
        )
    np.maximum(fleet.available_from, commitments.now, out=fleet.available_from)
    out = day.trucks["truck_id"].isin(list(commitments.without_trucks)).to_numpy()
    fleet.max_trips[out | (fleet.available_from > fleet.available_until)] = 0
    return fleet

"""Final times of a truck that is not clocked: the cheapest, then the shortest, then the earliest."""

from collections.abc import Sequence

import numpy as np

from solver.kernels.records import table
from solver.kernels.state import NEVER, Kink, Window
from solver.problem import Problem
from solver.solution import Route, Trip
from solver.times.cheapest_starts import time_visits
from solver.times.weights import TimeWeights


def time_truck(problem: Problem, routes: Sequence[Route], weights: TimeWeights) -> list[Trip]:
    """Each trip is its departure, its stops and its end. A weight of 1 pulls the two ends together."""
    truck, customers, dock = routes[0].truck, problem.customers, problem.dock
    opens, closes = problem.trucks.available_from[truck], problem.trucks.available_until[truck]
    rows, offsets, offset = [], [], 0
    for number, route in enumerate(routes, 1):
        rows.append((max(opens, route.release or 0), closes, closes, closes, 1, 0))
        offsets.append(offset)
        place = dock
        for stop in route.stops:
            offset += int(problem.duration[place, stop])
            times = customers.earliest, customers.latest, customers.preferred, customers.preferred_until
            rows.append((*(column[stop] for column in times), weights.early[stop], weights.late[stop]))
            offsets.append(offset)
            offset, place = offset + int(customers.service[stop]), stop
        if number < len(routes) or problem.trucks.returns[truck]:
            offset += int(problem.duration[place, dock])
        rows.append((opens, closes, opens, opens, 0, 1))
        offsets.append(offset)
        offset += problem.reload
    columns = np.array(rows, np.int64).T
    columns[:4] -= offsets
    columns[4, 0] += weights.wage[truck] * (problem.back_at is None or problem.back_at[truck] < 0)
    columns[5, -1] += weights.wage[truck]
    names = "earliest", "latest", "preferred", "preferred_until", "early_weight", "late_weight"
    windows = table(Window, len(rows), **dict(zip(names, columns, strict=True)))
    slack = min(int(problem.trucks.max_duration[truck]), NEVER) - offsets[-1]
    if not time_visits(windows, table(Kink, 3 * len(rows)), slack):
        raise AssertionError("the search kept a tour that cannot be driven")
    starts, trips = (windows["start"] + offsets).tolist(), []
    for route in routes:
        trips.append(Trip(truck, route.stops, starts[0], tuple(starts[1 : len(route.stops) + 1])))
        starts = starts[len(route.stops) + 2 :]
    return trips

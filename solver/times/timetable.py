"""Final times: the cheapest, then the shortest on the road, then the earliest."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from solver.kernels.records import table
from solver.kernels.state import NEVER, Kink, Window
from solver.problem import Ints, Problem
from solver.quantities.waves import waves_of
from solver.solution import Route, Trip
from solver.times.cheapest_starts import time_visits
from solver.times.weights import time_weights


class Stock:
    """What each wave, with those before it, has beyond the loads of the trips that draw on it."""

    def __init__(self, problem: Problem, delivered: Ints) -> None:
        self._waves, self._lines, self._delivered = waves_of(problem), problem.lines, delivered
        self._spare, self._products = self._waves.supplied, len(problem.pack)
        self._first_line = np.searchsorted(problem.lines.customer, np.arange(problem.dock + 1))

    def _load(self, stops: Sequence[int]) -> Ints:
        """The stops' grams of each wave's product."""
        lines = np.concatenate([np.arange(*self._first_line[stop : stop + 2]) for stop in stops])
        grams = np.bincount(self._lines.product[lines], self._delivered[lines], self._products)
        return grams.astype(np.int64)[self._waves.product]

    def take(self, stops: Sequence[int], time: int, sign: int = 1) -> None:
        superseded = ~self._waves.is_last & (np.roll(self._waves.ready, -1) <= time)
        self._spare -= sign * self._load(stops) * ~superseded

    def covers_at(self, stops: Sequence[int]) -> int:
        """The earliest time from which the spare goods cover the stops."""
        load = self._load(stops)
        too_little = np.flatnonzero((self._spare < load) & ~self._waves.is_last)
        waits = np.append(self._waves.ready[too_little + 1], self._first_ready(load > 0))
        return int(waits.max(initial=0))

    def _first_ready(self, wanted: np.typing.NDArray[np.bool_]) -> Ints:
        return self._waves.ready[wanted & np.roll(self._waves.is_last, 1)]


def timetable(problem: Problem, routes: Sequence[Route], delivered: Ints) -> tuple[Trip, ...]:
    """Time drivable routes whose releases cover their goods. Each waits no longer than it must."""
    stock, weights = Stock(problem, delivered), time_weights(problem)[:2]
    for route in routes:
        stock.take(route.stops, route.release or 0)
    days = [list(own) for _, own in groupby(routes, lambda route: route.truck)]
    trips = []
    for own in sorted(days, key=lambda own: own[0].release or 0):
        hastened = []
        for route in own:
            stock.take(route.stops, route.release or 0, -1)
            hastened.append(route._replace(release=(release := stock.covers_at(route.stops))))
            stock.take(route.stops, release)
        for route, trip in zip(hastened, _time_truck(problem, hastened, *weights), strict=True):
            stock.take(route.stops, route.release or 0, -1)
            stock.take(route.stops, trip.departs)
            trips.append(trip)
    return tuple(sorted(trips, key=lambda trip: trip.truck))


def _time_truck(problem: Problem, routes: Sequence[Route], early: Ints, late: Ints) -> list[Trip]:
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
            rows.append((*(column[stop] for column in times), early[stop], late[stop]))
            offsets.append(offset)
            offset, place = offset + int(customers.service[stop]), stop
        if number < len(routes) or problem.trucks.returns[truck]:
            offset += int(problem.duration[place, dock])
        rows.append((opens, closes, opens, opens, 0, 1))
        offsets.append(offset)
        offset += problem.reload
    columns = np.array(rows, np.int64).T
    columns[:4] -= offsets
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

"""Pins, as they bear on whole routes: which are kept, and a start that keeps them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from solver.problem import Pins, Problem
from solver.routes.access import may_call
from solver.solution import Route, trip_numbers


class Pin(NamedTuple):
    customer: int
    truck: int
    trip: int
    order: int


def listed(pins: Pins) -> list[Pin]:
    return list(map(Pin._make, np.array(pins).T.tolist()))


def unkept(pins: Pins, routes: Sequence[Route]) -> list[Pin]:
    """The pins that have no stop of their own, in its place, and those whose customer has one elsewhere."""
    own, kept, strayed = defaultdict(list), set(), set()
    for pin in sorted(listed(pins), key=lambda pin: -pin.trip):
        own[pin.customer].append(pin)
    for route, trip in zip(routes, trip_numbers(routes), strict=True):
        order = 0
        for stop in filter(own.__contains__, route.stops):
            fitting = [pin for pin in own[stop] if pin.truck == route.truck and pin.trip in (0, trip)]
            if fitting and not 0 < fitting[0].order < order:
                order = max(order, fitting[0].order)
                kept.add(fitting[0])
            else:
                strayed.add(stop)
    return [pin for pin in listed(pins) if pin not in kept or pin.customer in strayed]


def pinned_start(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """The routes, but a truck that does not keep its pins starts with just its pinned stops."""
    if problem.pins is None:
        return list(routes)
    pins, missed = listed(problem.pins), {pin.truck for pin in unkept(problem.pins, routes)}
    start = [route for route in routes if route.truck not in missed]
    taken = set(problem.pins.customer.tolist())
    for truck in sorted(missed):
        own = sorted(
            (pin for pin in pins if pin.truck == truck),
            key=lambda pin: (max(pin.trip, 1), pin.order, problem.customers.latest[pin.customer]),
        )
        trips = {
            trip: tuple(pin.customer for pin in same)
            for trip, same in groupby(own, lambda pin: max(pin.trip, 1))
        }
        for trip in range(1, max(trips) + 1):
            if trip not in trips:
                trips[trip] = _quickest_trip(problem, truck, taken)
                taken.update(trips[trip])
                start = [route._replace(stops=_without(route.stops, trips[trip])) for route in start]
            start.append(Route(truck, trips[trip]))
    return start


def _without(stops: tuple[int, ...], gone: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(stop for stop in stops if stop not in gone)


def _quickest_trip(problem: Problem, truck: int, taken: set[int]) -> tuple[int, ...]:
    """A stop pinned to a second trip needs a first."""
    customers, dock = problem.customers, problem.dock
    starts = np.maximum(
        problem.trucks.available_from[truck] + problem.duration[dock, :dock], customers.earliest
    )
    is_open = may_call(problem)[:, truck] & (starts <= customers.latest)
    is_open[list(taken)] = False
    back = np.where(is_open, starts + customers.service + problem.duration[:dock, dock], np.inf)
    return (int(back.argmin()),) if is_open.any() else ()

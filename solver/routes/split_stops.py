"""Split orders: the search routes visits, and a customer that allows several stops has several."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import Ints, Pins, Problem
from solver.routes.access import may_call
from solver.solution import Route, Trip, trip_numbers
from solver.subsets import with_customers

SPARE_VISITS = 2
"""Beyond those that the smallest truck would need. More would only slow the search."""


class Visits(NamedTuple):
    problem: Problem
    """With a customer for each visit, all of its order lines again, and at most one pin."""
    customer_of: Ints
    line_of: Ints
    are_pinned: NDArray[np.bool_]
    """The visits that have a pin of their own. Others may share one."""

    @property
    def counts(self) -> Ints:
        """For each visit, how many its customer has."""
        return np.bincount(self.customer_of)[self.customer_of]

    @property
    def turns(self) -> Ints:
        """For each visit, how many of its customer's come before it."""
        return np.arange(len(self.customer_of)) - np.searchsorted(self.customer_of, self.customer_of)

    def routes(self, routes: Sequence[Route]) -> list[Route]:
        """Customers' routes as visits. Stops beyond its visits, or against its pins, are left out."""
        unused = defaultdict(list)
        for visit, customer in enumerate(self.customer_of.tolist()):
            unused[customer].append(visit)
        pins, renamed = self.problem.pins, []
        pin_of = {visit: (truck, trip) for visit, truck, trip, _ in np.array(pins or ()).T.tolist()}
        for route, trip in zip(routes, trip_numbers(routes), strict=True):
            stops, here = [], (None, (route.truck, 0), (route.truck, trip))
            for stop in dict.fromkeys(route.stops):
                if fitting := [visit for visit in unused[stop] if pin_of.get(visit) in here]:
                    unused[stop].remove(fitting[0])
                    stops.append(fitting[0])
            renamed.append(route._replace(stops=tuple(stops)))
        return renamed

    def trips(self, trips: Sequence[Trip], grams: Ints) -> tuple[Trip, ...]:
        """Visits' trips as customers'. `grams` is by line of a visit."""
        calls = Counter(int(self.customer_of[stop]) for trip in trips for stop in trip.stops)
        renamed = []
        for trip in trips:
            shared = [stop for stop in trip.stops if calls[int(self.customer_of[stop])] > 1]
            lines = np.flatnonzero(np.isin(self.problem.lines.customer, shared)).tolist() if shared else []
            renamed.append(
                trip._replace(
                    stops=tuple(self.customer_of[list(trip.stops)].tolist()),
                    split_loads=tuple((int(self.line_of[line]), int(grams[line])) for line in lines),
                )
            )
        return tuple(renamed)


def visits_of(problem: Problem, routes: Sequence[Route] = ()) -> Visits:
    """With enough visits for the given routes."""
    pins, everyone = problem.pins, np.arange(problem.dock)
    pinned = np.bincount(pins.customer, minlength=problem.dock) if pins else 0 * everyone
    if problem.max_stops is None:
        return Visits(problem, everyone, np.arange(len(problem.lines.product)), pinned > 0)
    routed = np.bincount([stop for route in routes for stop in route.stops], minlength=problem.dock)
    useful = np.minimum(
        loads_needed(problem, problem.lines.max, largest=False) + SPARE_VISITS,
        may_call(problem) @ problem.trucks.max_trips,
    )
    customer_of = np.repeat(everyone, np.clip(np.max([useful, routed, pinned], axis=0), 1, problem.max_stops))
    visited, line_of = with_customers(problem, customer_of)
    turns = np.arange(len(customer_of)) - np.searchsorted(customer_of, customer_of)
    if visited.pins:
        visited = replace(visited, pins=_one_each(visited.pins, turns))
    return Visits(visited, customer_of, line_of, turns < pinned[customer_of])


def _one_each(pins: Pins, turns: Ints) -> Pins:
    """Each visit has all of its customer's pins. They take one each in turn, those for any trip last."""
    order = np.lexsort((-pins.trip, pins.customer))
    visits, first, counts = np.unique(pins.customer[order], return_index=True, return_counts=True)
    return Pins(*(column[order[first + np.minimum(turns[visits], counts - 1)]] for column in pins))


def loads_needed(problem: Problem, grams: Ints, *, largest: bool) -> Ints:
    """For each customer, the loads that these grams make on the largest or smallest truck it admits."""
    lines = problem.lines
    loads = np.bincount(lines.customer, grams, problem.dock)[:, None] / np.maximum(problem.trucks.capacity, 1)
    if volumes := problem.volumes:
        volume = np.bincount(lines.customer, grams * volumes.per_gram[lines.product], problem.dock)
        loads = np.maximum(loads, volume[:, None] / np.maximum(volumes.capacity, 1e-12))
    extreme = np.min if largest else np.max
    found = extreme(loads, axis=1, where=may_call(problem), initial=1e9 if largest else 0)
    return np.asarray(np.ceil(np.minimum(found, 1e9)), np.int64)

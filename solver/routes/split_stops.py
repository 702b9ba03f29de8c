"""Split orders: the search routes visits, and a customer that allows several stops has several."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.problem import Ints, Problem
from solver.routes.access import may_call
from solver.solution import Route, Trip
from solver.subsets import with_customers

SPARE_VISITS = 2
"""Beyond those that the smallest truck would need. More would only slow the search."""


class Visits(NamedTuple):
    problem: Problem
    """With a customer for each visit, and all of its order lines again."""
    customer_of: Ints
    line_of: Ints

    @property
    def counts(self) -> Ints:
        """For each visit, how many its customer has."""
        return np.bincount(self.customer_of)[self.customer_of]

    @property
    def turns(self) -> Ints:
        """For each visit, how many of its customer's come before it."""
        return np.arange(len(self.customer_of)) - np.searchsorted(self.customer_of, self.customer_of)

    def routes(self, routes: Sequence[Route]) -> list[Route]:
        """Customers' routes as visits. Stops beyond a customer's visits are left out."""
        made: Counter[int] = Counter()
        first = np.searchsorted(self.customer_of, np.arange(self.customer_of.max(initial=0) + 2)).tolist()
        renamed = []
        for route in routes:
            stops = [
                stop for stop in dict.fromkeys(route.stops) if first[stop] + made[stop] < first[stop + 1]
            ]
            renamed.append(route._replace(stops=tuple(first[stop] + made[stop] for stop in stops)))
            made.update(stops)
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
    if problem.max_stops is None:
        return Visits(problem, np.arange(problem.dock), np.arange(len(problem.lines.product)))
    routed = np.bincount([stop for route in routes for stop in route.stops], minlength=problem.dock)
    useful = np.minimum(
        loads_needed(problem, problem.lines.max, largest=False) + SPARE_VISITS,
        may_call(problem) @ problem.trucks.max_trips,
    )
    customer_of = np.repeat(
        np.arange(problem.dock), np.clip(np.maximum(useful, routed), 1, problem.max_stops)
    )
    visited, line_of = with_customers(problem, customer_of)
    return Visits(visited, customer_of, line_of)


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

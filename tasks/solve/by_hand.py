"""A planner's own routes: timed and loaded as they stand, or refused with the rule in their way."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from solver.problem import Pins, Problem
from solver.quantities.waves import line_limits
from solver.routes.pins import unkept
from solver.solution import Budget, Route, Solution, trip_numbers
from solver.subsets import with_customers, with_trucks
from tasks.solve.arrays import positions
from tasks.solve.problem import customers_of
from tasks.solve.relaxations import RelaxableRule, blocking_rule
from tasks.wording import labels

ITERATIONS = 200
"""With every stop pinned, these only choose which goods each trip waits for."""
SECONDS, SECONDS_A_CUSTOMER = 0.25, 0.002


class ByHand(NamedTuple):
    """The routes that a planner has made by hand."""

    stops: pd.DataFrame
    """truck_id, trip, stop and customer_id, for the whole day."""
    improve: bool
    """Search on from these routes, and keep only the day's pins."""
    routes: pd.DataFrame | None = None
    """Of the plan that was edited. Its trips wait for the same goods."""


class InfeasibleStop(Exception):
    """A stop that cannot be made, in the numbering of the problem that was to be solved."""

    def __init__(self, customer: int, truck: int, why: Phrase | RelaxableRule) -> None:
        self.customer, self.truck, self.why = customer, truck, why


@contextmanager
def refusing_infeasible_stops(day: Day, balance: Balance) -> Iterator[None]:
    """Turn an `InfeasibleStop` into a refusal that names the truck, the customer and the rule."""
    try:
        yield
    except InfeasibleStop as stop:
        truck, customer = day.trucks.iloc[stop.truck], customers_of(day, balance).iloc[stop.customer]
        message = Phrase(
            "Truck {truck} cannot call at {customer} in that order: {why}.",
            truck=truck["truck_id"],
            customer=labels(day.customers, "customer_id")[str(customer.name)],
            why=stop.why.describe(truck, customer) if isinstance(stop.why, RelaxableRule) else stop.why,
        )
        raise InputRefused(message) from None


def routes_of(stops: pd.DataFrame, routes: pd.DataFrame | None, day: Day, balance: Balance) -> list[Route]:
    """Number a table of stops as the solver's routes.

    A truck that is no longer listed, or a customer that no longer orders, is left out.
    """
    numbered = stops.assign(
        truck=positions(pd.Index(day.trucks["truck_id"]), stops["truck_id"]),
        customer=positions(customers_of(day, balance).index, stops["customer_id"]),
    ).query("truck >= 0 and customer >= 0")
    rows = (
        []
        if routes is None
        else routes.assign(at=routes["loads_at"].fillna(routes["departs_at"])).to_dict("records")
    )
    releases = {(row["truck_id"], row["trip"]): row["at"] for row in rows}
    in_order = (
        numbered.sort_values(["truck", "trip", "stop"])[["truck", "truck_id", "trip", "customer"]]
        .to_numpy()
        .tolist()
    )
    return [
        Route(truck, tuple(call[-1] for call in calls), releases.get((truck_id, trip)))
        for (truck, truck_id, trip), calls in groupby(in_order, lambda call: call[:-1])
    ]


def solve_fixed_routes(problem: Problem, routes: Sequence[Route]) -> Solution:
    """Time and load the routes without changing them.

    A stop that has nothing to get is left out. Any other that cannot be made raises `InfeasibleStop`.
    """
    import solver

    wanted = set(problem.lines.customer[line_limits(problem) > 0].tolist())
    routes = [route._replace(stops=tuple(filter(wanted.__contains__, route.stops))) for route in routes]
    routes = [route for route in routes if route.stops]
    calls = [
        (stop, route.truck, trip, order)
        for route, trip in zip(routes, trip_numbers(routes), strict=True)
        for order, stop in enumerate(route.stops, 1)
    ]
    pins, made = Pins(*np.array(calls, np.int64).reshape(-1, len(Pins._fields)).T), Counter[int]()
    for stop, truck, *_ in calls:
        made[stop] += 1
        if made[stop] > (1 if problem.max_stops is None else problem.max_stops[stop]):
            raise InfeasibleStop(stop, truck, Phrase("it would have more stops than its max_stops"))
    suitable = np.isin(np.arange(problem.dock), pins.customer)[:, None] & (
        np.ones(len(problem.trucks.capacity), np.bool_) if problem.suitable is None else problem.suitable
    )
    pinned = replace(problem, pins=pins, suitable=suitable, move_cost=0.0)
    solution = solver.solve(
        pinned, Budget(SECONDS + SECONDS_A_CUSTOMER * problem.dock, ITERATIONS), 0, routes
    )
    for pin in unkept(pins, solution.routes):
        raise _first_infeasible_stop(
            replace(problem, pins=None), [route for route in routes if route.truck == pin.truck], pin.customer
        )
    return solution


def _can_drive(routes: list[Route], problem: Problem) -> bool:
    from solver import complete

    return complete(problem, routes) is not None


def _first_infeasible_stop(problem: Problem, routes: list[Route], missed: int) -> InfeasibleStop:
    """Find the first stop at which one truck's day fails, and the rule that forbids it."""
    truck, stops = routes[0].truck, [stop for route in routes for stop in route.stops]
    alone = with_customers(with_trucks(problem, np.array([truck])), np.array(stops))[0]
    supply = alone.supply
    alone = replace(
        alone, supply=supply._replace(ready=0 * supply.ready), doors=None, max_stops=None, priority=None
    )
    ends = np.cumsum([len(route.stops) for route in routes]).tolist()
    for count in range(1, len(stops) + 1):
        so_far = [
            Route(0, tuple(range(start, min(end, count))))
            for start, end in zip([0, *ends], ends, strict=False)
            if start < count
        ]
        if not _can_drive(so_far, alone):
            rule = blocking_rule(alone, partial(_can_drive, so_far))
            why = rule or Phrase("it would break several rules, or have nothing to unload")
            return InfeasibleStop(stops[count - 1], truck, why)
    return InfeasibleStop(
        missed, truck, Phrase("its goods would not be ready, or no door free, in time to leave")
    )

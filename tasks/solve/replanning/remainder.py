"""The part of a day that is still open once some trips have left.

The solver knows nothing of re-planning. It is given a smaller day: the customers whose truck has not left,
the goods still on the dock, and the trucks as they now stand.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from schemas.day import Day
from schemas.plan import Plan
from solver.problem import Customers, Ints, Lines, Problem, Supply, Trucks
from solver.solution import Route, Solution, Trip
from tasks.solve.problem import in_waves

MOVE_COST_PER_STOP_COST = 0.5

Columns = TypeVar("Columns", Customers, Lines, Trucks)


@dataclass(frozen=True)
class Remainder:
    problem: Problem
    customers: Ints
    """The whole day's number for each of the problem's customers. Likewise for trucks and lines."""
    trucks: Ints
    lines: Ints

    def start_from(self, trips: list[Trip]) -> list[Route]:
        """The whole day's trips, less the customers and trucks that are no longer to be had."""
        customer_number = {customer: number for number, customer in enumerate(self.customers.tolist())}
        truck_number = {truck: number for number, truck in enumerate(self.trucks.tolist())}
        routes = []
        made: Counter[int] = Counter()
        for trip in trips:
            truck = truck_number.get(trip.truck)
            stops = tuple(customer_number[stop] for stop in trip.stops if stop in customer_number)
            if truck is not None and stops and made[truck] < self.problem.trucks.max_trips[truck]:
                made[truck] += 1
                routes.append(Route(truck, stops, trip.departs))
        return routes

    def in_whole_day(self, solution: Solution, whole: Problem) -> tuple[list[Trip], Ints]:
        """The solution's trips and the grams for each line."""
        trips = [
            trip._replace(
                truck=int(self.trucks[trip.truck]), stops=tuple(self.customers[list(trip.stops)].tolist())
            )
            for trip in solution.trips
        ]
        delivered = np.zeros_like(whole.lines.ordered)
        delivered[self.lines] = solution.delivered
        return trips, delivered


def remainder_of(
    whole: Problem, gone: list[Trip], stock: Supply, fleet: Trucks, move_cost: float
) -> Remainder:
    customers = np.setdiff1d(np.arange(whole.dock), [stop for trip in gone for stop in trip.stops])
    trucks = np.flatnonzero(fleet.max_trips)
    lines = np.flatnonzero(np.isin(whole.lines.customer, customers))
    places = np.append(customers, whole.dock)
    legs = np.ix_(places, places)
    problem = replace(
        whole,
        duration=whole.duration[legs],
        cost=whole.cost[legs],
        customers=_rows(whole.customers, customers),
        trucks=_rows(fleet, trucks),
        lines=_rows(whole.lines, lines)._replace(
            customer=np.searchsorted(customers, whole.lines.customer[lines])
        ),
        supply=in_waves(stock),
        move_cost=move_cost,
    )
    return Remainder(problem, customers, trucks, lines)


def move_cost_of(day: Day, current: Plan) -> float:
    """The site's setting, or else a share of what a stop costs in trucks and travel in the current plan."""
    if day.settings.replan.move_cost is not None:
        return day.settings.replan.move_cost
    stop_cost = (current.costs["fixed"] + current.costs["travel"]) / max(len(current.stops), 1)
    return MOVE_COST_PER_STOP_COST * stop_cost


def _rows(columns: Columns, rows: Ints) -> Columns:
    chosen: list[Any] = [column[rows] for column in columns]
    return type(columns)(*chosen)

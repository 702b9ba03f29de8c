"""The part of a day that is still open once some trips have left.

The solver knows nothing of re-planning. It is given a smaller day: the customers that may still have a
stop, the goods still on the dock, and the trucks as they now stand.
"""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from schemas.day import Day
from schemas.plan import Plan
from solver.problem import Ints, Pins, Problem
from solver.routes.access import may_call
from solver.routes.pins import listed
from solver.solution import Route, Solution, Trip
from solver.subsets import with_customers, with_trucks

MOVE_COST_PER_STOP_COST = 0.5


@dataclass(frozen=True)
class Remainder:
    """The open part of a day as a problem of its own, and how its numbering maps to the whole day's."""

    problem: Problem
    customers: Ints
    """The whole day's number for each of the problem's customers. Likewise for trucks and lines."""
    trucks: Ints
    lines: Ints

    def start_from(self, routes: list[Route]) -> list[Route]:
        """Renumber the trips still to leave, without the customers and trucks that are no longer open."""
        customer_number = {customer: number for number, customer in enumerate(self.customers.tolist())}
        truck_number = {truck: number for number, truck in enumerate(self.trucks.tolist())}
        return [
            Route(truck_number[truck], kept, release)
            for truck, stops, release in routes
            if truck in truck_number
            and (kept := tuple(customer_number[stop] for stop in stops if stop in customer_number))
        ]

    def in_whole_day(self, solution: Solution, whole: Problem) -> Solution:
        """Renumber a solution of the remainder as part of the whole day."""
        trips = tuple(
            trip._replace(
                truck=int(self.trucks[trip.truck]),
                stops=tuple(self.customers[list(trip.stops)].tolist()),
                split_loads=tuple((int(self.lines[line]), grams) for line, grams in trip.split_loads),
            )
            for trip in solution.trips
        )
        breaks = {int(self.trucks[truck]): time for truck, time in solution.breaks.items()}
        delivered = np.zeros_like(whole.lines.ordered)
        delivered[self.lines] = solution.delivered
        return replace(solution, trips=trips, delivered=delivered, breaks=breaks)


def remainder_of(whole: Problem, gone: list[Trip], received: Ints, move_cost: float) -> Remainder:
    """Cut the trips that have left out of a day.

    `whole` has the goods and trucks as they now stand, and `received` each line's grams gone.
    """
    stops_left = np.ones(whole.dock, np.int64) if whole.max_stops is None else whole.max_stops.copy()
    np.subtract.at(stops_left, [stop for trip in gone for stop in trip.stops], 1)
    amounts = {
        name: np.maximum(getattr(whole.lines, name) - received, 0)
        for name in ("ordered", "min", "low", "high", "max")
    }
    recent = whole.recent_fill
    open_day = replace(
        whole,
        lines=whole.lines._replace(**amounts),
        max_stops=stops_left if (stops_left > 1).any() else None,
        move_cost=move_cost,
        recent_fill=recent and recent._replace(filled=recent.filled + received * (recent.ordered > 0)),
        suitable=may_call(whole) if whole.pins else whole.suitable,
        pins=whole.pins and _pins_to_come(whole.pins, gone),
    )
    customers, trucks = np.flatnonzero(stops_left > 0), np.flatnonzero(whole.trucks.max_trips > 0)
    problem, lines = with_customers(with_trucks(open_day, trucks), customers)
    return Remainder(problem, customers, trucks, lines)


def _pins_to_come(pins: Pins, gone: list[Trip]) -> Pins:
    """Keep the pins that no departed trip has met, with trips counted from each truck's next."""
    made = Counter(trip.truck for trip in gone)
    called = {(stop, trip.truck) for trip in gone for stop in trip.stops}
    to_come = [
        pin._replace(trip=max(pin.trip - made[pin.truck], 0))
        for pin in listed(pins)
        if pin.trip > made[pin.truck] or not (pin.trip or (pin.customer, pin.truck) in called)
    ]
    return Pins(*np.array(to_come, np.int64).reshape(-1, len(Pins._fields)).T)


def move_cost_of(day: Day, current: Plan) -> float:
    """Price moving a stop: the site's setting, or else a share of what a stop costs in this plan."""
    if day.settings.replan.move_cost is not None:
        return day.settings.replan.move_cost
    stop_cost = (current.costs["fixed"] + current.costs["travel"]) / max(len(current.stops), 1)
    return MOVE_COST_PER_STOP_COST * stop_cost

"""A plan's flat tables as people think of them: trucks make trips, trips make stops."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from schemas.plan import Version
from tasks.report.closures import ClosedHours
from tasks.report.records import Row, grouped, rows


class Interval(NamedTuple):
    start: int
    end: int


class Drop(NamedTuple):
    """What one stop brings of an order line."""

    line: Row
    kg: float
    packs: int | None

    @property
    def kg_on_other_trips(self) -> float:
        return round(float(self.line.delivered_kg) - self.kg, 3)


@dataclass(frozen=True)
class Stop:
    visit: Row
    customer: Row | None
    """None if the customer has left the master table since the trip set out."""
    lines: list[Row]
    """The customer's whole order."""
    picks: list[Row]
    stranded: bool
    closures: list[Row]
    """Those that apply to this truck."""
    calls: list[Row]
    """Every visit to this customer in order of time, this one included."""

    @property
    def name(self) -> str:
        return str(self.visit.customer_name or self.visit.customer_id)

    @property
    def other_calls(self) -> list[Row]:
        return [call for call in self.calls if call is not self.visit]

    @property
    def part(self) -> int:
        return self.calls.index(self.visit) + 1

    @property
    def service_minutes(self) -> int:
        """Plans stored by earlier releases do not state it."""
        if self.visit.service_minutes is not None:
            return int(self.visit.service_minutes)
        return math.ceil(self.customer.service_minutes) if self.customer else 0

    @property
    def closures_in_allowed_hours(self) -> list[Row]:
        if self.customer is None:
            return []
        opens, done_by = self.customer.earliest, self.customer.latest + self.service_minutes
        return [closure for closure in self.closures if closure.start < done_by and closure.end > opens]

    @property
    def drops(self) -> list[Drop]:
        picks = grouped(self.picks, "product_id")
        return [
            Drop(
                line,
                round(sum(pick.kg for pick in picks[line.product_id]), 3),
                None if line.packs is None else sum(pick.packs or 0 for pick in picks[line.product_id]),
            )
            for line in self.lines
        ]


@dataclass(frozen=True)
class TripView:
    route: Row
    stops: list[Stop]
    has_left: bool
    loading: Interval | None
    rest: Interval | None
    """The driver's break, if it falls in this trip or follows it."""

    @property
    def stops_before_rest(self) -> int | None:
        if self.rest is None:
            return None
        return sum(stop.visit.delivers_at < self.rest.end for stop in self.stops)


@dataclass(frozen=True)
class TruckView:
    id: str
    index: int
    """Its place in the fleet, which picks its colour and dashes."""
    trips: list[TripView]

    @property
    def stops(self) -> list[Stop]:
        return [stop for trip in self.trips for stop in trip.stops]


def trucks_on_the_road(version: Version) -> list[TruckView]:
    day, plan = version.day, version.plan
    customers = {customer.customer_id: customer for customer in rows(day.customers)}
    break_minutes = {truck.truck_id: truck.break_minutes for truck in rows(day.trucks)}
    lines = grouped(rows(plan.dispatch), "customer_id")
    picks = grouped(rows(plan.loads), "customer_id")
    in_time_order = rows(plan.stops.sort_values(["delivers_at", "truck_id", "trip", "stop"]))
    visits, calls = grouped(in_time_order, "truck_id"), grouped(in_time_order, "customer_id")
    closed = ClosedHours(day)
    pinned = plan.commitments.pinned_trips if plan.commitments else ()
    out_from = plan.commitments.without_trucks if plan.commitments else {}

    def stop(visit: Row) -> Stop:
        who, truck_id = visit.customer_id, visit.truck_id
        return Stop(
            visit,
            customers.get(who),
            lines[who],
            picks=[pick for pick in picks[who] if (pick.truck_id, pick.trip) == (truck_id, visit.trip)],
            stranded=visit.delivers_at >= out_from.get(truck_id, math.inf),
            closures=closed.at(customers.get(who), truck_id),
            calls=calls[who],
        )

    def trip(route: Row) -> TripView:
        return TripView(
            route,
            [stop(visit) for visit in visits[route.truck_id] if visit.trip == route.trip],
            has_left=(route.truck_id, route.trip) in pinned,
            loading=_loading(route, day.settings.dock.loading_minutes),
            rest=_rest(route, break_minutes.get(route.truck_id)),
        )

    return [
        TruckView(truck_id, index, [trip(route) for route in routes])
        for index, (truck_id, routes) in enumerate(grouped(rows(plan.routes), "truck_id").items())
    ]


def trucks_by_customer(trucks: list[TruckView]) -> defaultdict[str, list[TruckView]]:
    calling = defaultdict(list)
    for truck in trucks:
        for customer_id in {stop.visit.customer_id for stop in truck.stops}:
            calling[customer_id].append(truck)
    return calling


def _loading(route: Row, minutes: int | None) -> Interval | None:
    """The setting may have grown, or gone, since a trip left."""
    if route.loads_at is None:
        return None
    done = min(route.loads_at + minutes, route.departs_at) if minutes else route.departs_at
    return Interval(route.loads_at, done)


def _rest(route: Row, minutes: int | None) -> Interval | None:
    return (
        Interval(route.break_at, route.break_at + minutes) if route.break_at is not None and minutes else None
    )

"""A plan's flat tables as people think of them: trucks make trips, trips make stops."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from schemas.plan import Plan, Version
from tasks.balance import DO_NOT_DELIVER, MARKED_PICK
from tasks.report.closures import ClosedHours
from tasks.report.drops import Drop, amount_of, drops
from tasks.report.records import Row, grouped, rows

_UNLISTED_TRUCK = Row(break_minutes=None, driver="", phone="")
"""Stands for a truck that has left the master table since it set out."""


class Interval(NamedTuple):
    start: int
    end: int


@dataclass(frozen=True)
class Stop:
    """One visit of a truck to a customer, with all that the papers show of it."""

    visit: Row
    customer: Row | None
    """None if the customer has left the master table since the trip set out."""
    lines: list[Row]
    """The customer's whole order."""
    picks: list[Row]
    stranded: bool
    is_pinned: bool
    closures: list[Row]
    """Those that apply to this truck."""
    calls: list[Row]
    """Every visit to this customer in order of time, this one included."""
    held_picks: list[Row]
    """Those of `picks` that were put on hold after the truck had left."""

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
        """The stop's length. Plans stored by earlier releases do not state it, so the customer's is taken."""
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
        return drops(self.lines, self.picks)

    @property
    def packs(self) -> int | None:
        return amount_of(self.picks).packs


@dataclass(frozen=True)
class TripView:
    """One trip, with its stops and its times at the dock."""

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
    """One truck, with its trips in order."""

    id: str
    index: int
    """Its place in the fleet, which picks its colour and dashes."""
    trips: list[TripView]
    driver: str
    phone: str

    @property
    def stops(self) -> list[Stop]:
        return [stop for trip in self.trips for stop in trip.stops]


def trucks_on_the_road(version: Version, *, whole_fleet: bool = False) -> list[TruckView]:
    """Build a view of each truck that has a trip.

    With `whole_fleet`, idle trucks count in the indices too, so that the others keep theirs from plan to
    plan.
    """
    day, plan = version.day, version.plan
    customers = {customer.customer_id: customer for customer in rows(day.customers)}
    fleet = {truck.truck_id: truck for truck in rows(day.trucks)}
    pins = grouped(rows(day.pins), "customer_id")
    lines = grouped(rows(plan.dispatch), "customer_id")
    picks = grouped(rows(plan.loads), "customer_id", "truck_id", "trip")
    in_time_order = rows(plan.stops.sort_values(["delivers_at", "truck_id", "trip", "stop"]))
    visits, calls = grouped(in_time_order, "truck_id"), grouped(in_time_order, "customer_id")
    held = grouped(picks_not_to_deliver(plan), "customer_id", "truck_id", "trip")
    closed = ClosedHours(day)
    departed = plan.commitments.departed_trips if plan.commitments else ()

    def stop(visit: Row) -> Stop:
        who, truck_id = visit.customer_id, visit.truck_id
        return Stop(
            visit,
            customers.get(who),
            lines[who],
            picks=picks[who, truck_id, visit.trip],
            stranded=is_stranded(plan, visit),
            is_pinned=any(
                pin.truck_id in ("", truck_id) and pin.trip in (None, visit.trip) for pin in pins[who]
            ),
            closures=closed.at(customers.get(who), truck_id),
            calls=calls[who],
            held_picks=held[who, truck_id, visit.trip],
        )

    def trip(route: Row) -> TripView:
        return TripView(
            route,
            [stop(visit) for visit in visits[route.truck_id] if visit.trip == route.trip],
            has_left=(route.truck_id, route.trip) in departed,
            loading=_loading(route, day.settings.dock.loading_minutes),
            rest=_rest(route, fleet.get(route.truck_id, _UNLISTED_TRUCK).break_minutes),
        )

    def truck(truck_id: str, routes: list[Row]) -> TruckView:
        record, trips = fleet.get(truck_id, _UNLISTED_TRUCK), [trip(route) for route in routes]
        return TruckView(truck_id, every_truck.index(truck_id), trips, record.driver, record.phone)

    by_truck = grouped(rows(plan.routes), "truck_id")
    every_truck = list({**fleet, **by_truck} if whole_fleet else by_truck)
    return [truck(truck_id, routes) for truck_id, routes in by_truck.items()]


def picks_not_to_deliver(plan: Plan) -> list[Row]:
    """List the picks that were put on hold after their truck had left."""
    marks = plan.exceptions[plan.exceptions["cause"] == DO_NOT_DELIVER]
    return [] if marks.empty else rows(plan.loads.merge(marks[MARKED_PICK].drop_duplicates()))


def is_stranded(plan: Plan, visit: Row) -> bool:
    """Is this stop due after its truck broke down?"""
    out_from = plan.commitments.without_trucks if plan.commitments else {}
    return bool(visit.delivers_at >= out_from.get(visit.truck_id, math.inf))


def trucks_by_customer(trucks: list[TruckView]) -> defaultdict[str, list[TruckView]]:
    calling = defaultdict(list)
    for truck in trucks:
        for customer_id in {stop.visit.customer_id for stop in truck.stops}:
            calling[customer_id].append(truck)
    return calling


def _loading(route: Row, minutes: int | None) -> Interval | None:
    """Give the time in which a trip is loaded. The setting may have grown, or gone, since the trip left."""
    if route.loads_at is None:
        return None
    done = min(route.loads_at + minutes, route.departs_at) if minutes else route.departs_at
    return Interval(route.loads_at, done)


def _rest(route: Row, minutes: int | None) -> Interval | None:
    return (
        Interval(route.break_at, route.break_at + minutes) if route.break_at is not None and minutes else None
    )

"""Drive each truck through its day: roads, windows, shifts, and what they cost."""

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import pairwise

from schemas.clock import format_clock
from schemas.day import DOCK, Day
from schemas.plan import Plan
from tasks.audit.access import check_access
from tasks.audit.findings import BrokenRule, Finding, by_customer, by_truck
from tasks.audit.legs import DrivenLegs
from tasks.audit.values import Row, Totals, by_id, misstated, rows, trip_name


def check_driving(day: Day, plan: Plan, totals: Totals) -> Iterator[Finding]:
    trips = defaultdict(list)
    for route in rows(plan.routes.sort_values("trip")):
        trips[route.truck_id].append(route)
    morning = _Morning(day, plan, totals)
    for truck in rows(day.trucks):
        if truck.truck_id in trips:
            yield from morning.check_truck(truck, trips[truck.truck_id])


class _Morning:
    def __init__(self, day: Day, plan: Plan, totals: Totals) -> None:
        self.totals = totals
        self.legs = DrivenLegs(day, plan)
        self.reload_minutes = day.settings.dock.reload_minutes
        self.customers = by_id(day.customers, "customer_id")
        self.stops = defaultdict(list)
        for stop in rows(plan.stops.sort_values("stop")):
            self.stops[stop.truck_id, stop.trip].append(stop)

    def check_truck(self, truck: Row, trips: list[Row]) -> Iterator[Finding]:
        name, last = truck.truck_id, trips[-1]
        if len(trips) > truck.max_trips:
            yield by_truck(
                f"{name} makes {len(trips)} trips, and max_trips is {truck.max_trips}", last, "max_trips"
            )
        self.totals["fixed"] += truck.fixed_cost
        free_from = ends_at = truck.available_from
        for number, route in enumerate(trips, 1):
            if route.departs_at < free_from:
                text = f"{trip_name(route)} leaves before the truck is free at {format_clock(free_from)}"
                yield by_truck(
                    text, route, "available_from" if number == 1 else "the time to drive back and reload"
                )
            fixed_cost = truck.fixed_cost if number == 1 else 0.0
            yield from misstated(
                trip_name(route), route, trip=number, capacity_kg=truck.capacity_kg, fixed_cost=fixed_cost
            )
            ends_at = yield from self._check_trip(
                truck, route, returns=truck.returns_to_dock or route is not last
            )
            free_from = ends_at + self.reload_minutes
        if ends_at > truck.available_until:
            text = f"{name} works past its shift, ending {format_clock(truck.available_until)}"
            yield by_truck(text, last, "available_until")
        worked = ends_at - trips[0].departs_at
        if truck.max_minutes is not None and worked > truck.max_minutes:
            yield by_truck(
                f"{name} works {worked} minutes, and max_minutes is {truck.max_minutes}", last, "max_minutes"
            )

    def _check_trip(self, truck: Row, route: Row, *, returns: bool) -> Generator[Finding, None, int]:
        """Returns when the trip ends."""
        stops = self.stops[route.truck_id, route.trip]
        places = [DOCK, *(stop.customer_id for stop in stops), *([DOCK] if returns else [])]
        clock: int = route.departs_at
        travel_cost = 0.0
        for index, (start, end) in enumerate(pairwise(places)):
            leg = self.legs.between(start, end)
            if leg is None:
                text = f"{trip_name(route)} drives from {start} to {end}, where there is no road"
                yield BrokenRule(text, route, "travel", {"from_id": start, "to_id": end}, "the missing leg")
                return clock
            clock += leg[0]
            travel_cost += leg[1] * truck.travel_cost_factor
            if index < len(stops):
                stop, customer = stops[index], self.customers[end]
                yield from misstated(f"the stop at {end}", stop, stop=index + 1, arrives_at=clock)
                yield from check_access(route, truck, customer)
                yield from self._check_service(route, stop, customer, clock)
                clock = stop.delivers_at + customer.service_minutes
        self.totals["travel"] += travel_cost
        yield from misstated(
            trip_name(route), route, ends_at=clock, stops=len(stops), travel_cost=travel_cost
        )
        return clock

    def _check_service(self, route: Row, stop: Row, customer: Row, arrives_at: int) -> Iterator[Finding]:
        served = f"{stop.customer_id} is served at {format_clock(stop.delivers_at)}"
        if stop.delivers_at < arrives_at:
            cause = "the travel time there, or service_minutes at the stop before,"
            yield by_customer(f"{served}, before the truck arrives", route, customer, cause)
        if not customer.earliest <= stop.delivers_at <= customer.latest:
            column = "earliest" if stop.delivers_at < customer.earliest else "latest"
            yield by_customer(f"{served}, outside its window", route, customer, column)
        early = late = 0
        if customer.preferred is not None:
            until = customer.preferred if customer.preferred_until is None else customer.preferred_until
            early, late = max(customer.preferred - stop.delivers_at, 0), max(stop.delivers_at - until, 0)
        self.totals["early"] += early * customer.early_cost
        self.totals["late"] += late * customer.late_cost
        yield from misstated(
            f"the stop at {stop.customer_id}",
            stop,
            early_minutes=early,
            late_minutes=late,
            time_cost=early * customer.early_cost + late * customer.late_cost,
        )

"""Drive each truck through its day: roads, windows, shifts, and what they cost."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from schemas.clock import format_clock
from schemas.day import DOCK, Day
from schemas.plan import Plan
from tasks.audit.legs import Legs
from tasks.audit.values import Row, Totals, by_id, misstated, rows, trip_name


def check_driving(day: Day, plan: Plan, totals: Totals) -> Iterator[str]:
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
        self.legs = Legs(day, plan)
        self.reload_minutes = day.settings.dock.reload_minutes
        self.customers = by_id(day.customers, "customer_id")
        self.stops = defaultdict(list)
        for stop in rows(plan.stops.sort_values("stop")):
            self.stops[stop.truck_id, stop.trip].append(stop)

    def check_truck(self, truck: Row, trips: list[Row]) -> Iterator[str]:
        if len(trips) > truck.max_trips:
            yield f"{truck.truck_id} makes {len(trips)} trips, and max_trips is {truck.max_trips}"
        self.totals["fixed"] += truck.fixed_cost
        free_from = truck.available_from
        for number, route in enumerate(trips, 1):
            if route.departs_at < free_from:
                yield f"{trip_name(route)} leaves before the truck is free at {format_clock(free_from)}"
            fixed_cost = truck.fixed_cost if number == 1 else 0.0
            yield from misstated(
                trip_name(route), route, trip=number, capacity_kg=truck.capacity_kg, fixed_cost=fixed_cost
            )
            yield from self._check_trip(truck, route, returns=truck.returns_to_dock or number < len(trips))
            free_from = route.ends_at + self.reload_minutes
        if trips[-1].ends_at > truck.available_until:
            yield f"{truck.truck_id} works past its shift, ending {format_clock(truck.available_until)}"
        worked = trips[-1].ends_at - trips[0].departs_at
        if truck.max_minutes is not None and worked > truck.max_minutes:
            yield f"{truck.truck_id} works {worked} minutes, and max_minutes is {truck.max_minutes}"

    def _check_trip(self, truck: Row, route: Row, *, returns: bool) -> Iterator[str]:
        stops = self.stops[route.truck_id, route.trip]
        places = [DOCK, *(stop.customer_id for stop in stops), *([DOCK] if returns else [])]
        clock, travel_cost = route.departs_at, 0.0
        for index, (start, end) in enumerate(pairwise(places)):
            leg = self.legs.between(start, end)
            if leg is None:
                yield f"{trip_name(route)} drives from {start} to {end}, where there is no road"
                return
            clock += leg[0]
            travel_cost += leg[1] * truck.travel_cost_factor
            if index < len(stops):
                stop, customer = stops[index], self.customers[end]
                yield from misstated(f"the stop at {end}", stop, stop=index + 1, arrives_at=clock)
                yield from self._check_stop(truck, stop, customer)
                clock = stop.delivers_at + customer.service_minutes
        self.totals["travel"] += travel_cost
        yield from misstated(
            trip_name(route), route, ends_at=clock, stops=len(stops), travel_cost=travel_cost
        )

    def _check_stop(self, truck: Row, stop: Row, customer: Row) -> Iterator[str]:
        served = f"{stop.customer_id} is served at {format_clock(stop.delivers_at)}"
        if stop.delivers_at < stop.arrives_at:
            yield f"{served}, before the truck arrives"
        if not customer.earliest <= stop.delivers_at <= customer.latest:
            yield f"{served}, outside its window"
        if customer.max_truck_kg is not None and truck.capacity_kg > customer.max_truck_kg:
            yield f"{truck.truck_id} is too large for {stop.customer_id}"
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

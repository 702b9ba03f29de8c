"""Drive each truck through its day: roads, windows, shifts, and what they cost."""

import math
from collections import Counter, defaultdict
from collections.abc import Generator, Iterator
from itertools import pairwise

from schemas.clock import format_clock
from schemas.day import DOCK, Balance, Day
from schemas.i18n import Phrase
from schemas.plan import Plan
from tasks.audit.access import check_access
from tasks.audit.breaks import Break
from tasks.audit.closures import ClosedPlaces
from tasks.audit.delays import ReportedDelays
from tasks.audit.findings import BrokenRule, Finding, by_customer, by_truck
from tasks.audit.legs import DrivenLegs
from tasks.audit.traffic import Traffic
from tasks.audit.values import Row, Totals, by_id, misstated, rows, stop_name, trip_name


def check_driving(day: Day, goods: Balance, plan: Plan, totals: Totals) -> Iterator[Finding]:
    """Check every truck's trips, and add their costs to `totals`."""
    trips = defaultdict(list)
    for route in rows(plan.routes.sort_values("trip")):
        trips[route.truck_id].append(route)
    check = _DrivingCheck(day, goods, plan, totals)
    for truck in rows(day.trucks):
        if truck.truck_id in trips:
            yield from check.check_truck(truck, trips[truck.truck_id])


class _DrivingCheck:
    """Drives one truck after another through the plan."""

    def __init__(self, day: Day, goods: Balance, plan: Plan, totals: Totals) -> None:
        self.totals = totals
        self.legs, self.traffic, self.closed = DrivenLegs(day, plan), Traffic(day), ClosedPlaces(day)
        self.reload_minutes = day.settings.dock.reload_minutes
        self.has_wages = bool(day.trucks["cost_per_hour"].any())
        self.customers = by_id(day.customers, "customer_id")
        self.ordered_kg = goods.lines.groupby("customer_id")["ordered_kg"].sum().to_dict()
        self.gone = set(plan.commitments.departed_trips if plan.commitments else ())
        self.delays = ReportedDelays(plan)
        self.calls: Counter[str] = Counter()
        self.stops = defaultdict(list)
        for stop in rows(plan.stops.sort_values("stop")):
            self.stops[stop.truck_id, stop.trip].append(stop)

    def check_truck(self, truck: Row, trips: list[Row]) -> Iterator[Finding]:
        name, last, rest = truck.truck_id, trips[-1], Break(truck, trips)
        if len(trips) > truck.max_trips:
            yield by_truck(
                Phrase(
                    "{truck} makes {count} trips, and max_trips is {limit}",
                    truck=name,
                    count=len(trips),
                    limit=truck.max_trips,
                ),
                last,
                "max_trips",
            )
        free_from = ends_at = truck.available_from
        is_too_late_for_a_break = False
        for number, route in enumerate(trips, 1):
            if route.departs_at < free_from:
                text = Phrase(
                    "{trip} leaves before the truck is free at {time}",
                    trip=trip_name(route),
                    time=format_clock(free_from),
                )
                yield by_truck(
                    text,
                    route,
                    "available_from" if number == 1 else Phrase("the time to drive back and reload"),
                )
            if number > 1:
                rest.stands(ends_at, route.departs_at)
            ends_at = yield from self._check_trip(
                truck, route, rest, returns=truck.returns_to_dock or route is not last
            )
            free_from = ends_at + self.reload_minutes
            if self.delays.of(route) and truck.break_minutes and ends_at > truck.break_until:
                is_too_late_for_a_break = True
            yield from self._check_figures(
                truck, route, number, ends_at if route is last else trips[number].departs_at
            )
        yield from rest.check(ends_at, is_excused=is_too_late_for_a_break)
        # A late truck works on until its trip is done. No further trip may be planned beyond its hours.
        if self.delays.of(last):
            return
        if ends_at > truck.available_until:
            text = Phrase(
                "{truck} works past its shift, ending {time}",
                truck=name,
                time=format_clock(truck.available_until),
            )
            yield by_truck(text, last, "available_until")
        worked = ends_at - trips[0].departs_at
        if truck.max_minutes is not None and worked > truck.max_minutes:
            yield by_truck(
                Phrase(
                    "{truck} works {minutes} minutes, and max_minutes is {limit}",
                    truck=name,
                    minutes=worked,
                    limit=truck.max_minutes,
                ),
                last,
                "max_minutes",
            )

    def _check_figures(self, truck: Row, route: Row, number: int, paid_until: int) -> Iterator[Phrase]:
        fixed_cost = truck.fixed_cost if number == 1 else 0.0
        hours_cost = truck.cost_per_hour * (paid_until - route.departs_at) / 60
        self.totals["fixed"] += fixed_cost
        self.totals["hours"] += hours_cost
        if route.break_at is not None and not route.departs_at <= route.break_at < paid_until:
            yield Phrase("the break of {trip} neither falls in it nor follows it", trip=trip_name(route))
        yield from misstated(
            trip_name(route),
            route,
            trip=number,
            capacity_kg=truck.capacity_kg,
            capacity_volume=truck.capacity_volume,
            fixed_cost=fixed_cost,
            hours_cost=hours_cost if self.has_wages else None,
        )

    def _check_trip(
        self, truck: Row, route: Row, rest: Break, *, returns: bool
    ) -> Generator[Finding, None, int]:
        """Check one trip, and return when it ends."""
        stops = self.stops[route.truck_id, route.trip]
        places = [DOCK, *(stop.customer_id for stop in stops), *([DOCK] if returns else [])]
        clock: int = route.departs_at
        travel_cost = 0.0
        for index, (start, end) in enumerate(pairwise(places)):
            leg = self.legs.between(start, end)
            if leg is None:
                text = Phrase(
                    "{trip} drives from {start} to {end}, where there is no road",
                    trip=trip_name(route),
                    start=start,
                    end=end,
                )
                yield BrokenRule(
                    text, route, "travel", {"from_id": start, "to_id": end}, Phrase("the missing leg")
                )
                return clock
            clock = self.traffic.arrival(rest.leaves(clock, self.traffic.arrival(clock, leg[0])), leg[0])
            clock = self.delays.arrival(route, index + 1, clock)
            travel_cost += leg[1] * truck.travel_cost_factor
            if index < len(stops):
                stop, customer = stops[index], self.customers[end]
                done = stop.delivers_at + self._service_minutes(stop, customer)
                yield from misstated(stop_name(stop), stop, stop=index + 1, arrives_at=clock)
                if stop.service_minutes is not None:
                    yield from misstated(stop_name(stop), stop, service_minutes=done - stop.delivers_at)
                yield from check_access(route, truck, customer)
                if not self.delays.have_moved(stop):
                    yield from self.closed.check(route, truck, customer, stop.delivers_at, done)
                yield from self._check_service(route, stop, customer, clock)
                rest.stands(clock, stop.delivers_at)
                clock = done
        self.totals["travel"] += travel_cost
        yield from misstated(
            trip_name(route), route, ends_at=clock, stops=len(stops), travel_cost=travel_cost
        )
        return clock

    def _service_minutes(self, stop: Row, customer: Row) -> int:
        """Return how long a stop takes. On a trip that has left, that is as long as was planned."""
        if customer.minutes_per_tonne and (stop.truck_id, stop.trip) in self.gone:
            return int(
                math.ceil(customer.service_minutes) if stop.service_minutes is None else stop.service_minutes
            )
        unloading = customer.minutes_per_tonne * self.ordered_kg.get(stop.customer_id, 0) / 1000
        minutes: int = math.ceil(customer.service_minutes + unloading - 1e-9)
        return minutes

    def _check_service(self, route: Row, stop: Row, customer: Row, arrives_at: int) -> Iterator[Finding]:
        if stop.delivers_at < arrives_at:
            cause = Phrase("the travel time or traffic there, or service_minutes at the stop before,")
            yield by_customer(
                Phrase(
                    "{customer} is served at {time}, before the truck arrives",
                    customer=stop.customer_id,
                    time=format_clock(stop.delivers_at),
                ),
                route,
                customer,
                cause,
            )
        latest = math.inf if self.delays.have_moved(stop) else customer.latest
        if not customer.earliest <= stop.delivers_at <= latest:
            column = "earliest" if stop.delivers_at < customer.earliest else "latest"
            yield by_customer(
                Phrase(
                    "{customer} is served at {time}, outside its window",
                    customer=stop.customer_id,
                    time=format_clock(stop.delivers_at),
                ),
                route,
                customer,
                column,
            )
        self.calls[stop.customer_id] += 1
        if self.calls[stop.customer_id] == customer.max_stops + 1:
            yield by_customer(
                Phrase("{customer} has too many stops", customer=stop.customer_id),
                route,
                customer,
                "max_stops",
            )
        early = late = 0
        if customer.preferred is not None:
            until = customer.preferred if customer.preferred_until is None else customer.preferred_until
            early, late = max(customer.preferred - stop.delivers_at, 0), max(stop.delivers_at - until, 0)
        self.totals["early"] += early * customer.early_cost
        self.totals["late"] += late * customer.late_cost
        yield from misstated(
            stop_name(stop),
            stop,
            early_minutes=early,
            late_minutes=late,
            time_cost=early * customer.early_cost + late * customer.late_cost,
        )

"""A plan driven in traffic that it may not have been made for."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from solver.problem import Problem
from solver.solution import Solution, Trip
from solver.times.log_book import Driven, Roadway, log_book


class Visit(NamedTuple):
    truck: int
    customer: int
    planned: int
    starts: int


def replay(planned_for: Problem, real: Problem, solution: Solution) -> list[Visit]:
    """Nothing happens before its planned time, and a delay passes on to the truck's later stops and trips.

    Every stop is served, even if shut, and a delayed trip finds a door free at once.
    """
    trips = zip(solution.trips, log_book(planned_for, solution.trips, solution.breaks), strict=True)
    return [
        visit
        for truck, own in groupby(trips, lambda pair: pair[0].truck)
        for visit in _drive(real, truck, list(own), solution.breaks.get(truck))
    ]


def _drive(
    real: Problem, truck: int, trips: list[tuple[Trip, Driven]], break_at: int | None
) -> Iterator[Visit]:
    roadway = Roadway(real)

    def rested(now: int, next_planned: int) -> int:
        """The break keeps its place in the order of the day."""
        nonlocal break_at
        if real.breaks is None or break_at is None or break_at >= next_planned:
            return now
        starts, break_at = max(now, break_at), None
        return starts + int(real.breaks.length[truck])

    now, turnaround = 0, 0
    for trip, planned in trips:
        now, here = max(trip.departs, now + turnaround, rested(now, trip.departs)), real.dock
        for stop, arrives, starts, service in zip(
            trip.stops, planned.arrivals, trip.starts, planned.services, strict=True
        ):
            now = roadway.arrival(rested(now, arrives), int(real.duration[here, stop]))
            now = max(starts, rested(now, starts))
            yield Visit(truck, stop, starts, now)
            now, here = now + service, stop
        now = roadway.arrival(rested(now, planned.ends), int(real.duration[here, real.dock]))
        turnaround = max(real.reload, real.doors.loading if real.doors else 0)


def lateness(problem: Problem, visits: list[Visit]) -> dict[str, float]:
    """A stop is late after its preferred time, and misses its window after the latest."""
    preferred, latest = problem.customers.preferred_until, problem.customers.latest
    late = [visit for visit in visits if visit.starts > preferred[visit.customer]]
    return {
        "stops": len(visits),
        "late_as_planned": sum(int(visit.planned > preferred[visit.customer]) for visit in visits),
        "late_as_driven": len(late),
        "late_minutes": sum(int(visit.starts - preferred[visit.customer]) for visit in late),
        "windows_missed": sum(int(visit.starts > latest[visit.customer]) for visit in visits),
        "closures_missed": sum(_meets_closure(problem, visit) for visit in visits),
    }


def _meets_closure(problem: Problem, visit: Visit) -> bool:
    if (closures := problem.closures) is None:
        return False
    ends = visit.starts + problem.customers.service[visit.customer]
    applies = (closures.customer == visit.customer) & closures.trucks[:, visit.truck]
    return bool((applies & (ends > closures.shuts) & (visit.starts < closures.opens)).any())

"""The times of trips that are late on the road."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from schemas.day import Balance, Day
from schemas.plan import Commitments, Delay, Plan
from solver.problem import Problem
from solver.solution import Trip, trip_numbers
from solver.times.log_book import Driven, Roadway, log_book
from tasks.solve.from_tables import breaks_of, trips_of


def with_new_times(
    current: Plan, day: Day, balance: Balance, problem: Problem, commitments: Commitments
) -> Plan:
    """Give the plan these commitments, and move the services and breaks that their new delays move.

    Arrivals, ends and costs are left as they were, for `tabulate` to work out.
    """
    known = current.commitments.delays if current.commitments else ()
    plan, truck_ids = replace(current, commitments=commitments), day.trucks["truck_id"].tolist()
    for delay in (delay for delay in commitments.delays if delay not in known):
        own = [trip for trip in trips_of(plan, day, balance) if truck_ids[trip.truck] == delay.truck_id]
        if len(own) < delay.trip or len((trip := own[delay.trip - 1]).stops) < len(delay.starts):
            continue  # A row has gone from the files, for which the re-plan is refused.
        not_before = _not_before(commitments, delay.truck_id, delay.trip)
        starts, break_at = _drive_on(problem, trip, delay, not_before, breaks_of(plan, day).get(trip.truck))
        stops, routes = plan.stops.copy(), plan.routes.copy()
        on_trip = (stops["truck_id"] == delay.truck_id) & (stops["trip"] == delay.trip)
        stops.loc[on_trip, "delivers_at"] = [starts[stop - 1] for stop in stops["stop"][on_trip]]
        from_now = (routes["truck_id"] == delay.truck_id) & (routes["trip"] >= delay.trip)
        routes["break_at"] = routes["break_at"].mask(from_now)
        if break_at is not None and break_at >= trip.departs:
            routes.loc[from_now & (routes["trip"] == delay.trip), "break_at"] = break_at
        plan = replace(plan, stops=stops, routes=routes)
    return plan


def log_book_with_delays(
    day: Day, problem: Problem, trips: Sequence[Trip], breaks: Mapping[int, int], fixed: Commitments | None
) -> Iterator[Driven]:
    """As `log_book`, but a late truck reaches no place before its report says."""
    truck_ids = day.trucks["truck_id"].tolist()
    for trip, number, own in zip(trips, trip_numbers(trips), log_book(problem, trips, breaks), strict=True):
        not_before = _not_before(fixed, truck_ids[trip.truck], number) if fixed else {}
        arrivals = [max(time, not_before.get(stop, time)) for stop, time in enumerate(own.arrivals, 1)]
        at_the_dock = not_before.get(len(arrivals) + 1, 0) if own.places[-1] == problem.dock else 0
        yield own._replace(arrivals=arrivals, ends=max(own.ends, at_the_dock))


def _not_before(fixed: Commitments, truck_id: str, trip: int) -> dict[int, int]:
    """Return, by stop, when a trip's latest report has it arrive."""
    return {
        delay.stop: delay.arrives_at
        for delay in fixed.delays
        if (delay.truck_id, delay.trip) == (truck_id, trip)
    }


def _drive_on(
    problem: Problem, trip: Trip, delay: Delay, not_before: dict[int, int], break_at: int | None
) -> tuple[list[int], int | None]:
    """Return when each service starts, and the break. Nothing happens earlier than was planned.

    A break keeps its place among the stops. One that was to follow them is left to be planned again.
    """
    assert trip.services
    roadway, places, made = Roadway(problem), [problem.dock, *trip.stops], delay.stop - 1
    starts = list(trip.starts[:made])
    clock = starts[-1] + trip.services[made - 1] if made else trip.departs
    if made == len(trip.stops):
        return starts, break_at if break_at is not None and break_at < delay.arrivals[made] else None
    length = int(problem.breaks.length[trip.truck]) if problem.breaks else 0
    taken = break_at if break_at is not None and break_at < clock else None
    due = delay.break_at if taken is None else None
    for index in range(made, len(trip.stops)):
        drive = int(problem.duration[places[index], places[index + 1]])
        if due is not None and due < delay.arrivals[index]:
            taken, due = max(due, clock), None
            clock = taken + length
        clock = max(roadway.arrival(clock, drive), not_before.get(index + 1, 0))
        if due is not None and due < delay.starts[index]:
            taken, due = max(due, clock), None
            clock = taken + length
        starts.append(max(clock, delay.starts[index]))
        clock = starts[-1] + trip.services[index]
    return starts, taken

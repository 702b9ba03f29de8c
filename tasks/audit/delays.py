"""What follows from a report that a truck is late: the times that it moves, and the rules that it excuses."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.day import Day
from schemas.i18n import Phrase
from schemas.plan import Delay, Plan
from tasks.audit.values import Row, by_id, misstated, rows, stop_name, trip_name


class ReportedDelays:
    """A plan's delays, by trip."""

    def __init__(self, plan: Plan) -> None:
        self._by_trip: defaultdict[tuple[str, int], list[Delay]] = defaultdict(list)
        for delay in plan.commitments.delays if plan.commitments else ():
            self._by_trip[delay.truck_id, delay.trip].append(delay)

    def of(self, row: Row) -> list[Delay]:
        """List the delays of a route's trip, or a stop's, the latest last."""
        return self._by_trip[row.truck_id, row.trip]

    def arrival(self, route: Row, stop: int, by_road: int) -> int:
        """Return when the truck reaches a stop, or after the last one the dock."""
        reported = (
            delay.arrivals[stop - 1] + delay.minutes for delay in self.of(route) if delay.stop == stop
        )
        return max([by_road, *reported])

    def have_moved(self, stop: Row) -> bool:
        """Is this service later than was planned, on account of a delay?"""
        return any(
            delay.stop <= stop.stop <= len(delay.starts) and stop.delivers_at > delay.starts[stop.stop - 1]
            for delay in self.of(stop)
        )


def new_delays(plan: Plan, previous: Plan) -> dict[tuple[str, int], Delay]:
    """Return, by trip, the delays that the previous plan did not know of."""
    old, new = (one.commitments.delays if one.commitments else () for one in (previous, plan))
    return {(delay.truck_id, delay.trip): delay for delay in new if delay not in old}


def check_new_times(day: Day, plan: Plan, previous: Plan) -> Iterator[Phrase]:
    """Check that each stop after a new delay is served as soon as it can be, but no sooner than planned."""
    if not (delays := new_delays(plan, previous)):
        return
    trucks, earlier = by_id(day.trucks, "truck_id"), ReportedDelays(previous)
    breaks = {(route.truck_id, route.trip): route.break_at for route in rows(plan.routes)}
    for stop in rows(previous.stops):
        if delay := delays.get((stop.truck_id, stop.trip)):
            planned = [(stop.arrives_at, stop.delivers_at), *(_times(old, stop) for old in earlier.of(stop))]
            if _times(delay, stop) not in planned:
                yield Phrase("the delay of {trip} counts from times that it never had", trip=trip_name(stop))
    for stop in rows(plan.stops):
        if (delay := delays.get((stop.truck_id, stop.trip))) and delay.stop <= stop.stop <= len(delay.starts):
            free_at, break_at = stop.arrives_at, breaks[stop.truck_id, stop.trip]
            if break_at is not None and free_at <= break_at < stop.delivers_at:
                free_at = break_at + (trucks[stop.truck_id].break_minutes or 0)
            yield from misstated(stop_name(stop), stop, delivers_at=max(free_at, delay.starts[stop.stop - 1]))


def _times(delay: Delay, stop: Row) -> tuple[int, int]:
    return delay.arrivals[stop.stop - 1], delay.starts[stop.stop - 1]

"""What each truck is doing, minute by minute."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tasks.report.fleet import Interval, TripView, TruckView
from tasks.report.records import Row

MOST_TICKS = 13
TICK_MINUTES = (15, 30, 60, 120, 180, 240, 360)
MARGIN_MINUTES = 10

Activity = Literal["driving", "waiting", "service", "at-dock", "loading", "rest"]


class Span(NamedTuple):
    """A stretch of time that a truck spends on one activity."""

    activity: Activity
    start: int
    end: int


@dataclass(frozen=True)
class Axis:
    """The timeline's horizontal axis, in minutes of the day."""

    ticks: range

    def shows(self, start: int, end: int) -> bool:
        return start < self.ticks[-1] and end > self.ticks[0]

    def place(self, start: int, end: int) -> str:
        """The CSS that puts a bar on the axis, cut off at its ends."""
        first, last = self.ticks[0], self.ticks[-1]
        left, right = (100 * (min(max(time, first), last) - first) / (last - first) for time in (start, end))
        return f"left:{left:.2f}%;width:{right - left:.2f}%"


def time_axis(trucks: list[TruckView]) -> Axis:
    """Choose an axis that covers every truck's shift in round steps."""
    start = max(0, min(map(_begins, trucks)) - MARGIN_MINUTES)
    end = max(truck.trips[-1].route.ends_at for truck in trucks) + MARGIN_MINUTES
    for step in TICK_MINUTES:
        ticks = range(start // step * step, math.ceil(end / step) * step + 1, step)
        if len(ticks) <= MOST_TICKS:
            break
    return Axis(ticks)


def closures_in_view(trucks: list[TruckView], axis: Axis) -> list[Row]:
    """List the closures that apply to a stop and show on the axis, the most common first."""
    shown = [
        closure
        for truck in trucks
        for stop in truck.stops
        for closure in stop.closures
        if axis.shows(closure.start, closure.end)
    ]
    by_identity = {id(closure): closure for closure in shown}
    return [by_identity[key] for key, _ in Counter(map(id, shown)).most_common()]


def stop_spans(trip: TripView) -> list[list[Span]]:
    """List for each stop the drive to it, any wait or break, and its service."""
    spans, now = [], trip.route.departs_at
    for stop in trip.stops:
        arrives, delivers = stop.visit.arrives_at, stop.visit.delivers_at
        approach = [*_drive(now, arrives, trip.rest), *_stand("waiting", arrives, delivers, trip.rest)]
        now = delivers + stop.service_minutes
        spans.append([*approach, Span("service", delivers, now)])
    return spans


def truck_spans(truck: TruckView) -> list[Span]:
    """List a truck's whole shift, with the drives back and the time at the dock.

    Loading may overlap a break.
    """
    spans, now, rest = [], _begins(truck), None
    for trip in truck.trips:
        spans += _stand("at-dock", now, trip.route.departs_at, rest)
        if trip.loading:
            spans.append(Span("loading", *trip.loading))
        spans += [span for at_stop in stop_spans(trip) for span in at_stop]
        now, rest = trip.route.ends_at, trip.rest
        spans += _drive(spans[-1].end, now, rest)
    return spans


def _begins(truck: TruckView) -> int:
    first = truck.trips[0]
    return first.loading.start if first.loading else int(first.route.departs_at)


def _drive(start: int, end: int, rest: Interval | None) -> list[Span]:
    """Split a leg around any break on the way, which is taken before the leg is driven."""
    if rest and start <= rest.start < end:
        return [*_stand("waiting", start, rest.end, rest), *_lasting([Span("driving", rest.end, end)])]
    return _lasting([Span("driving", start, end)])


def _stand(activity: Activity, start: int, end: int, rest: Interval | None) -> list[Span]:
    if rest and start <= rest.start < end:
        return _lasting(
            [Span(activity, start, rest.start), Span("rest", *rest), Span(activity, rest.end, end)]
        )
    return _lasting([Span(activity, start, end)])


def _lasting(spans: list[Span]) -> list[Span]:
    return [span for span in spans if span.end > span.start]

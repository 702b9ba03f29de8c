"""What each truck is doing, minute by minute."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tasks.report.fleet import TripView, TruckView

MOST_TICKS = 13
TICK_MINUTES = (15, 30, 60, 120, 180, 240, 360)
MARGIN_MINUTES = 10


class Span(NamedTuple):
    activity: Literal["driving", "waiting", "service", "at-dock"]
    start: int
    end: int


@dataclass(frozen=True)
class Axis:
    ticks: range

    def place(self, start: int, end: int) -> str:
        """The CSS that puts a bar on the axis, cut off at its ends."""
        first, last = self.ticks[0], self.ticks[-1]
        left, right = (100 * (min(max(time, first), last) - first) / (last - first) for time in (start, end))
        return f"left:{left:.2f}%;width:{right - left:.2f}%"


def time_axis(trucks: list[TruckView]) -> Axis:
    start = max(0, min(truck.trips[0].route.departs_at for truck in trucks) - MARGIN_MINUTES)
    end = max(truck.trips[-1].route.ends_at for truck in trucks) + MARGIN_MINUTES
    for step in TICK_MINUTES:
        ticks = range(start // step * step, math.ceil(end / step) * step + 1, step)
        if len(ticks) <= MOST_TICKS:
            break
    return Axis(ticks)


def stop_spans(trip: TripView) -> list[list[Span]]:
    """For each stop: the drive to it, any wait, and its service."""
    spans, now = [], trip.route.departs_at
    for stop in trip.stops:
        arrives, delivers = stop.visit.arrives_at, stop.visit.delivers_at
        leaves = delivers + (stop.customer.service_minutes if stop.customer else 0)
        approach = [Span("driving", now, arrives), Span("waiting", arrives, delivers)]
        spans.append([*_lasting(approach), Span("service", delivers, leaves)])
        now = leaves
    return spans


def truck_spans(truck: TruckView) -> list[Span]:
    """The whole shift, with the drives back and the time at the dock between trips."""
    spans, now = [], truck.trips[0].route.departs_at
    for trip in truck.trips:
        spans += _lasting([Span("at-dock", now, trip.route.departs_at)])
        spans += [span for at_stop in stop_spans(trip) for span in at_stop]
        now = trip.route.ends_at
        spans += _lasting([Span("driving", spans[-1].end, now)])
    return spans


def _lasting(spans: list[Span]) -> list[Span]:
    return [span for span in spans if span.end > span.start]

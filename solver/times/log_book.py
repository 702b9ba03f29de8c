"""What follows from timed trips: when each stop is reached, and when each trip ends."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.kernels.speeds import FULL_SPEED, NOISE
from solver.problem import Ints, Problem
from solver.solution import Trip


class Driven(NamedTuple):
    places: list[int]
    """From the dock, and back to it if the truck returns."""
    arrivals: list[int]
    services: list[int]
    ends: int


class Roadway:
    def __init__(self, problem: Problem) -> None:
        self._progress = np.append(0, np.cumsum([] if problem.speed_pct is None else problem.speed_pct))

    def arrival(self, leaves: int, drive: int) -> int:
        progress, last = self._progress, len(self._progress) - 1
        if leaves >= last or not drive:
            return int(leaves + drive)
        goal = progress[leaves] + FULL_SPEED * drive - NOISE
        return int(
            np.searchsorted(progress[:last], goal) + max(0, np.ceil((goal - progress[last]) / FULL_SPEED))
        )

    def last_leaving(self, arrives: Ints, drive: Ints) -> Ints:
        """The latest starts of legs that end in time. Below 0 where there is none."""
        if len(self._progress) == 1:
            return arrives - drive
        clock, progress = np.arange(len(self._progress)), self._progress
        goal = (
            np.interp(arrives, clock, progress)
            + FULL_SPEED * (np.maximum(arrives - clock[-1], 0) - drive)
            + NOISE
        )
        beyond = np.maximum(goal - progress[-1], 0) // FULL_SPEED
        return np.asarray(
            np.where(arrives < 0, -1, np.searchsorted(progress, goal, "right") - 1 + beyond), np.int64
        )

    @property
    def top_speed(self) -> float:
        """As a multiple of the usual."""
        return float(np.diff(self._progress).max(initial=FULL_SPEED) / FULL_SPEED)


def log_book(problem: Problem, trips: Sequence[Trip], breaks: Mapping[int, int]) -> Iterator[Driven]:
    """For each trip. They are by truck, then by departure."""
    roadway, dock = Roadway(problem), problem.dock
    for index, trip in enumerate(trips):
        is_last = index + 1 == len(trips) or trips[index + 1].truck != trip.truck
        places = [dock, *trip.stops, *([dock] if problem.trucks.returns[trip.truck] or not is_last else [])]
        services = list(trip.services or problem.customers.service[list(trip.stops)].tolist())
        done = [start + service for start, service in zip(trip.starts, services, strict=True)]
        arrivals = []
        for leaves, leg in zip([trip.departs, *done], pairwise(places), strict=False):
            arrives = roadway.arrival(leaves, int(problem.duration[leg]))
            if problem.breaks and leaves <= (rests_at := breaks.get(trip.truck, -1)) < arrives:
                arrives = roadway.arrival(
                    rests_at + int(problem.breaks.length[trip.truck]), int(problem.duration[leg])
                )
            arrivals.append(arrives)
        yield Driven(
            places, arrivals[: len(trip.stops)], services, arrivals[-1] if places[-1] == dock else done[-1]
        )


def working_times(problem: Problem, trips: Sequence[Trip], driven: Sequence[Driven]) -> dict[int, int]:
    """By truck, the time for which it is paid."""
    began = {trip.truck: trip.departs for trip in reversed(trips)}
    if problem.back_at is not None:
        began |= {truck: int(problem.back_at[truck]) for truck in began if problem.back_at[truck] >= 0}
    return {trip.truck: own.ends - began[trip.truck] for trip, own in zip(trips, driven, strict=True)}

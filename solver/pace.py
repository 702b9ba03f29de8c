"""Cutting a budget into coolings and epochs."""

import math
import time
from typing import NamedTuple

EPOCHS_PER_COOLING = 150
FEWEST_ITERATIONS = 250
MOST_ITERATIONS = 3000
"""Python sees the clock and Ctrl-C only between epochs, so they stay short."""


class Epoch(NamedTuple):
    iterations: int
    begins: float
    ends: float
    """How far the cooling has got, from 0 to 1."""


class Pace:
    """Counts one thread's iterations. With no deadline it never reads the clock, so a run repeats exactly."""

    def __init__(self, iterations: float, deadline: float, cooling_length: float) -> None:
        self._allowed, self._deadline, self._cooling_length = iterations, deadline, cooling_length
        self._began = self._cooling_began = time.monotonic()
        self.iterations = self._coolings = self._cooling_from = 0
        self._length = cooling_length

    @property
    def done(self) -> float:
        return min(1.0, max(self.iterations / max(self._allowed, 1), self._time_share(self._began)))

    def _time_share(self, since: float) -> float:
        if self._deadline == math.inf:
            return 0.0
        return (time.monotonic() - since) / (self._deadline - since) if since < self._deadline else 1.0

    def begin_cooling(self) -> bool:
        if self._coolings and self.done >= 1:
            return False
        left = self._allowed - self.iterations
        self._length = self._cooling_length if left >= 2 * self._cooling_length else left
        self._coolings += 1
        self._cooling_began, self._cooling_from = time.monotonic(), self.iterations
        return True

    def next_epoch(self) -> Epoch | None:
        spent = self.iterations - self._cooling_from
        by_time = self._time_share(self._cooling_began)
        if spent >= self._length or by_time >= 1:
            return None
        begins = max(spent / self._length, by_time)
        expected = spent / begins if spent else min(self._length, FEWEST_ITERATIONS)
        size = min(max(expected / EPOCHS_PER_COOLING, FEWEST_ITERATIONS), MOST_ITERATIONS)
        iterations = max(1, int(min(size, math.ceil(expected - spent))))
        self.iterations += iterations
        return Epoch(iterations, begins, min(1.0, (spent + iterations) / expected) if spent else begins)

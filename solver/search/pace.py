"""Cutting a budget into coolings, and those into epochs."""

import math
import time
from collections.abc import Iterator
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
    """Counts one thread's iterations. With no deadline the clock plays no part, so a run repeats exactly."""

    def __init__(self, allowed: float, deadline: float) -> None:
        self._allowed, self._deadline, self._began = allowed, deadline, time.monotonic()
        self.iterations = 0

    @property
    def done(self) -> float:
        return min(1.0, max(self.iterations / max(self._allowed, 1), self._time_share(self._began)))

    @property
    def expected(self) -> float:
        """The iterations that the whole budget will come to, at the speed so far."""
        return self.iterations / self.done if self.done else self._allowed

    def _time_share(self, since: float) -> float:
        if self._deadline == math.inf:
            return 0.0
        return (time.monotonic() - since) / (self._deadline - since) if since < self._deadline else 1.0

    def epochs(self, length: float = math.inf) -> Iterator[Epoch]:
        """One cooling: of `length` iterations, or of all that is left if that is less."""
        length, began, spent = min(length, self._allowed - self.iterations), time.monotonic(), 0
        while spent < length and (by_time := self._time_share(began)) < 1:
            begins = max(spent / length, by_time)
            expected = spent / begins if spent and begins else min(length, FEWEST_ITERATIONS)
            size = min(max(expected / EPOCHS_PER_COOLING, FEWEST_ITERATIONS), MOST_ITERATIONS)
            iterations = max(1, round(min(size, expected - spent)))
            yield Epoch(iterations, begins, min(1.0, (spent + iterations) / expected) if spent else begins)
            spent += iterations
            self.iterations += iterations

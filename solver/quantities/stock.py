"""When a trip's goods are there for it, once all quantities are settled."""

from collections.abc import Sequence

import numpy as np

from solver.problem import Ints, Problem
from solver.quantities.waves import chain_of_lines, waves_of


class Stock:
    """What each wave, with those before it, has beyond the loads of the trips that draw on it."""

    def __init__(self, problem: Problem, delivered: Ints, stepped_down: Ints) -> None:
        self._waves, self._delivered = waves_of(problem), delivered
        grams, (fresher, below) = self._waves.grams.copy(), self._waves.steps_down
        grams[fresher] -= stepped_down
        grams[below] += stepped_down
        self._spare, self._first_wave = self._waves.running(grams), chain_of_lines(problem, self._waves)[0]
        self._first_line = np.searchsorted(problem.lines.customer, np.arange(problem.dock + 1))
        self._chain_starts = np.searchsorted(self._waves.chain, self._waves.chain)

    def _load(self, stops: Sequence[int]) -> Ints:
        """The stops' grams of each wave's chain."""
        lines = np.concatenate([np.arange(*self._first_line[stop : stop + 2]) for stop in stops])
        grams = np.bincount(self._first_wave[lines], self._delivered[lines], len(self._spare))
        return grams.astype(np.int64)[self._chain_starts]

    def take(self, stops: Sequence[int], time: int, sign: int = 1) -> None:
        superseded = ~self._waves.is_last & (np.roll(self._waves.ready, -1) <= time)
        self._spare -= sign * self._load(stops) * ~superseded

    def covers_at(self, stops: Sequence[int]) -> int:
        """The earliest time from which the spare goods cover the stops."""
        load, waves = self._load(stops), self._waves
        too_little = np.flatnonzero((self._spare < load) & ~waves.is_last)
        first_ready = waves.ready[(load > 0) & np.roll(waves.is_last, 1)]
        return int(np.append(waves.ready[too_little + 1], first_ready).max(initial=0))

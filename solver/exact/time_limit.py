"""The time limit, and the progress reports that go with it."""

import copy
import time

from solver.solution import OnProgress, Progress, Score

REPORT_SECONDS = 0.1


class OutOfTime(Exception):
    """Unwinds the proof, whose bound and best plan are kept up to date as it goes."""


class TimeLimit:
    def __init__(self, seconds: float, best: Score | None, on_progress: OnProgress | None) -> None:
        self.best = best
        self._seconds = self._until = seconds
        self._on_progress = on_progress
        self._started = self._reported = time.monotonic()

    @property
    def spent(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        return self._until - self.spent

    def part(self, share: float) -> "TimeLimit":
        """Runs out after that share of the time left, and reports the progress of the whole."""
        part = copy.copy(self)
        part._until = self.spent + share * self.left
        return part

    def tick(self) -> None:
        if self.left <= 0:
            raise OutOfTime
        if self._on_progress and time.monotonic() - self._reported >= REPORT_SECONDS:
            self._reported = time.monotonic()
            self._on_progress(Progress(False, min(1.0, self.spent / self._seconds), self.best))

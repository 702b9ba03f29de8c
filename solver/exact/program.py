"""A linear or integer program on HiGHS, built from arrays, that obeys the clock and Ctrl-C."""

import threading

import highspy
import numpy as np
from numpy.typing import ArrayLike

from solver.exact.time_limit import TimeLimit
from solver.problem import Floats, Ints

Entries = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, columns counted within the new block, and values. They are broadcast together."""

POLL_SECONDS = 0.05
SHARE_OF_TIME_LEFT = 0.95
"""HiGHS is asked to stop early, since it is late to notice and its best answer is still wanted."""


class Program:
    """Rows come first. Each block of columns then says which rows it enters."""

    def __init__(self, **options: float | str) -> None:
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in ({"output_flag": False, "threads": 1} | options).items():
            self.highs.setOptionValue(name, value)

    def rows(self, low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> Ints:
        lows, highs = np.broadcast_arrays(np.asarray(low, float), np.asarray(high, float))
        first, empty = self.highs.getNumRow(), np.zeros(0, np.int32)
        self.highs.addRows(lows.size, lows.flatten(), highs.flatten(), 0, empty, empty, np.zeros(0))
        return first + np.arange(lows.size).reshape(lows.shape)

    def columns(
        self, cost: Floats, *entries: Entries, high: ArrayLike = np.inf, whole: ArrayLike = False
    ) -> Ints:
        """Variables from zero to `high`."""
        blocks = [np.broadcast_arrays(*block) for block in entries]
        row, column, value = (np.concatenate([b[part].ravel() for b in blocks]) for part in range(3))
        order = np.flatnonzero(value)[np.argsort(column[value != 0], kind="stable")]
        count, first = len(cost), self.highs.getNumCol()
        starts = np.searchsorted(column[order], np.arange(count)).astype(np.int32)
        rows, values, highs = (
            row[order].astype(np.int32),
            value[order].astype(float),
            np.full(count, high, float),
        )
        self.highs.addCols(count, cost, np.zeros(count), highs, len(order), starts, rows, values)
        integer = (first + np.flatnonzero(np.full(count, whole))).astype(np.int32)
        self.highs.changeColsIntegrality(len(integer), integer, np.ones(len(integer), np.uint8))
        return first + np.arange(count)

    def solve(self, clock: TimeLimit) -> highspy.HighsModelStatus:
        """Runs on a thread of its own, because Python sees no signal during a call to HiGHS."""
        clock.tick()
        abandoned = threading.Event()

        def obey(event: highspy.HighsCallbackEvent) -> None:
            if abandoned.is_set():
                event.interrupt()

        def run() -> None:
            self.highs.run()
            highspy.Highs.resetThreadScheduler(False)

        self.highs.setOptionValue(
            "time_limit", self.highs.getRunTime() + SHARE_OF_TIME_LEFT * max(0, clock.left)
        )
        self.highs.cbMipInterrupt.subscribe(obey)
        worker = threading.Thread(target=run, daemon=True)
        worker.start()
        try:
            worker.join(POLL_SECONDS)
            while worker.is_alive():
                clock.tick()
                worker.join(POLL_SECONDS)
        finally:
            abandoned.set()
        self.highs.cbMipInterrupt.unsubscribe(obey)
        return self.highs.getModelStatus()

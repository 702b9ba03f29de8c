"""Loading or compiling the kernels before the clock starts."""

import threading
from contextlib import nullcontext

import numpy as np
from filelock import FileLock
from numba.core.event import Listener, install_listener

from solver.kernels.compiler import CACHE_FOLDER
from solver.problem import UNLIMITED, Customers, Lines, Problem, Supply, Trucks
from solver.search.finish import complete
from solver.solution import OnProgress, Progress, Route

_warm = threading.Event()


def _one_stop() -> Problem:
    """With traffic, so that it needs every kernel."""
    zero, one, free, unlimited = (
        np.zeros(1, np.int64),
        np.ones(1, np.int64),
        np.zeros(1),
        np.array([UNLIMITED]),
    )
    return Problem(
        duration=np.zeros((2, 2), np.int32),
        cost=np.zeros((2, 2)),
        customers=Customers(zero, one, zero, one, free, free, zero, unlimited),
        trucks=Trucks(one, free, free, zero, one, np.zeros(1, np.bool_), one, unlimited),
        lines=Lines(zero, zero, one, one, one, one, one, free, free),
        supply=Supply(zero, one, zero),
        pack=one,
        speed_pct=np.full(1, 100.0),
    )


class _CompilingNote(Listener):  # type: ignore[misc]
    def __init__(self, on_progress: OnProgress) -> None:
        self._on_progress, self._given = on_progress, False

    def on_start(self, event: object) -> None:
        if not self._given:
            self._given = True
            self._on_progress(Progress(compiling=True, done=0.0, best=None))

    def on_end(self, event: object) -> None:
        pass


def warm_up(on_progress: OnProgress) -> None:
    if _warm.is_set():
        return
    # Processes that start together compile once between them.
    lock = nullcontext() if CACHE_FOLDER is None else FileLock(CACHE_FOLDER / "lock")
    with lock, install_listener("numba:compile", _CompilingNote(on_progress)):
        complete(_one_stop(), [Route(0, (0,))])
    _warm.set()

"""Loading or compiling the kernels before the clock starts."""

import threading

import numpy as np
from filelock import FileLock

from solver.finish import complete
from solver.kernels.compiler import CACHE_FOLDER
from solver.problem import UNLIMITED, Customers, Lines, Problem, Supply, Trucks
from solver.solution import OnProgress, Progress, Route

_warm = threading.Event()


def _one_stop() -> Problem:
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
    )


def warm_up(on_progress: OnProgress) -> None:
    if _warm.is_set():
        return
    if CACHE_FOLDER is None:
        on_progress(Progress(compiling=True, done=0.0, best=None))
        complete(_one_stop(), [Route(0, (0,))])
    else:
        compiled = CACHE_FOLDER / "compiled"
        if not compiled.exists():
            on_progress(Progress(compiling=True, done=0.0, best=None))
        # Processes that start together compile once between them.
        with FileLock(CACHE_FOLDER / "lock"):
            complete(_one_stop(), [Route(0, (0,))])
            compiled.touch()
    _warm.set()

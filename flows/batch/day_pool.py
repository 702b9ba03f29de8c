"""Threads that plan several days at once, solving on this machine or on a Dask cluster."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from functools import wraps
from typing import TypeVar

from flows.batch.cluster import Cluster, on_cluster
from flows.day.steps import P, R, StepRunner
from schemas.options import PlanOptions
from solver.solution import OnProgress, Progress
from tasks.solve import solve

Job = TypeVar("Job")

_SITE_ACCESS = threading.Lock()


class DayPool:
    """A pool of threads that each plan one day, with one progress report for them all."""

    def __init__(
        self, threads: ThreadPoolExecutor, cluster: Cluster | None, days: int, on_progress: OnProgress | None
    ) -> None:
        self._threads, self._cluster, self._days, self._on_progress = threads, cluster, days, on_progress
        self._done: list[None] = []
        self.stopping = threading.Event()

    def run_all(self, work: Callable[[Job], R], jobs: Iterable[Job]) -> Iterator[R]:
        """Start the jobs in order, and yield their results as they finish."""
        # Prefect finds the flow run that a task belongs to in the context, which threads do not inherit.
        for job in as_completed([self._threads.submit(copy_context().run, work, job) for job in jobs]):
            yield job.result()

    def count_day(self) -> None:
        """Note that one more day is done."""
        self._done.append(None)
        self.report(Progress(False, 0, None))

    def report(self, progress: Progress) -> None:
        """Pass on the share of days done. The solver calls it, and so learns when it must stop."""
        if self.stopping.is_set():
            raise CancelledError
        if self._on_progress:
            self._on_progress(Progress(progress.compiling, min(len(self._done) / self._days, 1), None))

    def step_runner(self, step: StepRunner) -> StepRunner:
        """Wrap `step` so that solves overlap, on Dask if there is a cluster, and all other steps take turns.

        DuckDB will not let one process hold a file both to read and to write.
        """

        def routed(function: Callable[P, R], /) -> Callable[P, R]:
            if function.__name__ == solve.__name__:
                return step(self._cluster.remote(function) if self._cluster else function)

            @wraps(function)
            def in_turn(*args: P.args, **kwargs: P.kwargs) -> R:
                with _SITE_ACCESS:
                    return function(*args, **kwargs)

            return step(in_turn)

        return routed


@contextmanager
def day_pool(
    days: int, options: PlanOptions, jobs: int | None, scheduler: str | None, on_progress: OnProgress | None
) -> Iterator[DayPool]:
    """Open a pool of `jobs` threads, or of as many as suit the cores, and stop its work on leaving."""
    with ExitStack() as stack:
        cluster = stack.enter_context(on_cluster(scheduler)) if scheduler else None
        cores = cluster.cores if cluster else os.cpu_count() or 1
        threads = ThreadPoolExecutor(
            jobs or max(2, cores if cluster else cores // (options.threads or cores))
        )
        pool = DayPool(threads, cluster, days, on_progress)
        stack.callback(threads.shutdown, cancel_futures=True)
        stack.callback(pool.stopping.set)
        yield pool

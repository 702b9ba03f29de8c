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


class Crew:
    def __init__(
        self, pool: ThreadPoolExecutor, cluster: Cluster | None, days: int, on_progress: OnProgress | None
    ) -> None:
        self._pool, self._cluster, self._days, self._on_progress = pool, cluster, days, on_progress
        self._done: list[None] = []
        self.stopping = threading.Event()

    def each(self, work: Callable[[Job], R], jobs: Iterable[Job]) -> Iterator[R]:
        """Started in order, and given back as they finish."""
        # Prefect finds the flow run that a task belongs to in the context, which threads do not inherit.
        for job in as_completed([self._pool.submit(copy_context().run, work, job) for job in jobs]):
            yield job.result()

    def count_day(self) -> None:
        self._done.append(None)
        self.report(Progress(False, 0, None))

    def report(self, progress: Progress) -> None:
        """For the solver to call. It is also how a search learns that the run is being stopped."""
        if self.stopping.is_set():
            raise CancelledError
        if self._on_progress:
            self._on_progress(Progress(progress.compiling, min(len(self._done) / self._days, 1), None))

    def sharing(self, step: StepRunner) -> StepRunner:
        """Only solves overlap: DuckDB will not let one process hold a file both to read and to write."""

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
def crew_for(
    days: int, options: PlanOptions, jobs: int | None, scheduler: str | None, on_progress: OnProgress | None
) -> Iterator[Crew]:
    with ExitStack() as stack:
        cluster = stack.enter_context(on_cluster(scheduler)) if scheduler else None
        cores = cluster.cores if cluster else os.cpu_count() or 1
        pool = ThreadPoolExecutor(jobs or max(2, cores if cluster else cores // (options.threads or cores)))
        crew = Crew(pool, cluster, days, on_progress)
        stack.callback(pool.shutdown, cancel_futures=True)
        stack.callback(crew.stopping.set)
        yield crew

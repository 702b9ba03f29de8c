"""Plan a range of days. A bad day is reported, and the others go on."""

import datetime as dt
import os
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from contextvars import copy_context
from dataclasses import dataclass
from functools import wraps
from typing import Literal

from flows.cluster import Cluster, on_cluster
from flows.daily import P, R, Step, directly, plan_day
from flows.failures import explain
from flows.summary import headline, total_cost
from schemas.errors import CrossdockError, InputRefused
from schemas.options import PlanOptions
from schemas.site import Site
from solver.solution import OnProgress, Progress
from tasks.settings import load_settings
from tasks.solve import solve

_SITE_ACCESS = threading.Lock()


@dataclass(frozen=True)
class DayResult:
    """Words only, so that years of plans need not stay in memory."""

    date: dt.date
    result: Literal["published", "unchanged", "failed"]
    message: str
    attention: bool = False


def plan_range(
    site: Site,
    first: dt.date,
    last: dt.date,
    options: PlanOptions,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    step_for: Callable[[dt.date], Step] = lambda date: directly,
    on_progress: OnProgress | None = None,
    on_day: Callable[[DayResult], None] | None = None,
) -> list[DayResult]:
    """Each day has a thread of this process, which alone reads and writes the site."""
    in_order = load_settings(site).dock.carry_over
    dates = inbox_dates(site, first, last)
    results: list[DayResult] = []
    stopping = threading.Event()

    def report(progress: Progress) -> None:
        if stopping.is_set():
            raise CancelledError
        if on_progress:
            on_progress(Progress(progress.compiling, len(results) / len(dates), None))

    with ExitStack() as stack:
        cluster = stack.enter_context(on_cluster(scheduler)) if scheduler else None
        cores = cluster.cores if cluster else os.cpu_count() or 1
        at_once = jobs or max(2, cores if cluster else cores // (options.threads or cores))
        pool = ThreadPoolExecutor(1 if in_order else at_once)
        stack.callback(pool.shutdown, cancel_futures=True)
        stack.callback(stopping.set)

        def plan_one(date: dt.date) -> DayResult:
            step = _solving_in_parallel(step_for(date), cluster)
            return _attempt(site, date, options, step, report, is_last=date == dates[-1])

        # Prefect finds the flow run that a task belongs to in the context, which threads do not inherit.
        for day in as_completed([pool.submit(copy_context().run, plan_one, date) for date in dates]):
            results.append(day.result())
            report(Progress(False, 0, None))
            if on_day:
                on_day(results[-1])
    return sorted(results, key=lambda result: result.date)


def inbox_dates(site: Site, first: dt.date, last: dt.date) -> list[dt.date]:
    if last < first:
        raise InputRefused(
            f"The range ends on {last}, before it starts on {first}. Give the earlier date first."
        )
    every = (first + dt.timedelta(days) for days in range((last - first).days + 1))
    if dates := [date for date in every if site.inbox(date).is_dir()]:
        return dates
    raise InputRefused(f"No day from {first} to {last} has a folder in {site.inbox(first).parent}.")


def conclude(first: dt.date, last: dt.date, results: list[DayResult]) -> str:
    """The closing line, which is raised if a day failed."""
    counts = {
        name: sum(day.result == name for day in results) for name in ("published", "unchanged", "failed")
    }
    counts["with no inbox"] = (last - first).days + 1 - len(results)
    tally = f"{first} to {last}: " + ", ".join(f"{count} {name}" for name, count in counts.items() if count)
    if failed := [str(day.date) for day in results if day.result == "failed"]:
        raise CrossdockError(f"{tally}\nNot planned: {', '.join(failed)}")
    return tally


def _solving_in_parallel(step: Step, cluster: Cluster | None) -> Step:
    """The other steps take turns: DuckDB will not let one process hold a file both to read and to write."""

    def routed(function: Callable[P, R], /) -> Callable[P, R]:
        if function.__name__ == solve.__name__:
            return step(cluster.remote(function) if cluster else function)

        @wraps(function)
        def in_turn(*args: P.args, **kwargs: P.kwargs) -> R:
            with _SITE_ACCESS:
                return function(*args, **kwargs)

        return step(in_turn)

    return routed


def _attempt(
    site: Site, date: dt.date, options: PlanOptions, step: Step, report: OnProgress, is_last: bool
) -> DayResult:
    try:
        outcome = plan_day(site, date, options, step=step, on_progress=report)
    except CancelledError:
        raise
    except Exception as error:
        return DayResult(date, "failed", f"{date} failed: {explain(error)}".replace("\n", "\n  "))
    # Each day makes the next one stale, which is worth saying only where the range ends.
    worth_saying = [text for text in outcome.published.warnings if is_last or " is stale" not in text]
    warnings = "".join(f"\n  Warning: {text}" for text in worth_saying)
    return DayResult(
        date,
        "published" if outcome.published.is_new else "unchanged",
        f"{headline(outcome)}, cost {total_cost(outcome)}{warnings}",
        attention=outcome.published.is_new and outcome.version.plan.status == "attention",
    )

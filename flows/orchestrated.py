"""The Prefect flows. Their parameters are the form that the Prefect UI shows."""

import datetime as dt
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from prefect import flow, runtime
from prefect.states import Completed
from pydantic import Field

from flows.batch.backfill import plan_range
from flows.batch.simulation import simulate
from flows.day.close import close_day
from flows.day.outcome import Outcome
from flows.day.plan import plan_day
from flows.night.plan import DayOff, NothingToPlan, is_past, plan_night
from flows.runtime.recording import (
    as_tasks,
    day_listener,
    name_of_night,
    record,
    record_backfill,
    record_closing,
    record_night,
    report_failure,
    site_at,
    solver_progress,
)
from flows.runtime.time_limit import time_limited
from schemas.amendments import AMENDMENT
from schemas.clock import parse_clock
from schemas.errors import BadValue, InputRefused
from schemas.i18n import Joined
from schemas.options import Method, PlanOptions
from schemas.request import PlanRequest, Replan
from schemas.simulation import USUAL_WEEKS, Simulation
from tasks.clock import Clock

Folder = Annotated[str, Field(description="The site folder. Blank: CROSSDOCK_SITE on the worker.")]
Seconds = Annotated[float | None, Field(gt=0, description="Search for this long.")]
Iterations = Annotated[int | None, Field(gt=0, description="Or for this many steps. Neither: suits the day.")]
Seed = Annotated[int, Field(ge=0, description="Seed of the search.")]
Threads = Annotated[int | None, Field(gt=0, description="Cores to search on. None: all.")]
SkipBadRows = Annotated[bool, Field(description="Set bad order and arrival rows aside.")]
Draft = Annotated[str | None, Field(description="Save a draft of this name, and publish nothing.")]
Overlay = Annotated[str, Field(description="For a draft: a folder of tables and settings to use instead.")]
SeenVersion = Annotated[
    int | None, Field(ge=0, description="Stop unless this is the current version. 0: none.")
]

SHARED: dict[str, Any] = {
    "on_failure": [report_failure],
    "on_crashed": [report_failure],
    "persist_result": False,
    # For any run at all. A deployment's run has the much shorter limit of `time_limited`.
    "timeout_seconds": dt.timedelta(days=30).total_seconds(),
}


@flow(name="crossdock-plan", flow_run_name="Planning {date}", **SHARED)
def plan(
    date: dt.date,
    site: Folder = "",
    method: Method = "anneal",
    seconds: Seconds = None,
    iterations: Iterations = None,
    seed: Seed = 0,
    threads: Threads = None,
    skip_bad_rows: SkipBadRows = False,
    draft: Draft = None,
    overlay: Overlay = "",
    seen_version: SeenVersion = None,
    only_if_better: Annotated[
        bool, Field(description="With unchanged files, publish only a better plan.")
    ] = False,
) -> Outcome:
    """Plan one day from its inbox, and publish it."""
    with time_limited(site_at(site), seconds):
        options = PlanOptions(method, seconds, iterations, seed, threads, skip_bad_rows)
        request = PlanRequest(date, options, None, draft, seen_version, only_if_better=only_if_better)
        outcome = plan_day(site_at(site, overlay), request, as_tasks(), solver_progress.get())
        return record(site_at(site), outcome)


@flow(name="crossdock-replan", flow_run_name="Re-planning {date}", **SHARED)
def replan(
    date: dt.date,
    now: Annotated[str, Field(description="The time on the dock's clock, such as 05:40.")],
    without_trucks: Annotated[
        list[str] | None, Field(description="Trucks that make no further trip.")
    ] = None,
    site: Folder = "",
    method: Method = "anneal",
    seconds: Seconds = None,
    iterations: Iterations = None,
    seed: Seed = 0,
    threads: Threads = None,
    skip_bad_rows: SkipBadRows = False,
    not_left: Annotated[
        list[str] | None, Field(description="Trucks whose latest due trip is still at the dock, or ID:TRIP.")
    ] = None,
    draft: Draft = None,
    overlay: Overlay = "",
    seen_version: SeenVersion = None,
    amendments: Annotated[
        list[str] | None, Field(description="What the desk was told by phone, as JSON.")
    ] = None,
    late: Annotated[
        list[str] | None, Field(description="Trucks that are late on the road, as ID:MINUTES.")
    ] = None,
    back: Annotated[list[str] | None, Field(description="Trucks that were out, and work again.")] = None,
) -> Outcome:
    """Plan a day again, keeping the trips that have left."""
    with time_limited(site_at(site), seconds):
        try:
            minutes = parse_clock(now)
        except BadValue as error:
            raise InputRefused(Joined(": ", ["now", error.message])) from error
        options = PlanOptions(method, seconds, iterations, seed, threads, skip_bad_rows)
        reported = Replan(minutes, without_trucks or (), not_left or (), late or (), back or ())
        phoned_in = [AMENDMENT.validate_json(text) for text in amendments or ()]
        request = PlanRequest(date, options, reported, draft, seen_version, amendments=phoned_in)
        outcome = plan_day(site_at(site, overlay), request, as_tasks(), solver_progress.get())
        return record(site_at(site), outcome)


@flow(name="crossdock-close", flow_run_name="Closing {date}", **SHARED)
def close(
    date: dt.date,
    file: Annotated[
        str, Field(description="What differed: a table, from the site's folder. Blank: all went as planned.")
    ] = "",
    so_far: Annotated[bool, Field(description="Record only those rows, and leave the day open.")] = False,
    site: Folder = "",
) -> str:
    """Record what happened on a day."""
    with time_limited(place := site_at(site), None):
        closing = close_day(place, date, place.root / file if file else (), so_far=so_far, step=as_tasks())
        return str(record_closing(place, closing))


def _name_this_night() -> str:
    site = site_at(runtime.flow_run.parameters.get("site", ""))
    return str(name_of_night(site, runtime.flow_run.scheduled_start_time))


@flow(name="crossdock-nightly", flow_run_name=_name_this_night, **SHARED)
def nightly(
    site: Folder = "",
    method: Method = "anneal",
    seconds: Seconds = None,
    iterations: Iterations = None,
    seed: Seed = 0,
    threads: Threads = None,
) -> Any:
    """Wait for the files of the day that this run was scheduled for, and plan it."""
    with time_limited(site_at(site), seconds, is_night=True):
        options = PlanOptions(method, seconds, iterations, seed, threads)
        place, scheduled, clock = site_at(site), runtime.flow_run.scheduled_start_time, Clock()
        try:
            outcome = record(place, plan_night(place, scheduled, options, clock, as_tasks()))
        except NothingToPlan as reason:
            record_night(place, scheduled, is_good=isinstance(reason, DayOff))
            return Completed(name="Skipped", message=str(reason))
        record_night(place, scheduled, is_good=not is_past(outcome.version, clock))
        return outcome


@flow(name="crossdock-backfill", flow_run_name="Backfill of {first} to {last}", **SHARED)
def backfill(
    first: dt.date,
    last: dt.date,
    site: Folder = "",
    jobs: Annotated[int | None, Field(gt=0, description="Days to plan at once.")] = None,
    scheduler: Annotated[str | None, Field(description="A Dask scheduler, tcp://HOST:PORT.")] = None,
    method: Method = "anneal",
    seconds: Seconds = None,
    iterations: Iterations = None,
    seed: Seed = 0,
    threads: Threads = None,
    skip_bad_rows: SkipBadRows = False,
) -> str:
    """Plan every day of a range that has an inbox. A bad day fails the run once the others are done."""
    with time_limited(site_at(site), seconds, days=(last - first).days + 1):
        days = plan_range(
            site_at(site),
            first,
            last,
            PlanOptions(method, seconds, iterations, seed, threads, skip_bad_rows),
            jobs=jobs,
            scheduler=scheduler,
            step_for=as_tasks,
            on_progress=solver_progress.get(),
            on_day=day_listener.get(),
        )
        return str(record_backfill(site_at(site), first, last, days))


@flow(name="crossdock-simulate", flow_run_name="Simulation of {first} to {last}", persist_result=False)
def simulation(
    first: dt.date,
    last: dt.date,
    out: Path,
    site: str = "",
    overlay: Path | None = None,
    options: PlanOptions | None = None,
    weeks: int = USUAL_WEEKS,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Simulation:
    """Plan a range of days in order, write their figures to `out`, publish nothing and notify nobody."""
    return simulate(
        replace(site_at(site), overlay=overlay),
        first,
        last,
        out,
        options or PlanOptions(),
        weeks=weeks,
        jobs=jobs,
        scheduler=scheduler,
        step_for=as_tasks,
        on_progress=solver_progress.get(),
    )

"""What Prefect adds to a run: a task for each step, artifacts, and word to people of how it ended."""

import datetime as dt
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import asdict
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import Flow, State, get_run_logger, runtime, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas import FlowRun
from prefect.logging.loggers import flow_run_logger

from flows.batch.backfill import DayResult, conclude
from flows.day.outcome import Outcome
from flows.day.steps import P, R, StepRunner
from flows.day.summary import details, headline
from flows.night.plan import delivery_date
from flows.night.results import cause_of, note_ending
from flows.notify import beat, contacts, deliver_waiting, linger, notify
from flows.runtime.artifacts import attach_summary, attach_table
from flows.runtime.local_state import Memory
from flows.runtime.timeout import or_give_up
from schemas.errors import CrossdockError
from schemas.site import Site
from solver.solution import OnProgress
from tasks.failures import failure_message
from tasks.settings import load_settings

RETRY_DELAYS: list[float] = [2, 10, 30]
MOST_ARTIFACT_ROWS = 1000
SERVED_FROM = "CROSSDOCK_SERVED_FROM"
"""Set by `serve` for its runs: the folder that it was started in, and has left."""

# A flow's parameters are stored as JSON, so the command line's callbacks travel beside them.
solver_progress: ContextVar[OnProgress | None] = ContextVar("solver_progress", default=None)
day_listener: ContextVar[Callable[[DayResult], None] | None] = ContextVar("day_listener", default=None)

_reported: set[UUID] = set()


def site_at(folder: str, overlay: str = "") -> Site:
    return Site(_path(folder or os.environ.get("CROSSDOCK_SITE") or "."), _path(overlay) if overlay else None)


def _path(given: str) -> Path:
    return Path(os.environ.get(SERVED_FROM, "."), Path(given).expanduser()).resolve()


def as_tasks(date: dt.date | None = None) -> StepRunner:
    def as_task(function: Callable[P, R], /) -> Callable[P, R]:
        def call(*args: P.args, **kwargs: P.kwargs) -> R:
            # A closure, because Prefect would hash and walk whole tables passed as parameters.
            @task(
                name=function.__name__,
                task_run_name=f"{function.__name__} {date or ''}".strip(),
                cache_policy=NO_CACHE,
                persist_result=False,
                retries=len(RETRY_DELAYS),
                retry_delay_seconds=RETRY_DELAYS,
                retry_condition_fn=lambda task, run, state: is_io_fault(state.data),
            )
            def run() -> R:
                return function(*args, **kwargs)

            return run()

        return call

    return as_task


def is_io_fault(error: object) -> bool:
    """A share that dropped or a file in use may be back in a moment. Bad data will not mend itself."""
    return isinstance(error, OSError)


def record(site: Site, outcome: Outcome) -> Outcome:
    """Attach the summary and the exceptions to the run, and tell people if they are needed."""
    plan = outcome.version.plan
    rows: Any = plan.exceptions.head(MOST_ARTIFACT_ROWS).astype("string").fillna("").to_dict("records")
    title, body = headline(outcome), "\n".join(details(outcome))
    if outcome.version.draft:
        get_run_logger().info("%s\n%s", title, body)
        attach_summary(runtime.flow_run.id, title, body, f"draft-{plan.date}")
        return outcome
    kind = "warning" if plan.status == "attention" or outcome.published.warnings else "success"
    faults = _announce(site, title, body, kind, str(plan.date))
    attach_table(rows, f"exceptions-{plan.date}", f"Exceptions of {plan.date}")
    return outcome.with_warnings(*faults)


def record_backfill(site: Site, first: dt.date, last: dt.date, days: list[DayResult]) -> str:
    attach_table(map(asdict, days), "backfill", "Each day")
    tally = conclude(first, last, days)
    troubled = [day.message for day in days if day.attention]
    _announce(
        site,
        f"Backfill of {tally}",
        "\n".join(troubled) or "No new plan needs a person.",
        "warning" if troubled else "success",
        "backfill",
    )
    return tally


def _announce(site: Site, title: str, body: str, kind: str, subject: str) -> list[str]:
    """Returns warnings. Neither a notification nor an artifact may fail a run."""
    faults = []
    if kind != "success" or contacts(site).when_ok:
        faults = notify(site, title, body, kind)
    else:
        deliver_waiting(site)
    get_run_logger().info("%s\n%s", title, body)
    for fault in faults:
        get_run_logger().warning(fault)
    attach_summary(runtime.flow_run.id, title, body, subject)
    return faults


def record_night(site: Site, scheduled: dt.datetime, *, is_good: bool) -> None:
    note_ending(site, scheduled)
    for fault in beat(site) if is_good else []:
        get_run_logger().warning(fault)


def report_failure(flow: Flow[..., Any] | None, flow_run: FlowRun, state: State[Any]) -> None:
    """A hook, for what the flow could not report itself. For a killed run, another process calls it."""
    if not state.is_crashed():
        error = getattr(state.data, "result", state.data)
        report_error(flow_run, error if isinstance(error, Exception) else CrossdockError(state.message))
    elif flow_run.deployment_id:  # Otherwise whoever started it from a terminal has stopped it.
        site = _site_of(flow_run)
        if _is_night(flow_run) and SERVED_FROM in os.environ:
            remedy = "`crossdock serve` tries the night again as soon as it can."
        else:
            remedy = "If this one is missing, run it by hand."
        was_overdue = str(flow_run.id) in (Memory(site).get("overdue") or [])
        why = "It did not finish in time, and was stopped." if was_overdue else state.message
        _report(flow_run, "crashed", f"{why}\nAny plan already published is whole. {remedy}")
        if SERVED_FROM not in os.environ:
            linger(site)


def report_error(flow_run: FlowRun, error: Exception) -> None:
    """Once for each run."""
    if flow_run.id not in _reported:
        _reported.add(flow_run.id)
        _report(flow_run, "failed", str(failure_message(error)))
        if _is_night(flow_run) and flow_run.expected_start_time:
            note_ending(_site_of(flow_run), flow_run.expected_start_time, cause_of(error))


def _report(flow_run: FlowRun, verb: str, body: str) -> None:
    site = _site_of(flow_run)
    title = f"{_subject(site, flow_run)} {verb}"
    is_draft = flow_run.parameters.get("draft") is not None
    for fault in [] if is_draft else notify(site, title, body, "failure"):
        flow_run_logger(flow_run).warning(fault)
    attach_summary(flow_run.id, title, body, "failure")


def _site_of(flow_run: FlowRun) -> Site:
    return site_at(flow_run.parameters.get("site", ""))


def _is_night(flow_run: FlowRun) -> bool:
    return not {"date", "first"} & flow_run.parameters.keys()


def _subject(site: Site, flow_run: FlowRun) -> str:
    given = flow_run.parameters
    if "first" in given:
        return f"Backfill of {given['first']} to {given['last']}"
    if "date" in given:
        return f"{'Re-planning' if 'now' in given else 'Planning'} {given['date']}"
    return name_of_night(site, flow_run.expected_start_time)


def name_of_night(site: Site, scheduled: dt.datetime | None) -> str:
    with suppress(CrossdockError, OSError):
        if scheduled:
            return f"Nightly planning of {delivery_date(or_give_up(load_settings, site), scheduled)}"
    return "Nightly planning"


def _without_traceback(entry: logging.LogRecord) -> bool:
    if entry.exc_info and isinstance(entry.exc_info[1], CrossdockError):
        entry.exc_info = None
    return True


for _logger in "prefect.flow_runs", "prefect.task_runs", "prefect.engine":
    logging.getLogger(_logger).addFilter(_without_traceback)

"""What Prefect adds to a run: a task for each step, artifacts, and word to people of how it ended."""

import datetime as dt
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import asdict, replace
from pathlib import Path
from textwrap import indent
from typing import Any
from uuid import UUID

from prefect import Flow, State, get_client, get_run_logger, runtime, task
from prefect.artifacts import create_table_artifact
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas import FlowRun
from prefect.client.schemas.actions import ArtifactCreate
from prefect.logging.loggers import flow_run_logger

from flows.backfill import DayResult, conclude
from flows.daily import Outcome, P, R, Step
from flows.failures import explain
from flows.night import delivery_date
from flows.notify import notify
from flows.summary import details, headline
from schemas.errors import CrossdockError
from schemas.site import Site
from solver.solution import OnProgress
from tasks.settings import load_settings

RETRY_DELAYS: list[float] = [2, 10, 30]
MOST_ARTIFACT_ROWS = 1000

# A flow's parameters are stored as JSON, so the command line's callbacks travel beside them.
solver_progress: ContextVar[OnProgress | None] = ContextVar("solver_progress", default=None)
day_listener: ContextVar[Callable[[DayResult], None] | None] = ContextVar("day_listener", default=None)


def site_at(folder: str) -> Site:
    return Site(Path(folder or os.environ.get("CROSSDOCK_SITE") or ".").expanduser().resolve())


def as_tasks(date: dt.date | None = None) -> Step:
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
    kind = "warning" if plan.status == "attention" or outcome.published.warnings else "success"
    faults = _announce(site, headline(outcome), "\n".join(details(outcome)), kind, str(plan.date))
    with suppress(Exception):
        create_table_artifact(rows, f"exceptions-{plan.date}", f"Exceptions of {plan.date}")
    return replace(
        outcome, published=replace(outcome.published, warnings=[*outcome.published.warnings, *faults])
    )


def record_backfill(site: Site, first: dt.date, last: dt.date, days: list[DayResult]) -> str:
    with suppress(Exception):
        create_table_artifact([asdict(day) | {"date": str(day.date)} for day in days], "backfill", "Each day")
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
    faults = notify(site, title, body, kind) if kind != "success" or _notifies_when_ok(site) else []
    get_run_logger().info("%s\n%s", title, body)
    for fault in faults:
        get_run_logger().warning(fault)
    _attach_summary(runtime.flow_run.id, title, body, subject)
    return faults


def report_failure(flow: Flow[..., Any] | None, flow_run: FlowRun, state: State[Any]) -> None:
    """A hook. For a killed run it is the worker that calls it, from another process."""
    if state.is_crashed() and flow_run.deployment_id is None:
        return  # Whoever started it from a terminal has stopped it.
    site = site_at(flow_run.parameters.get("site", ""))
    error = getattr(state.data, "result", state.data)
    if state.is_crashed():
        title = f"{_subject(site, flow_run)} crashed"
        body = (
            f"{state.message}\nAny plan already published is whole. If this one is missing, run it by hand."
        )
    else:
        title = f"{_subject(site, flow_run)} failed"
        body = explain(error) if isinstance(error, Exception) else str(state.message)
    for fault in notify(site, title, body, "failure"):
        flow_run_logger(flow_run).warning(fault)
    _attach_summary(flow_run.id, title, body, "failure")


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
            return f"Nightly planning of {delivery_date(load_settings(site), scheduled)}"
    return "Nightly planning"


def _attach_summary(run_id: UUID, title: str, body: str, subject: str) -> None:
    """The run is named, because a crash is reported from outside it."""
    # Indented as a code block, so that no name in it is read as Markdown.
    text = indent(f"{title}\n{body}", "    ")
    with suppress(Exception), get_client(sync_client=True) as client:
        client.create_artifact(
            ArtifactCreate(
                type="markdown",
                key=f"summary-{subject}",
                description="Summary",
                data=text,
                flow_run_id=run_id,
            )
        )


def _notifies_when_ok(site: Site) -> bool:
    with suppress(CrossdockError, OSError):
        return load_settings(site).notify.when_ok
    return False


def _without_traceback(entry: logging.LogRecord) -> bool:
    if entry.exc_info and isinstance(entry.exc_info[1], CrossdockError):
        entry.exc_info = None
    return True


for _logger in "prefect.flow_runs", "prefect.task_runs", "prefect.engine":
    logging.getLogger(_logger).addFilter(_without_traceback)

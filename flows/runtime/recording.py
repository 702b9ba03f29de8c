"""What Prefect adds to a run: a task for each step, artifacts, and a notification of how it ended."""

import datetime as dt
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import Flow, State, get_run_logger, runtime, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas import FlowRun
from prefect.logging.loggers import flow_run_logger

from flows.batch.backfill import DayResult, closing_line
from flows.day.close import Closing
from flows.day.closing_summary import closing_details, closing_headline
from flows.day.outcome import Outcome
from flows.day.steps import P, R, StepRunner
from flows.day.summary import details, headline
from flows.night.plan import delivery_date
from flows.night.results import cause_of, record_result
from flows.notify import contacts, deliver_waiting, notify, send_heartbeat, wait_for_delivery
from flows.runtime.artifacts import attach_summary, attach_table
from flows.runtime.local_state import LocalState
from flows.runtime.timeout import with_timeout
from schemas.errors import CrossdockError
from schemas.i18n import Joined, Phrase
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
    """Turn a flow's `site` and `overlay` parameters into a Site."""
    return Site(_path(folder or os.environ.get("CROSSDOCK_SITE") or "."), _path(overlay) if overlay else None)


def _path(given: str) -> Path:
    return Path(os.environ.get(SERVED_FROM, "."), Path(given).expanduser()).resolve()


def as_tasks(date: dt.date | None = None) -> StepRunner:
    """Give a step runner that makes each step a Prefect task, retried after a fault of the disk."""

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
    """Is it worth retrying? A share that dropped or a file in use may be back in a moment."""
    return isinstance(error, OSError)


def record(site: Site, outcome: Outcome) -> Outcome:
    """Attach the summary and the exceptions to the run, and tell people if they are needed."""
    plan = outcome.version.plan
    rows: Any = plan.exceptions.head(MOST_ARTIFACT_ROWS).astype("string").fillna("").to_dict("records")
    title, body = headline(outcome), details(outcome)
    if outcome.version.draft:
        _log_summary(site, title, body, f"draft-{plan.date}")
        return outcome
    kind = "warning" if plan.status == "attention" or outcome.published.warnings else "success"
    faults = _announce(site, title, body, kind, str(plan.date))
    attach_table(rows, f"exceptions-{plan.date}", f"Exceptions of {plan.date}")
    return outcome.with_warnings(*faults)


def record_backfill(site: Site, first: dt.date, last: dt.date, days: list[DayResult]) -> Phrase:
    """Attach each day's result to the run, and tell people. Raises if a day failed."""
    attach_table(map(vars, days), "backfill", "Each day")
    tally = closing_line(first, last, days)
    troubled = [day.message for day in days if day.attention]
    _announce(
        site,
        Phrase("Backfill of {tally}", tally=tally),
        Joined("\n", troubled) if troubled else Phrase("No new plan needs a person."),
        "warning" if troubled else "success",
        "backfill",
    )
    return tally


def record_closing(site: Site, closing: Closing) -> Phrase:
    """Attach what was recorded to the run, and tell people of any warning. Returns the headline."""
    title, body = closing_headline(closing), Joined("\n", [closing_details(closing), *closing.warnings])
    _announce(
        site, title, body, "warning" if closing.warnings else "success", f"close-{closing.actuals.date}"
    )
    return title


def _announce(site: Site, title: Phrase, body: Phrase, kind: str, subject: str) -> list[Phrase]:
    """Notify people and log the summary. Returns warnings, since neither may fail a run."""
    faults = []
    if kind != "success" or contacts(site).when_ok:
        faults = notify(site, title, body, kind)
    else:
        deliver_waiting(site)
    _log_summary(site, title, body, subject)
    for fault in faults:
        get_run_logger().warning(str(fault))
    return faults


def _log_summary(site: Site, title: Phrase, body: Phrase, subject: str) -> None:
    language = contacts(site).language
    heading, text = title.render(language), body.render(language)
    get_run_logger().info("%s\n%s", heading, text)
    attach_summary(runtime.flow_run.id, heading, text, subject)


def record_night(site: Site, scheduled: dt.datetime, *, is_good: bool) -> None:
    """Note for the watchdog that the night's run has ended, and send the heartbeat if it went well."""
    record_result(site, scheduled)
    for fault in send_heartbeat(site) if is_good else []:
        get_run_logger().warning(str(fault))


def report_failure(flow: Flow[..., Any] | None, flow_run: FlowRun, state: State[Any]) -> None:
    """Report a failure or a crash that the flow could not report itself.

    It is a Prefect hook, which for a killed run is called in another process.
    """
    if not state.is_crashed():
        error = getattr(state.data, "result", state.data)
        report_error(flow_run, error if isinstance(error, Exception) else CrossdockError(state.message))
    elif flow_run.deployment_id:  # Otherwise whoever started it from a terminal has stopped it.
        site = _site_of(flow_run)
        if _is_night(flow_run) and SERVED_FROM in os.environ:
            remedy = Phrase("`crossdock serve` tries the night again as soon as it can.")
        else:
            remedy = Phrase("If this one is missing, run it by hand.")
        was_overdue = str(flow_run.id) in (LocalState(site).get("overdue") or [])
        why = Phrase("It did not finish in time, and was stopped.") if was_overdue else state.message
        _report(
            flow_run,
            Phrase("{run} crashed", run=_subject(flow_run)),
            Phrase("{why}\nAny plan already published is whole. {remedy}", why=why, remedy=remedy),
        )
        if SERVED_FROM not in os.environ:
            wait_for_delivery(site)


def report_error(flow_run: FlowRun, error: Exception) -> None:
    """Notify people of the error that ended a run, once for each run."""
    if flow_run.id not in _reported:
        _reported.add(flow_run.id)
        _report(flow_run, Phrase("{run} failed", run=_subject(flow_run)), failure_message(error))
        if _is_night(flow_run) and flow_run.expected_start_time:
            record_result(_site_of(flow_run), flow_run.expected_start_time, cause_of(error))


def _report(flow_run: FlowRun, title: Phrase, body: Phrase) -> None:
    site, language = _site_of(flow_run), language_of(flow_run)
    is_draft = flow_run.parameters.get("draft") is not None
    for fault in [] if is_draft else notify(site, title, body, "failure"):
        flow_run_logger(flow_run).warning(str(fault))
    attach_summary(flow_run.id, title.render(language), body.render(language), "failure")


def language_of(flow_run: FlowRun) -> str:
    """Give the language of the run's site, even while its settings cannot be read."""
    return contacts(_site_of(flow_run)).language


def _site_of(flow_run: FlowRun) -> Site:
    return site_at(flow_run.parameters.get("site", ""))


def _is_night(flow_run: FlowRun) -> bool:
    return not {"date", "first"} & flow_run.parameters.keys()


def _subject(flow_run: FlowRun) -> Phrase:
    given = flow_run.parameters
    if "first" in given:
        return Phrase("Backfill of {first} to {last}", first=given["first"], last=given["last"])
    if "now" in given:
        return Phrase("Re-planning {date}", date=given["date"])
    if "so_far" in given:
        return Phrase("Closing {date}", date=given["date"])
    if "date" in given:
        return Phrase("Planning {date}", date=given["date"])
    return name_of_night(_site_of(flow_run), flow_run.expected_start_time)


def name_of_night(site: Site, scheduled: dt.datetime | None) -> Phrase:
    """Name a night's run after the date that it plans, if the settings can be read."""
    with suppress(CrossdockError, OSError):
        if scheduled:
            return Phrase(
                "Nightly planning of {date}", date=delivery_date(with_timeout(load_settings, site), scheduled)
            )
    return Phrase("Nightly planning")


def _without_traceback(entry: logging.LogRecord) -> bool:
    if entry.exc_info and isinstance(entry.exc_info[1], CrossdockError):
        entry.exc_info = None
    return True


for _logger in "prefect.flow_runs", "prefect.task_runs", "prefect.engine":
    logging.getLogger(_logger).addFilter(_without_traceback)

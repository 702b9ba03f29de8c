"""Limit a flow run's time, and report its failure even if Prefect cannot record it."""

import datetime as dt
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from typing import Any

from prefect import State, get_client
from prefect.client.schemas import FlowRun
from prefect.context import FlowRunContext
from prefect.states import Failed

from flows.notify import wait_for_delivery
from flows.runtime.housekeeping import report_abandoned_nights
from flows.runtime.processes import descendants, kill
from flows.runtime.recording import report_error
from flows.runtime.timeout import with_timeout
from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.nightly import Nightly
from schemas.site import Site
from tasks.clock import Clock
from tasks.settings import load_settings


def _overdue(limit: dt.timedelta) -> CrossdockError:
    return CrossdockError(
        Phrase(
            "It had not finished after {count} minutes, and was stopped. Any plan already published is "
            "whole. Check the disk or the share, or raise [nightly] plan_minutes if the day needs longer. "
            "Then plan it by hand.",
            count=round(limit / dt.timedelta(minutes=1)),
        )
    )


@contextmanager
def time_limited(
    site: Site, seconds: float | None, *, days: int = 1, is_night: bool = False
) -> Iterator[None]:
    """Wrap the body of a flow. A failure is reported, and a deployment's run is stopped when overdue.

    Only such a run has a process to itself, and nobody to press Ctrl-C.
    """
    context = FlowRunContext.get()
    assert context
    assert context.flow_run
    run, over = context.flow_run, threading.Event()
    if run.deployment_id:
        nightly = _nightly(site)
        limit = nightly.time_to_plan(seconds) * max(1, days)
        limit += dt.timedelta(minutes=nightly.wait_minutes if is_night else 0)
        arguments = _stop_if_late, site, run, limit, over
        threading.Thread(target=copy_context().run, args=arguments, daemon=True).start()
        if is_night:
            report_abandoned_nights(run, limit)
    try:
        yield
    except Exception as error:
        over.set()
        report_error(run, error)
        if run.deployment_id:
            wait_for_delivery(site)
        raise
    finally:
        over.set()
    if run.deployment_id:
        wait_for_delivery(site)


def _nightly(site: Site) -> Nightly:
    with suppress(CrossdockError, OSError):
        return with_timeout(load_settings, site).nightly
    return Nightly()


def _stop_if_late(site: Site, run: FlowRun, limit: dt.timedelta, over: threading.Event) -> None:
    """End the process at the deadline. Prefect's own timeout cannot reach compiled code or a hung read."""
    clock = Clock()
    deadline = clock.now() + limit
    while clock.now() < deadline:
        if over.wait(1):
            return
    try:
        report_error(run, error := _overdue(limit))
        wait_for_delivery(site)
        timed_out: State[Any] = Failed(name="TimedOut", message=str(error))
        with get_client(sync_client=True) as client:
            client.set_flow_run_state(run.id, timed_out, force=True)
    finally:
        kill(descendants(os.getpid()))
        os._exit(1)

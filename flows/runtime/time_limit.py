"""Around every flow: a time limit, and word of a failure even if Prefect cannot record it."""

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

from flows.notify import linger
from flows.runtime.housekeeping import settle_abandoned_nights
from flows.runtime.processes import descendants, kill
from flows.runtime.recording import report_error
from flows.runtime.timeout import or_give_up
from schemas.errors import CrossdockError
from schemas.nightly import Nightly
from schemas.site import Site
from tasks.clock import Clock
from tasks.settings import load_settings


class RunOverdue(CrossdockError):
    def __init__(self, limit: dt.timedelta) -> None:
        super().__init__(
            f"It had not finished after {limit / dt.timedelta(minutes=1):,.0f} minutes, and was stopped. Any "
            "plan already published is whole. Check the disk or the share, or raise [nightly] plan_minutes "
            "if the day needs longer. Then plan it by hand."
        )


@contextmanager
def supervised(site: Site, seconds: float | None, *, days: int = 1, is_night: bool = False) -> Iterator[None]:
    """Only a deployment's run is limited. It has a process to itself, and nobody to press Ctrl-C."""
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
            settle_abandoned_nights(run, limit)
    try:
        yield
    except Exception as error:
        over.set()
        report_error(run, error)
        if run.deployment_id:
            linger(site)
        raise
    finally:
        over.set()
    if run.deployment_id:
        linger(site)


def _nightly(site: Site) -> Nightly:
    with suppress(CrossdockError, OSError):
        return or_give_up(load_settings, site).nightly
    return Nightly()


def _stop_if_late(site: Site, run: FlowRun, limit: dt.timedelta, over: threading.Event) -> None:
    """From a thread, because Prefect's own timeout cannot reach compiled code or a read that hangs."""
    clock = Clock()
    deadline = clock.now() + limit
    while clock.now() < deadline:
        if over.wait(1):
            return
    try:
        report_error(run, error := RunOverdue(limit))
        linger(site)
        timed_out: State[Any] = Failed(name="TimedOut", message=str(error))
        with get_client(sync_client=True) as client:
            client.set_flow_run_state(run.id, timed_out, force=True)
    finally:
        kill(descendants(os.getpid()))
        os._exit(1)

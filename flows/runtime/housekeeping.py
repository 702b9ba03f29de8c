"""Put right what a power cut, a long stop or a renamed folder has left on the Prefect server."""

import datetime as dt
import socket
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import State, get_client
from prefect.client.schemas import FlowRun
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.sorting import FlowRunSort
from prefect.states import Cancelled, Crashed, Scheduled

from flows.night.schedule import nights_until
from flows.runtime.local_state import LocalState
from flows.runtime.proxy import LOCAL_HOSTS
from flows.runtime.recording import language_of, report_failure
from flows.runtime.timeout import with_timeout
from schemas.i18n import Phrase
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock

CANCELLED_BY_SHUTDOWN = "Runner is shutting down."  # not for planners


def report_interrupted_runs(served: dict[str, UUID]) -> None:
    """Report each run that a shutdown or a power cut stopped, and queue a night's run again."""
    for run in _runs(list(served.values()), "PENDING", "RUNNING", "CANCELLED"):
        if run.state and run.state.is_cancelled() and run.state.message != CANCELLED_BY_SHUTDOWN:
            continue
        message = Phrase("The machine or `crossdock serve` stopped during the run.")
        if run.deployment_id == served["nightly"]:
            again: State[Any] = Scheduled(scheduled_time=run.expected_start_time)
            with get_client(sync_client=True) as client:
                client.create_flow_run_from_deployment(
                    served["nightly"], parameters=run.parameters, state=again
                )
        _declare_crashed(run, message)


def report_abandoned_nights(current: FlowRun, limit: dt.timedelta) -> None:
    """Report the runs that have outlived their time limit. A worker that comes back has forgotten them."""
    with suppress(Exception):
        for run in _runs([current.deployment_id], "RUNNING") if current.deployment_id else []:
            is_overdue = run.start_time and current.start_time and run.start_time + limit < current.start_time
            if is_overdue and run.parameters == current.parameters:
                _declare_crashed(run, Phrase("The machine or the worker stopped during the run."))


def keep_latest_late_night(nightly: UUID, settings: Settings) -> bool:
    """Cancel the queued runs of earlier nights, and say whether a run is still waiting to start.

    They would all start at once, so the watchdog takes them over.
    """
    now = Clock().now()
    latest = next(nights_until(settings, now), None)
    is_waiting = False
    for run in _runs([nightly], "SCHEDULED"):
        start = run.expected_start_time or now
        if latest and start < latest.start and run.auto_scheduled:
            _set_state(
                run,
                Cancelled(message=str(Phrase("The night was missed. `crossdock serve` plans or names it."))),
            )
        elif start <= now:
            is_waiting = True
    return is_waiting


def remove_deployments_of_moved_sites() -> None:
    """Delete this machine's deployments whose site folder is gone. Serving a site brings its own back."""
    with get_client(sync_client=True) as client:
        is_local_server = client.api_url.host in LOCAL_HOSTS
        for deployment in client.read_deployments():
            is_served = (deployment.entrypoint or "").startswith("flows.orchestrated.")
            is_ours = socket.gethostname() in deployment.tags if deployment.tags else is_local_server
            if is_served and is_ours and not deployment.work_pool_name and "site" in deployment.parameters:
                site = Site(Path(deployment.parameters["site"]))
                with suppress(OSError):
                    if not (with_timeout(_is_there, site) or LocalState(site).is_served()):
                        client.delete_deployment(deployment.id)


def _is_there(site: Site) -> bool:
    return site.settings_file.exists()


def _runs(deployments: list[UUID], *states: str) -> list[FlowRun]:
    wanted = FlowRunFilter.model_validate(
        {"deployment_id": {"any_": deployments}, "state": {"type": {"any_": states}}}
    )
    with get_client(sync_client=True) as client:
        return client.read_flow_runs(flow_run_filter=wanted, sort=FlowRunSort.EXPECTED_START_TIME_DESC)


def _declare_crashed(run: FlowRun, message: Phrase) -> None:
    crashed: State[Any] = Crashed(message=message.render(language_of(run)))
    _set_state(run, crashed)
    report_failure(None, run, crashed)


def _set_state(run: FlowRun, state: State[Any]) -> None:
    with get_client(sync_client=True) as client:
        client.set_flow_run_state(run.id, state, force=True)

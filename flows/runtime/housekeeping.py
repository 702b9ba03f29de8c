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
from flows.runtime.local_state import Memory
from flows.runtime.proxy import THIS_MACHINE
from flows.runtime.recording import report_failure
from flows.runtime.timeout import or_give_up
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock

CANCELLED_BY_SHUTDOWN = "Runner is shutting down."


def settle_cut_off_runs(served: dict[str, UUID]) -> None:
    """Report each run that a shutdown or a power cut stopped, and queue a night's run again."""
    for run in _runs(list(served.values()), "PENDING", "RUNNING", "CANCELLED"):
        if run.state and run.state.is_cancelled() and run.state.message != CANCELLED_BY_SHUTDOWN:
            continue
        message = "The machine or `crossdock serve` stopped during the run."
        if run.deployment_id == served["nightly"]:
            again: State[Any] = Scheduled(scheduled_time=run.expected_start_time)
            with get_client(sync_client=True) as client:
                client.create_flow_run_from_deployment(
                    served["nightly"], parameters=run.parameters, state=again
                )
        _declare_crashed(run, message)


def settle_abandoned_nights(current: FlowRun, limit: dt.timedelta) -> None:
    """A worker that comes back forgets its runs. One that has outlived its time limit is surely gone."""
    with suppress(Exception):
        for run in _runs([current.deployment_id], "RUNNING") if current.deployment_id else []:
            is_overdue = run.start_time and current.start_time and run.start_time + limit < current.start_time
            if is_overdue and run.parameters == current.parameters:
                _declare_crashed(run, "The machine or the worker stopped during the run.")


def keep_latest_late_night(nightly: UUID, settings: Settings) -> bool:
    """Is a run waiting to start? Those of earlier nights would all start at once, so the watch takes them."""
    now = Clock().now()
    latest = next(nights_until(settings, now), None)
    is_waiting = False
    for run in _runs([nightly], "SCHEDULED"):
        start = run.expected_start_time or now
        if latest and start < latest.start and run.auto_scheduled:
            _set_state(run, Cancelled(message="The night was missed. `crossdock serve` plans or names it."))
        elif start <= now:
            is_waiting = True
    return is_waiting


def remove_deployments_of_moved_sites() -> None:
    """Only this machine's: another's folders cannot be seen from here. Serving a site brings its own back."""
    with get_client(sync_client=True) as client:
        is_local_server = client.api_url.host in THIS_MACHINE
        for deployment in client.read_deployments():
            is_served = (deployment.entrypoint or "").startswith("flows.orchestrated.")
            is_ours = socket.gethostname() in deployment.tags if deployment.tags else is_local_server
            if is_served and is_ours and not deployment.work_pool_name and "site" in deployment.parameters:
                site = Site(Path(deployment.parameters["site"]))
                with suppress(OSError):
                    if not (or_give_up(_is_there, site) or Memory(site).is_watched()):
                        client.delete_deployment(deployment.id)


def _is_there(site: Site) -> bool:
    return site.settings_file.exists()


def _runs(deployments: list[UUID], *states: str) -> list[FlowRun]:
    wanted = FlowRunFilter.model_validate(
        {"deployment_id": {"any_": deployments}, "state": {"type": {"any_": states}}}
    )
    with get_client(sync_client=True) as client:
        return client.read_flow_runs(flow_run_filter=wanted, sort=FlowRunSort.EXPECTED_START_TIME_DESC)


def _declare_crashed(run: FlowRun, message: str) -> None:
    crashed: State[Any] = Crashed(message=message)
    _set_state(run, crashed)
    report_failure(None, run, crashed)


def _set_state(run: FlowRun, state: State[Any]) -> None:
    with get_client(sync_client=True) as client:
        client.set_flow_run_state(run.id, state, force=True)

"""Serve one site's flows from this process, on the schedule in its crossdock.toml."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from typing import Any
from uuid import UUID

from prefect import Flow, State, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.sorting import FlowRunSort
from prefect.runner import Runner
from prefect.schedules import Cron, Schedule
from prefect.states import Crashed, Scheduled
from prefect.types.entrypoint import EntrypointType

from flows.notify import notify
from flows.orchestrated import backfill, nightly, plan, replan
from flows.recording import report_failure
from schemas.errors import CrossdockError, InputRefused
from schemas.options import PlanOptions
from schemas.settings import Settings
from schemas.site import Site

CANCELLED_BY_SHUTDOWN = "Runner is shutting down."
DEPLOYMENTS: dict[str, Flow[..., Any]] = {
    "nightly": nightly,
    "manual": plan,
    "replan": replan,
    "backfill": backfill,
}


def nightly_schedule(settings: Settings) -> Schedule:
    try:
        return Cron(settings.nightly.cron, timezone=settings.dock.timezone)
    except ValueError as error:
        raise InputRefused(
            f"crossdock.toml: [nightly] cron {settings.nightly.cron!r} is not a schedule. Write the minute, "
            'the hour and three stars: "30 1 * * *" is 01:30 every night.'
        ) from error


def deployment_name(kind: str, site: Site) -> str:
    """Named after the folder, so that a second site on the server does not replace the first."""
    return f"{kind}-" + "".join(letter if letter.isalnum() else "-" for letter in site.root.name)


def serve(site: Site, schedule: Schedule, options: PlanOptions, on_ready: Callable[[], None]) -> None:
    # The schedule stays on, so that a night missed during a restart is run afterwards.
    runner = Runner(name=deployment_name("crossdock", site), pause_on_shutdown=False)
    defaults = {name: value for name, value in asdict(options).items() if name != "skip_bad_rows"}
    served: dict[str, UUID] = {}
    for kind, flow in DEPLOYMENTS.items():
        deployment = flow.to_deployment(
            deployment_name(kind, site),
            schedule=schedule if flow is nightly else None,
            parameters={"site": str(site.root)} | (defaults if flow is nightly else {}),
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        served[kind] = runner.add_deployment(deployment)  # type: ignore[arg-type, assignment]
    _settle_cut_off_runs(served)
    on_ready()
    try:
        with suppress(KeyboardInterrupt):
            asyncio.run(runner.start())
    except Exception as error:
        message = "`crossdock serve` lost its Prefect server. No night is planned until it is started again."
        notify(site, "serving stopped", message, "failure")
        raise CrossdockError(message) from error
    _settle_cut_off_runs(served)


def _settle_cut_off_runs(served: dict[str, UUID]) -> None:
    """Report each run that a shutdown or a power cut stopped, and queue a night's run again."""
    candidates = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": list(served.values())},
            "state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLED"]}},
        }
    )
    with get_client(sync_client=True) as client:
        for run in client.read_flow_runs(
            flow_run_filter=candidates, sort=FlowRunSort.EXPECTED_START_TIME_DESC
        ):
            if run.state and run.state.is_cancelled() and run.state.message != CANCELLED_BY_SHUTDOWN:
                continue
            message = "The machine or `crossdock serve` stopped during the run."
            if run.deployment_id == served["nightly"]:
                again: State[Any] = Scheduled(scheduled_time=run.expected_start_time)
                client.create_flow_run_from_deployment(
                    served["nightly"], parameters=run.parameters, state=again
                )
                message += " It is tried again as soon as `crossdock serve` is back."
            crashed: State[Any] = Crashed(message=message)
            client.set_flow_run_state(run.id, crashed, force=True)
            report_failure(None, run, crashed)

"""Serve one site's flows from this process, on the schedule in its crossdock.toml."""

import asyncio
import os
import socket
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import Flow
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.settings import PREFECT_HOME, get_current_settings, temporary_settings
from prefect.types.entrypoint import EntrypointType

from flows.orchestrated import backfill, close, nightly, plan, replan
from flows.runtime import housekeeping
from flows.runtime.recording import SERVED_FROM
from flows.runtime.server import deployment_name, serving_server, ui_address
from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.options import PlanOptions
from schemas.settings import Settings
from schemas.site import Site

DEPLOYMENTS: dict[str, Flow[..., Any]] = {
    "nightly": nightly,
    "manual": plan,
    "replan": replan,
    "backfill": backfill,
    "close": close,
}


def serve(
    site: Site, settings: Settings, options: PlanOptions, port: int, on_ready: Callable[[str, bool], None]
) -> None:
    """Deploy the site's flows, and run them until stopped.

    `on_ready` gets the UI's address, and whether a night's run is waiting to start.
    """
    home = get_current_settings().home.resolve()
    with temporary_settings({PREFECT_HOME: home}), serving_server(site, port):
        # Prefect imports a flow from the working folder first, so that must be where the product is.
        os.environ[SERVED_FROM] = str(Path.cwd())
        os.chdir(Path(__file__).parents[2])
        # The schedule stays on, so that a night missed during a restart is run afterwards.
        runner = Runner(name=deployment_name("crossdock", site), pause_on_shutdown=False)
        served = {kind: _deploy(runner, kind, site, settings, options) for kind in DEPLOYMENTS}
        housekeeping.remove_deployments_of_moved_sites()
        housekeeping.report_interrupted_runs(served)
        on_ready(ui_address(), housekeeping.keep_latest_late_night(served["nightly"], settings))
        try:
            asyncio.run(runner.start())
        except Exception as error:
            raise CrossdockError(Phrase("`crossdock serve` lost its Prefect server.")) from error
        housekeeping.report_interrupted_runs(served)


def _deploy(runner: Runner, kind: str, site: Site, settings: Settings, options: PlanOptions) -> UUID:
    flow = DEPLOYMENTS[kind]
    defaults = {name: value for name, value in asdict(options).items() if name != "skip_bad_rows"}
    deployment = flow.to_deployment(
        deployment_name(kind, site),
        schedule=Cron(settings.nightly.cron, timezone=settings.dock.timezone) if flow is nightly else None,
        parameters={"site": str(site.root)} | (defaults if flow is nightly else {}),
        tags=[socket.gethostname()],
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    return runner.add_deployment(deployment)  # type: ignore[arg-type, return-value]

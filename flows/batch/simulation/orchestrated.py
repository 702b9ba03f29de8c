"""The simulation as a Prefect flow. Whoever started it is waiting for it, so nobody is notified."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

from prefect import flow

from flows.batch.simulation import simulate
from flows.runtime.recording import as_tasks, site_at, solver_progress
from schemas.options import PlanOptions
from schemas.simulation import USUAL_WEEKS, Simulation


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
    """Plan a range of days in order, write their figures to `out`, and publish nothing."""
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

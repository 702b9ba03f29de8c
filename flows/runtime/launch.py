"""Run a request as a Prefect flow, from the command line or the desk. A server must be within reach."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from flows.day.outcome import Outcome
from flows.orchestrated import plan, replan
from flows.runtime.recording import solver_progress
from schemas.clock import format_clock
from schemas.request import PlanRequest
from schemas.site import Site
from solver.solution import OnProgress


def run_as_flow(site: Site, request: PlanRequest, on_progress: OnProgress | None) -> Outcome:
    """Do what `plan_day` does, with the run recorded in Prefect and people notified."""
    solver_progress.set(on_progress)
    parameters: dict[str, Any] = asdict(request.options) | {
        "site": str(site.root),
        "overlay": str(site.overlay or ""),
        "draft": request.draft,
        "seen_version": request.seen_version,
    }
    if request.replan:
        parameters |= asdict(request.replan) | {"now": format_clock(request.replan.now)}
        parameters["amendments"] = [amendment.model_dump_json() for amendment in request.amendments]
    else:
        parameters["only_if_better"] = request.only_if_better
    flow: Callable[..., Outcome] = replan if request.replan else plan
    return flow(request.date, **parameters)

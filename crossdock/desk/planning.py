"""Planning a day from the desk: as `crossdock plan` does, or as `crossdock plan --direct`."""

import datetime as dt
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace

from fastapi import Response

from crossdock.desk.jobs import Done, Job
from crossdock.desk.visit import PageVisit
from crossdock.desk.words import Words, translatable
from flows.daily import Outcome, plan_day
from flows.runs.server import served_prefect
from schemas.clock import format_clock
from schemas.errors import CrossdockError
from schemas.options import PlanOptions
from schemas.site import Site
from tasks.language import Phrase


@dataclass(frozen=True)
class PlanRequest:
    date: dt.date
    seen_version: int
    """The version on the page that the person acted from, or 0 if there was none."""
    skip_bad_rows: bool = False
    now: int | None = None
    without_trucks: Sequence[str] = ()
    not_left: Sequence[str] = ()
    seconds: float | None = None
    """In place of the desk's usual length of search."""


def start_planning(visit: PageVisit, asked: PlanRequest, back: str) -> Response:
    desk = visit.desk
    options = replace(desk.options, skip_bad_rows=asked.skip_bad_rows)
    if asked.seconds:
        options = replace(options, seconds=asked.seconds, iterations=None)

    def work(job: Job) -> Done:
        run, warnings = _directly, []
        with ExitStack() as stack:
            try:
                if desk.with_prefect:
                    stack.enter_context(served_prefect(desk.site))
                    run = _as_prefect_run
            except CrossdockError:
                warnings.append(Phrase("Prefect is not running, so nobody was notified of this plan."))
            return done_with(run(desk.site, asked, options, job), *warnings)

    title = Phrase("Planning {date}", date=visit.written(asked.date))
    return visit.start(title, work, subject=str(asked.date), back=back)


def done_with(outcome: Outcome, *warnings: Words) -> Done:
    number = str(outcome.version.number)
    if not outcome.published.is_new:
        notice = Phrase("Nothing has changed, so version {number} stands.", number=number)
    elif outcome.replaced:
        notice = Phrase("Version {number} is published. Print its papers again.", number=number)
    else:
        notice = Phrase("Version {number} is published.", number=number)
    return Done(
        f"/days/{outcome.version.day.date}/plan",
        notice,
        [*map(translatable, outcome.published.warnings), *warnings],
    )


def _directly(site: Site, asked: PlanRequest, options: PlanOptions, job: Job) -> Outcome:
    return plan_day(
        site,
        asked.date,
        options,
        now=asked.now,
        without_trucks=asked.without_trucks,
        not_left=asked.not_left,
        seen_version=asked.seen_version,
        on_progress=job.on_progress,
    )


def _as_prefect_run(site: Site, asked: PlanRequest, options: PlanOptions, job: Job) -> Outcome:
    from flows.orchestrated import plan, replan
    from flows.runs.recording import solver_progress

    solver_progress.set(job.on_progress)
    flow: Callable[..., Outcome] = plan
    parameters = asdict(options) | {"site": str(site.root), "seen_version": asked.seen_version}
    if asked.now is not None:
        flow = replan
        trucks = {"without_trucks": list(asked.without_trucks), "not_left": list(asked.not_left)}
        parameters |= {"now": format_clock(asked.now), **trucks}
    return flow(asked.date, **parameters)

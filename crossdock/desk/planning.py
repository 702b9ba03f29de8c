"""Planning a day from the desk: as `crossdock plan` does, or as `crossdock plan --direct`."""

from contextlib import ExitStack

from fastapi import Response

from crossdock.desk.error_lines import Words
from crossdock.desk.jobs import Done, Job
from crossdock.desk.visit import PageVisit
from flows.day.outcome import Outcome
from flows.day.plan import plan_day
from flows.runtime.server import served_prefect
from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.request import PlanRequest


def start_planning(visit: PageVisit, request: PlanRequest, back: str) -> Response:
    """Start the request as a job, and go on to its progress. `back` is the page to return to on failure."""
    desk = visit.desk

    def work(job: Job) -> Done:
        is_served, warnings = False, []
        with ExitStack() as stack:
            try:
                if desk.with_prefect:
                    stack.enter_context(served_prefect(desk.site))
                    is_served = True
            except CrossdockError:
                warnings.append(Phrase("Prefect is not running, so nobody was notified of this plan."))
            if not is_served:
                return done_with(plan_day(desk.site, request, on_progress=job.on_progress), *warnings)
            from flows.runtime.launch import run_as_flow

            return done_with(run_as_flow(desk.site, request, job.on_progress))

    title = Phrase("Planning {date}", date=visit.written(request.date))
    return visit.start(title, work, subject=str(request.date), back=back)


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
        [*outcome.published.warnings, *warnings],
    )

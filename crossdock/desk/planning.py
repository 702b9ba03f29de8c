"""Planning a day from the desk: as `crossdock plan` does, or as `crossdock plan --direct`."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace

from fastapi import Response

from crossdock.desk.context import PageContext
from crossdock.desk.jobs import Job, JobResult, JobStopped
from flows.day.outcome import Outcome
from flows.day.plan import plan_day
from flows.runtime.server import served_prefect
from schemas.errors import CrossdockError
from schemas.i18n import LocalDate, Phrase
from schemas.request import PlanRequest


def start_planning(
    context: PageContext, request: PlanRequest, back: str, first: Sequence[PlanRequest] = ()
) -> Response:
    """Start the request as a job, and go on to its progress. `back` is the page to return to on failure.

    The requests in `first` are planned before it, in order.
    """
    desk = context.desk

    def work(job: Job) -> JobResult:
        is_served, warnings = False, []

        def run(asked: PlanRequest) -> Outcome:
            if not is_served:
                return plan_day(desk.site, asked, on_progress=job.on_progress)
            from flows.runtime.launch import run_as_flow

            return run_as_flow(desk.site, asked, job.on_progress)

        with ExitStack() as stack:
            try:
                if desk.with_prefect:
                    stack.enter_context(served_prefect(desk.site))
                    is_served = True
            except CrossdockError:
                warnings.append(Phrase("Prefect is not running, so nobody was notified of this plan."))
            done: list[Phrase] = []
            try:
                for earlier in first:
                    done += _news_of_earlier_day(run(earlier))
                return _result(request, run(request), *done, *warnings)
            except (JobStopped, CrossdockError) as error:
                if not done:
                    raise
                why = error.message if isinstance(error, CrossdockError) else Phrase("Stopped.")
                return JobResult(back, None, [*done, Phrase("The days after that were not planned."), why])

    title = Phrase("Planning {date}", date=LocalDate(request.date))
    return context.start_job(title, work, subject=str(request.date), back=back)


def _news_of_earlier_day(outcome: Outcome) -> list[Phrase]:
    published, date = outcome.published, LocalDate(outcome.version.day.date)
    news = Phrase("{date} is planned again. Print its papers again.", date=date)
    return [news, *(warning for warning in published.warnings if warning != published.stale_warning)]


def _result(request: PlanRequest, outcome: Outcome, *warnings: Phrase) -> JobResult:
    result = result_of(outcome, *warnings)
    if request.only_if_better and not outcome.published.is_new:
        number = str(outcome.version.number)
        return replace(
            result, notice=Phrase("No better plan was found, so version {number} stands.", number=number)
        )
    return result


def result_of(outcome: Outcome, *warnings: Phrase) -> JobResult:
    """Lead to the published plan's page, with a notice of its version and any warnings."""
    number = str(outcome.version.number)
    if not outcome.published.is_new:
        notice = Phrase("Nothing has changed, so version {number} stands.", number=number)
    elif outcome.replaced:
        notice = Phrase("Version {number} is published. Print its papers again.", number=number)
    else:
        notice = Phrase("Version {number} is published.", number=number)
    return JobResult(
        f"/days/{outcome.version.day.date}/plan",
        notice,
        [*outcome.published.warnings, *warnings],
    )

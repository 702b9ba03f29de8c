"""Plan a range of days. A bad day is reported, and the others go on."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Literal

from flows.batch.day_pool import day_pool
from flows.day.plan import plan_day
from flows.day.steps import StepRunner, directly
from flows.day.summary import as_warning, headline, total_cost
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Joined, Phrase
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from schemas.site import Site
from solver.solution import OnProgress
from tasks.failures import failure_message
from tasks.other_days import follows_earlier_days
from tasks.settings import load_settings
from tasks.store import STALE_MARK


@dataclass(frozen=True)
class DayResult:
    """How one day of a backfill ended. It holds no plan, so that years of them need not stay in memory."""

    date: dt.date
    result: Literal["published", "unchanged", "failed"]
    message: Phrase
    attention: bool = False


def plan_range(
    site: Site,
    first: dt.date,
    last: dt.date,
    options: PlanOptions,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    step_for: Callable[[dt.date], StepRunner] = lambda date: directly,
    on_progress: OnProgress | None = None,
    on_day: Callable[[DayResult], None] | None = None,
) -> list[DayResult]:
    """Plan and publish each date of the range that has an inbox.

    Each day has a thread of this process, which alone reads and writes the site.
    """
    jobs = 1 if follows_earlier_days(load_settings(site)) else jobs
    dates = inbox_dates(site, first, last)
    results: dict[dt.date, DayResult] = {}
    with day_pool(len(dates), options, jobs, scheduler, on_progress) as pool:

        def plan_one(date: dt.date) -> DayResult:
            step = pool.step_runner(step_for(date))
            return _attempt(site, date, options, step, pool.report, is_last=date == dates[-1])

        def plan_all(some: Iterable[dt.date]) -> None:
            for day in pool.run_all(plan_one, some):
                results[day.date] = day
                pool.count_day()
                if on_day:
                    on_day(day)

        plan_all(dates)
        # A day planned beside the one before it could not know of a truck that comes back late.
        for date in dates:
            if results[date].result != "failed" and (site.plan(date) / STALE_MARK).exists():
                plan_all([date])
    return [results[date] for date in dates]


def every_date(first: dt.date, last: dt.date) -> list[dt.date]:
    """List the dates from `first` to `last`, both included."""
    if last < first:
        raise InputRefused(
            Phrase(
                "The range ends on {last}, before it starts on {first}. Give the earlier date first.",
                last=last,
                first=first,
            )
        )
    return [first + dt.timedelta(days) for days in range((last - first).days + 1)]


def inbox_dates(site: Site, first: dt.date, last: dt.date) -> list[dt.date]:
    """List the dates of the range that have an inbox. Raises if none has."""
    if dates := [date for date in every_date(first, last) if site.inbox(date).is_dir()]:
        return dates
    raise InputRefused(
        Phrase(
            "No day from {first} to {last} has a folder in {folder}.",
            first=first,
            last=last,
            folder=site.inbox(first).parent,
        )
    )


def closing_line(first: dt.date, last: dt.date, results: list[DayResult]) -> Phrase:
    """Count the days by their result. Raises with that line if any day failed."""
    count = Counter(day.result for day in results)
    counts = [
        Phrase("{count} published", count=count["published"]),
        Phrase("{count} unchanged", count=count["unchanged"]),
        Phrase("{count} failed", count=count["failed"]),
        Phrase("{count} with no inbox", count=(last - first).days + 1 - len(results)),
    ]
    some = Joined(", ", (phrase for phrase in counts if phrase.values["count"]))
    tally = Phrase("{first} to {last}: {counts}", first=first, last=last, counts=some)
    if failed := [str(day.date) for day in results if day.result == "failed"]:
        raise CrossdockError(Joined("\n", [tally, Phrase("Not planned: {dates}", dates=", ".join(failed))]))
    return tally


def _attempt(
    site: Site, date: dt.date, options: PlanOptions, step: StepRunner, report: OnProgress, is_last: bool
) -> DayResult:
    try:
        outcome = plan_day(site, PlanRequest(date, options), step, report)
    except CancelledError:
        raise
    except Exception as error:
        return DayResult(
            date, "failed", Phrase("{date} failed: {why}", date=date, why=failure_message(error))
        )
    # Each day makes the next one stale, which is worth saying only where the range ends.
    stale = outcome.published.stale_warning
    worth_saying = [text for text in outcome.published.warnings if is_last or text != stale]
    return DayResult(
        date,
        "published" if outcome.published.is_new else "unchanged",
        Joined(
            "\n  ",
            [
                Phrase("{headline}, cost {cost}", headline=headline(outcome), cost=total_cost(outcome)),
                *map(as_warning, worth_saying),
            ],
        ),
        attention=outcome.published.is_new and outcome.version.plan.status == "attention",
    )

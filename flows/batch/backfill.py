"""Plan a range of days. A bad day is reported, and the others go on."""

import datetime as dt
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Literal

from flows.batch.day_pool import crew_for
from flows.day.plan import plan_day
from flows.day.steps import StepRunner, directly
from flows.day.summary import headline, total_cost
from schemas.errors import CrossdockError, InputRefused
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
    """Words only, so that years of plans need not stay in memory."""

    date: dt.date
    result: Literal["published", "unchanged", "failed"]
    message: str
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
    """Each day has a thread of this process, which alone reads and writes the site."""
    jobs = 1 if follows_earlier_days(load_settings(site)) else jobs
    dates = inbox_dates(site, first, last)
    results: dict[dt.date, DayResult] = {}
    with crew_for(len(dates), options, jobs, scheduler, on_progress) as crew:

        def plan_one(date: dt.date) -> DayResult:
            step = crew.sharing(step_for(date))
            return _attempt(site, date, options, step, crew.report, is_last=date == dates[-1])

        def plan_all(some: Iterable[dt.date]) -> None:
            for day in crew.each(plan_one, some):
                results[day.date] = day
                crew.count_day()
                if on_day:
                    on_day(day)

        plan_all(dates)
        # A day planned beside the one before it could not know of a truck that comes back late.
        for date in dates:
            if results[date].result != "failed" and (site.plan(date) / STALE_MARK).exists():
                plan_all([date])
    return [results[date] for date in dates]


def every_date(first: dt.date, last: dt.date) -> list[dt.date]:
    if last < first:
        raise InputRefused(
            f"The range ends on {last}, before it starts on {first}. Give the earlier date first."
        )
    return [first + dt.timedelta(days) for days in range((last - first).days + 1)]


def inbox_dates(site: Site, first: dt.date, last: dt.date) -> list[dt.date]:
    if dates := [date for date in every_date(first, last) if site.inbox(date).is_dir()]:
        return dates
    raise InputRefused(f"No day from {first} to {last} has a folder in {site.inbox(first).parent}.")


def conclude(first: dt.date, last: dt.date, results: list[DayResult]) -> str:
    """The closing line, which is raised if a day failed."""
    counts = {
        name: sum(day.result == name for day in results) for name in ("published", "unchanged", "failed")
    }
    counts["with no inbox"] = (last - first).days + 1 - len(results)
    tally = f"{first} to {last}: " + ", ".join(f"{count} {name}" for name, count in counts.items() if count)
    if failed := [str(day.date) for day in results if day.result == "failed"]:
        raise CrossdockError(f"{tally}\nNot planned: {', '.join(failed)}")
    return tally


def _attempt(
    site: Site, date: dt.date, options: PlanOptions, step: StepRunner, report: OnProgress, is_last: bool
) -> DayResult:
    try:
        outcome = plan_day(site, PlanRequest(date, options), step, report)
    except CancelledError:
        raise
    except Exception as error:
        return DayResult(date, "failed", f"{date} failed: {failure_message(error)!s}".replace("\n", "\n  "))
    # Each day makes the next one stale, which is worth saying only where the range ends.
    worth_saying = [text for text in outcome.published.warnings if is_last or " is stale" not in str(text)]
    warnings = "".join(f"\n  Warning: {text}" for text in worth_saying)
    return DayResult(
        date,
        "published" if outcome.published.is_new else "unchanged",
        f"{headline(outcome)}, cost {total_cost(outcome)}{warnings}",
        attention=outcome.published.is_new and outcome.version.plan.status == "attention",
    )

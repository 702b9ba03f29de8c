"""Plan a night without Prefect, in a process of its own, so that the watchdog outlives a hang or a crash."""

import datetime as dt
import os
from contextlib import closing, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

from flows.night.results import cause_of
from flows.night.schedule import Night
from flows.runtime.processes import descendants, kill, spawn, stop_with_parent
from schemas.i18n import Joined, Phrase
from schemas.options import PlanOptions
from schemas.site import Site
from tasks.clock import Clock
from tasks.failures import failure_message


@dataclass(frozen=True)
class FallbackResult:
    """How planning without Prefect ended, as a message for people."""

    title: Phrase
    body: Phrase
    cause: str | None = None
    """Of a failure."""
    is_news: bool = True


def plan_in_child_process(
    site: Site, night: Night, options: PlanOptions, clock: Clock, limit: dt.timedelta
) -> FallbackResult:
    """Plan the night in a child process, which is killed after `limit`."""
    deadline, remedy = clock.now() + limit, Phrase("Run `crossdock plan {date} --direct`.", date=night.date)
    try:
        process, pipe = spawn(_plan, site, night, options)
    except OSError as error:
        return _failed(night, failure_message(error), cause_of(error))
    with closing(pipe):
        try:
            while not pipe.poll(1):
                if clock.now() >= deadline:
                    words = Phrase(
                        "It was stopped after {count} minutes. Check the disk or the share, or raise "
                        "[nightly] plan_minutes if the day needs longer. {remedy}",
                        count=round(limit / dt.timedelta(minutes=1)),
                        remedy=remedy,
                    )
                    return _failed(night, words, "hung")
            attempt: FallbackResult = pipe.recv()
            return attempt
        except (EOFError, OSError):
            return _failed(
                night,
                Phrase("It crashed, as when the machine runs out of memory. {remedy}", remedy=remedy),
                "crashed",
            )
        finally:
            kill(descendants(process.pid))
            process.kill()
            process.join(10)


def _plan(parent: Connection, site: Site, night: Night, options: PlanOptions) -> None:
    stop_with_parent(parent, lambda: os._exit(1))
    try:
        attempt = _attempt(site, night, options)
    except Exception as error:
        attempt = _failed(night, failure_message(error), cause_of(error))
    with suppress(OSError):
        parent.send(attempt)


def _attempt(site: Site, night: Night, options: PlanOptions) -> FallbackResult:
    # Imported here to keep the solver out of the watchdog's own process.
    from flows.day.summary import details, headline
    from flows.night.plan import NothingToPlan, plan_night
    from tasks.publish import restore_day
    from tasks.report import draw
    from tasks.settings import load_settings
    from tasks.store import plan_status

    mended, before = [], plan_status(site, night.date)
    if before.published and not before.is_whole:
        # First, because planning is refused if the files have changed and trucks have left.
        warnings = restore_day(site, night.date, load_settings(site), draw)
        if not plan_status(site, night.date).is_whole:
            return _failed(night, Joined("\n", [*warnings, before.words]), "spoilt")
        mended = [Phrase("{folder} was not whole, and is restored.", folder=site.plan(night.date)), *warnings]
    try:
        outcome = plan_night(site, night.start, options, Clock())
    except NothingToPlan as reason:
        return FallbackResult(reason.message, Joined("\n", mended), is_news=bool(mended))
    is_news = bool(mended or outcome.published.is_new or outcome.published.warnings)
    return FallbackResult(headline(outcome), Joined("\n", [*mended, details(outcome)]), is_news=is_news)


def _failed(night: Night, words: Phrase, cause: str) -> FallbackResult:
    return FallbackResult(
        Phrase("{run} failed", run=Phrase("Nightly planning of {date}", date=night.date)), words, cause
    )

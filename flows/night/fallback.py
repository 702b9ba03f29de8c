"""Plan a night without Prefect, in a process of its own, so that the watch outlives a hang or a crash."""

import datetime as dt
import os
from contextlib import closing, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection

from flows.night.results import cause_of
from flows.night.schedule import Night
from flows.runtime.processes import descendants, follow, kill, spawn
from schemas.options import PlanOptions
from schemas.site import Site
from tasks.clock import Clock
from tasks.failures import failure_message


@dataclass(frozen=True)
class Attempt:
    title: str
    body: str
    cause: str | None = None
    """Of a failure."""
    is_news: bool = True


def plan_apart(site: Site, night: Night, options: PlanOptions, clock: Clock, limit: dt.timedelta) -> Attempt:
    deadline, remedy = clock.now() + limit, f"Run `crossdock plan {night.date} --direct`."
    try:
        process, pipe = spawn(_plan, site, night, options)
    except OSError as error:
        return _failed(night, str(failure_message(error)), cause_of(error))
    with closing(pipe):
        try:
            while not pipe.poll(1):
                if clock.now() >= deadline:
                    words = (
                        f"It was stopped after {limit / dt.timedelta(minutes=1):.0f} minutes. Check the "
                        "disk or the share, or raise [nightly] plan_minutes if the day needs longer. "
                        f"{remedy}"
                    )
                    return _failed(night, words, "hung")
            attempt: Attempt = pipe.recv()
            return attempt
        except (EOFError, OSError):
            return _failed(night, f"It crashed, as when the machine runs out of memory. {remedy}", "crashed")
        finally:
            kill(descendants(process.pid))
            process.kill()
            process.join(10)


def _plan(parent: Connection, site: Site, night: Night, options: PlanOptions) -> None:
    follow(parent, lambda: os._exit(1))
    try:
        attempt = _attempt(site, night, options)
    except Exception as error:
        attempt = _failed(night, str(failure_message(error)), cause_of(error))
    with suppress(OSError):
        parent.send(attempt)


def _attempt(site: Site, night: Night, options: PlanOptions) -> Attempt:
    # Imported here to keep the solver out of the watch's own process.
    from flows.day.summary import details, headline
    from flows.night.plan import NothingToPlan, plan_night
    from tasks.publish import restore_day
    from tasks.report import draw
    from tasks.settings import load_settings
    from tasks.store.standing import standing

    mended, before = [], standing(site, night.date)
    if before.published and not before.is_whole:
        # First, because planning is refused if the files have changed and trucks have left.
        warnings = restore_day(site, night.date, load_settings(site), draw)
        if not standing(site, night.date).is_whole:
            return _failed(night, "\n".join([*warnings, before.words]), "spoilt")
        mended = [f"{site.plan(night.date)} was not whole, and is restored.", *warnings]
    try:
        outcome = plan_night(site, night.start, options, Clock())
    except NothingToPlan as reason:
        return Attempt(str(reason), "\n".join(mended), is_news=bool(mended))
    is_news = bool(mended or outcome.published.is_new or outcome.published.warnings)
    return Attempt(headline(outcome), "\n".join([*mended, *details(outcome)]), is_news=is_news)


def _failed(night: Night, words: str, cause: str) -> Attempt:
    return Attempt(f"Nightly planning of {night.date} failed", words, cause)

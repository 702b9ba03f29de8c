"""The nights of a site: when each starts, which date it plans, and when that plan is due."""

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from croniter import croniter

from schemas.i18n import Phrase
from schemas.settings import Settings
from tasks.faults import Fault, quoted
from tasks.settings import without_addresses

LOOK_BACK = dt.timedelta(days=400)
_SECOND = dt.timedelta(seconds=1)
# Prefect has its own copy of croniter: no random or hashed field, no 15W, and no day 7 beside seconds.
_NOT_IN_PREFECT = re.compile(r"(^|\s)[rh]($|[\s(/])|\dw|w\d|lw|^\s*(\S+\s+){4}\S*7\S*\s+\S", re.IGNORECASE)


@dataclass(frozen=True)
class Night:
    """One working night of the schedule."""

    date: dt.date
    """The delivery date."""
    start: dt.datetime
    """The first, where the schedule has several in a day."""
    end: dt.datetime
    """A run that is scheduled from then on plans another date."""
    files_by: dt.datetime
    due: dt.datetime


def nights_until(settings: Settings, now: dt.datetime) -> Iterator[Night]:
    """Yield the working nights that have started, the latest first."""
    nightly, zone = settings.nightly, ZoneInfo(settings.dock.timezone)
    wall = now.astimezone(zone).replace(tzinfo=None, microsecond=0)
    before = wall + _SECOND
    while (last := croniter(nightly.cron, before).get_prev(dt.datetime)) > wall - LOOK_BACK:
        before = dt.datetime.combine(last.date(), dt.time())
        date = last.date() + dt.timedelta(nightly.days_ahead)
        if nightly.is_working_day(date):
            first = croniter(nightly.cron, before - _SECOND).get_next(dt.datetime)
            start, end = (
                moment.replace(tzinfo=zone).astimezone(dt.UTC) for moment in (first, before + dt.timedelta(1))
            )
            files_by = start + dt.timedelta(minutes=nightly.wait_minutes)
            yield Night(date, start, end, files_by, files_by + nightly.time_to_plan())


def schedule_faults(settings: Settings) -> list[Fault]:
    """Check that `cron` is a schedule that Prefect can run."""
    cron = settings.nightly.cron
    with suppress(ValueError):
        if not _NOT_IN_PREFECT.search(cron):
            for find in croniter.get_next, croniter.get_prev:
                find(croniter(cron, dt.datetime.now()))
            return []
    problem = Phrase(
        "[nightly] cron {cron} is not a schedule. Write the minute, the hour and three stars: "
        '"30 1 * * *" is 01:30 every night.',
        cron=quoted(without_addresses(cron)),
    )
    return [Fault("crossdock.toml", problem)]


def on_dock_clock(settings: Settings, moment: dt.datetime) -> dt.datetime:
    return moment.astimezone(ZoneInfo(settings.dock.timezone))

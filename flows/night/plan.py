"""Plan a night: choose its date, wait for its files, and leave alone a plan that is under way."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import replace
from zoneinfo import ZoneInfo

from flows.day.outcome import Outcome
from flows.day.plan import plan_day
from flows.day.state import day_state
from flows.day.steps import StepRunner, directly
from flows.night.results import record_announced
from schemas.clock import format_clock
from schemas.day import Day
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase, any_of
from schemas.inputs import DAILY_TABLES
from schemas.options import PlanOptions
from schemas.plan import Version
from schemas.request import PlanRequest
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock, minutes_into
from tasks.file_stamps import file_stamps, has_daily_files
from tasks.settings import load_settings
from tasks.store import load_version

POLL_SECONDS = 5
LOADING_MINUTES = 15
"""A trip this near its departure is taken to be on the truck already."""
IDLE_SHARE = 1 / 3
"""Of `plan_minutes`, for longer searches. The rest is for pins, publishing and a busy machine."""


class NothingToPlan(CrossdockError):
    """The night is rightly left out, which is no failure. The message says why."""


class DayOff(NothingToPlan):
    """The date is not a working day."""


def delivery_date(settings: Settings, scheduled: dt.datetime) -> dt.date:
    """Give the date that a run plans, from its scheduled start: the wall clock may have passed midnight."""
    return _dock_date(settings, scheduled) + dt.timedelta(days=settings.nightly.days_ahead)


def plan_night(
    site: Site, scheduled: dt.datetime, options: PlanOptions, clock: Clock, step: StepRunner = directly
) -> Outcome:
    """Wait for the files of the date that a scheduled run is for, and plan it with bad rows set aside."""
    settings = step(load_settings)(site)
    date = delivery_date(settings, scheduled)
    if not settings.nightly.is_working_day(date):
        raise DayOff(Phrase("{date} is not a working day.", date=date))

    current = step(load_version)(site, date)
    if date < _dock_date(settings, clock.now()):
        if current:
            raise NothingToPlan(Phrase("{date} is past and has a plan, which is kept.", date=date))
        if settings.dock.carry_over:
            # Missed nights all start together, and would each draw on the same leftovers.
            raise CrossdockError(
                Phrase(
                    "The night of {date} was missed. If goods moved that day, plan it with `crossdock "
                    "backfill`.",
                    date=date,
                )
            )
        # A past day's files have long settled.
        settings = settings.model_copy(
            update={"nightly": settings.nightly.model_copy(update={"settle_seconds": 0})}
        )

    deadline = scheduled + dt.timedelta(minutes=settings.nightly.wait_minutes)
    step(wait_for_files)(site, date, settings, deadline, clock)

    # With the options of a plan already under way, unchanged files raise no false alarm.
    options = (
        current.options if current and is_under_way(current, clock) else replace(options, skip_bad_rows=True)
    )
    # A run that is catching up has people waiting for it.
    idle_seconds = (clock.now() <= deadline) * IDLE_SHARE * 60 * settings.nightly.plan_minutes
    request = PlanRequest(date, options, unattended=True, idle_seconds=idle_seconds)
    outcome, state = plan_day(site, request, step, approve=_approval(clock)), day_state(site, date)
    record_announced(site, state.digest)
    return outcome.in_state(state)


def wait_for_files(
    site: Site, date: dt.date, settings: Settings, deadline: dt.datetime, clock: Clock
) -> None:
    """Return once orders and arrivals are there, and no input has changed for `settle_seconds`."""
    settle = dt.timedelta(seconds=settings.nightly.settle_seconds)
    by = f"{deadline.astimezone(ZoneInfo(settings.dock.timezone)):%H:%M}"
    remedy = Phrase("Then run `crossdock plan {date}`.", date=date)
    seen, quiet_since = file_stamps(site, date), clock.now()
    while True:
        overdue = clock.now() >= deadline
        missing = sorted(set(DAILY_TABLES) - {file.table for file in seen if file.size})
        if overdue and missing:
            raise InputRefused(
                Phrase(
                    "No {tables} file had come by {time}. Put it in {folder}, with a name that starts with "
                    "{tables}. {remedy}",
                    tables=any_of(missing),
                    time=by,
                    folder=site.inbox(date),
                    remedy=remedy,
                )
            )
        if (overdue or has_daily_files(seen)) and clock.now() - quiet_since >= settle:
            return
        clock.sleep(min(POLL_SECONDS, settle.total_seconds() or POLL_SECONDS))
        latest = file_stamps(site, date)
        if changed := sorted({file.name for file in latest ^ seen}):
            if overdue:
                raise InputRefused(
                    Phrase(
                        "{files}: still changing after {time}. Let it finish. {remedy}",
                        files=", ".join(changed),
                        time=by,
                        remedy=remedy,
                    )
                )
            quiet_since = clock.now()
        seen = latest


def is_past(version: Version, clock: Clock) -> bool:
    """Is the version's date over, on the dock's clock?"""
    return version.day.date < _dock_date(version.day.settings, clock.now())


def _approval(clock: Clock) -> Callable[[Day, Version | None], None]:
    """Make the check that stops a night from planning on many bad rows, or over loaded trucks."""

    def approve(day: Day, current: Version | None) -> None:
        _refuse_many_bad_rows(day)
        if current and is_under_way(current, clock):
            now = format_clock(max(0, dock_minutes(current.day, clock)))
            raise CrossdockError(
                Phrase(
                    "The files for {date} have changed, but trucks may be loading or gone, so version "
                    "{number} is kept. To take in the change, run\n  crossdock replan {date} --now "
                    "{now}\nwith the time on the dock's clock.",
                    date=day.date,
                    number=str(current.number),
                    now=now,
                )
            )

    return approve


def _refuse_many_bad_rows(day: Day) -> None:
    most = day.settings.nightly.max_bad_rows_pct
    set_aside = day.remarks[day.remarks["kind"] == "bad_row"]
    for table, good in ("orders", len(day.orders)), ("arrivals", len(day.arrivals)):
        # Told apart by the file that the message names, since a bad row's ids may be blank.
        bad = set_aside[set_aside["message"].str.contains(f"{day.date}/{table}", case=False, regex=False)]
        rows = good + len(bad)
        if len(bad) > math.ceil(rows * most / 100) or (len(bad) and not good):
            raise InputRefused(
                Phrase(
                    "{count} of {rows} rows of {table} are bad, so a plan without them would mislead. The "
                    "first:\n  {first}\n`crossdock check {date}` lists them all. Correct them and run "
                    "`crossdock plan {date}`, or add --skip-bad-rows to plan without them.",
                    count=len(bad),
                    rows=rows,
                    table=table,
                    first=bad["message"].iloc[0],
                    date=day.date,
                )
            )


def is_under_way(version: Version, clock: Clock) -> bool:
    """Has the day been re-planned, or is a truck due to be loading or gone?"""
    soon = dock_minutes(version.day, clock) + LOADING_MINUTES
    # A change that is phoned in before the day begins is a re-plan at 00:00.
    was_replanned = version.plan.commitments is not None and version.plan.commitments.now > 0
    return was_replanned or bool((version.plan.routes["departs_at"] <= soon).any())


def _dock_date(settings: Settings, moment: dt.datetime) -> dt.date:
    return moment.astimezone(ZoneInfo(settings.dock.timezone)).date()


def dock_minutes(day: Day, clock: Clock) -> int:
    """Give the time on the dock's clock, in minutes from 00:00 of the day's date."""
    return minutes_into(day.date, day.settings.dock.timezone, clock.now())

"""The night's logic: which day to plan, how long to wait for its files, and when not to plan at all."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import replace
from zoneinfo import ZoneInfo

from flows.day.outcome import Outcome
from flows.day.plan import plan_day
from flows.day.steps import StepRunner, directly
from schemas.clock import format_clock
from schemas.day import Day
from schemas.errors import CrossdockError, InputRefused
from schemas.inputs import DAILY_TABLES
from schemas.options import PlanOptions
from schemas.plan import Version
from schemas.request import PlanRequest
from schemas.settings import Settings
from schemas.site import Site
from tasks.clock import Clock
from tasks.file_stamps import have_come, stamps
from tasks.settings import load_settings
from tasks.store import load_version

POLL_SECONDS = 5
LOADING_MINUTES = 15
"""A trip this near its departure is taken to be on the truck already."""
IDLE_SHARE = 1 / 3
"""Of `plan_minutes`, for longer searches. The rest is for pins, publishing and a busy machine."""


class NothingToPlan(Exception):
    """The night is rightly left out. The text says why."""


class DayOff(NothingToPlan):
    pass


def delivery_date(settings: Settings, scheduled: dt.datetime) -> dt.date:
    """From the scheduled start, since the wall clock may have passed midnight when a run begins."""
    return _dock_date(settings, scheduled) + dt.timedelta(days=settings.nightly.days_ahead)


def plan_night(
    site: Site, scheduled: dt.datetime, options: PlanOptions, clock: Clock, step: StepRunner = directly
) -> Outcome:
    settings = step(load_settings)(site)
    date = delivery_date(settings, scheduled)
    if not settings.nightly.is_working_day(date):
        raise DayOff(f"{date} is not a working day.")

    current = step(load_version)(site, date)
    if date < _dock_date(settings, clock.now()):
        if current:
            raise NothingToPlan(f"{date} is past and has a plan, which is kept.")
        if settings.dock.carry_over:
            # Missed nights all start together, and would each draw on the same leftovers.
            raise CrossdockError(
                f"The night of {date} was missed. If goods moved that day, plan it with `crossdock backfill`."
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
    return plan_day(site, request, step, approve=_approval(clock))


def wait_for_files(
    site: Site, date: dt.date, settings: Settings, deadline: dt.datetime, clock: Clock
) -> None:
    """Return once orders and arrivals are there, and no input has changed for `settle_seconds`."""
    settle = dt.timedelta(seconds=settings.nightly.settle_seconds)
    by = f"{deadline.astimezone(ZoneInfo(settings.dock.timezone)):%H:%M}"
    remedy = f"Then run `crossdock plan {date}`."
    seen, quiet_since = stamps(site, date), clock.now()
    while True:
        overdue = clock.now() >= deadline
        missing = sorted(set(DAILY_TABLES) - {file.table for file in seen if file.size})
        if overdue and missing:
            names = " or ".join(missing)
            raise InputRefused(
                f"No {names} file had come by {by}. Put it in {site.inbox(date)}, with a name that starts "
                f"with {names}. {remedy}"
            )
        if (overdue or have_come(seen)) and clock.now() - quiet_since >= settle:
            return
        clock.sleep(min(POLL_SECONDS, settle.total_seconds() or POLL_SECONDS))
        latest = stamps(site, date)
        if changed := sorted({file.name for file in latest ^ seen}):
            if overdue:
                raise InputRefused(
                    f"{', '.join(changed)}: still changing after {by}. Let it finish. {remedy}"
                )
            quiet_since = clock.now()
        seen = latest


def is_past(version: Version, clock: Clock) -> bool:
    return version.day.date < _dock_date(version.day.settings, clock.now())


def _approval(clock: Clock) -> Callable[[Day, Version | None], None]:
    def approve(day: Day, current: Version | None) -> None:
        _refuse_many_bad_rows(day)
        if current and is_under_way(current, clock):
            now = format_clock(max(0, dock_minutes(current.day, clock)))
            raise CrossdockError(
                f"The files for {day.date} have changed, but trucks may be loading or gone, so version "
                f"{current.number} is kept. To take in the change, run\n"
                f"  crossdock replan {day.date} --now {now}\nwith the time on the dock's clock."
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
                f"{len(bad)} of {rows} rows of {table} are bad, so a plan without them would mislead. "
                f"The first:\n  {bad['message'].iloc[0]}\n"
                f"`crossdock check {day.date}` lists them all. Correct them and run "
                f"`crossdock plan {day.date}`, or add --skip-bad-rows to plan without them."
            )


def is_under_way(version: Version, clock: Clock) -> bool:
    soon = dock_minutes(version.day, clock) + LOADING_MINUTES
    return version.plan.commitments is not None or bool((version.plan.routes["departs_at"] <= soon).any())


def _dock_date(settings: Settings, moment: dt.datetime) -> dt.date:
    return moment.astimezone(ZoneInfo(settings.dock.timezone)).date()


def dock_minutes(day: Day, clock: Clock) -> int:
    on_the_wall = clock.now().astimezone(ZoneInfo(day.settings.dock.timezone)).replace(tzinfo=None)
    return (on_the_wall - dt.datetime.combine(day.date, dt.time())) // dt.timedelta(minutes=1)

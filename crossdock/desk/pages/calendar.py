"""The first page: a month, with each day's state."""

import calendar
import datetime as dt
import itertools
import time
from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Response

from crossdock.desk.context import Context
from flows.day.state import day_state
from tasks.input_folder import inbox_dates
from tasks.store import Catalogue

router = APIRouter()

DAYS_ALWAYS_READ = 3
READING_SECONDS = 2


@router.get("/")
def month(
    context: Context,
    of: Annotated[dt.date | None, Query(gt=dt.date(1999, 12, 31), lt=dt.date(3000, 1, 1))] = None,
) -> Response:
    if not context.site.settings_file.exists():
        return context.redirect("/site")
    catalogue, today = Catalogue(context.site), context.now.date()
    first = (of or _nearest_in_use(catalogue, today)).replace(day=1)
    weeks = calendar.Calendar().monthdatescalendar(first.year, first.month)
    dates, may_read = [date for week in weeks for date in week], _reading_budget()
    states = {
        date: day_state(context.site, date, catalogue, may_read)
        for date in sorted(dates, key=lambda date: abs(date - today))
    }
    return context.render(
        "desk/calendar.html",
        first=first,
        today=today,
        before=first - dt.timedelta(1),
        after=first + dt.timedelta(31),
        days=[states[date] for date in dates],
    )


def _nearest_in_use(catalogue: Catalogue, today: dt.date) -> dt.date:
    """Choose the date to open on: today, or the nearest day with files if none is within a week."""
    dates = {key.date for key in catalogue.keys} | inbox_dates(catalogue.site)
    nearest = min(dates, key=lambda date: abs(date - today), default=today)
    return today if abs(nearest - today).days < 7 else nearest


def _reading_budget() -> Callable[[], bool]:
    """Limit the reading that one page waits for. The page loads itself again until every day is checked."""
    reads, deadline = itertools.count(), time.monotonic() + READING_SECONDS
    return lambda: next(reads) < DAYS_ALWAYS_READ or time.monotonic() < deadline

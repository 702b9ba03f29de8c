"""The first page: a month, with each day's state."""

import calendar
import datetime as dt
from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Query, Response

from crossdock.desk.context import Context
from tasks.file_stamps import file_stamps, has_daily_files
from tasks.input_folder import inbox_dates
from tasks.store import Catalogue, folder_fault

router = APIRouter()


@dataclass(frozen=True)
class CalendarDay:
    """One day's cell in the calendar."""

    date: dt.date
    state: str
    """empty, waiting, unplanned, damaged, or the plan's status."""
    version: int = 0
    total_cost: float = 0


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
    return context.render(
        "desk/calendar.html",
        first=first,
        today=today,
        before=first - dt.timedelta(1),
        after=first + dt.timedelta(31),
        days=[_state(catalogue, date) for week in weeks for date in week],
    )


def _nearest_in_use(catalogue: Catalogue, today: dt.date) -> dt.date:
    """Choose the date to open on: today, or the nearest day with files if none is within a week."""
    dates = {key.date for key in catalogue.keys} | inbox_dates(catalogue.site)
    nearest = min(dates, key=lambda date: abs(date - today), default=today)
    return today if abs(nearest - today).days < 7 else nearest


def _state(catalogue: Catalogue, date: dt.date) -> CalendarDay:
    if key := catalogue.find(date):
        header = catalogue.header(key)
        state = "damaged" if folder_fault(catalogue, key) else header["status"]
        return CalendarDay(date, state, key.number, header["total_cost"])
    if not any(catalogue.site.inbox(date).glob("*.*")):
        return CalendarDay(date, "empty")
    return CalendarDay(date, "unplanned" if has_daily_files(file_stamps(catalogue.site, date)) else "waiting")

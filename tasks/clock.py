"""The time of day, in one place, so that tests can set it."""

import datetime as dt
import time
from zoneinfo import ZoneInfo


class Clock:
    """The real clock, in UTC."""

    def now(self) -> dt.datetime:
        return dt.datetime.now(dt.UTC)

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)


def minutes_into(date: dt.date, timezone: str, moment: dt.datetime) -> int:
    """Give a moment as the minutes from 00:00 of a date, on the clocks of a time zone."""
    on_the_wall = moment.astimezone(ZoneInfo(timezone)).replace(tzinfo=None)
    return (on_the_wall - dt.datetime.combine(date, dt.time())) // dt.timedelta(minutes=1)

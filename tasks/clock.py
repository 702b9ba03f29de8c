"""The time of day, in one place, so that tests can set it."""

import datetime as dt
import time


class Clock:
    """The real clock, in UTC."""

    def now(self) -> dt.datetime:
        return dt.datetime.now(dt.UTC)

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

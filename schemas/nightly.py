"""The sections of crossdock.toml that govern unattended runs. None of them changes a plan."""

import datetime as dt
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field, SecretStr

from schemas.section import Section

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
_SPELLINGS = {
    name[:3]: name for name in ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
}


def _short_weekday(value: object) -> object:
    text = str(value).strip().lower()
    return text[:3] if _SPELLINGS.get(text[:3], "").startswith(text) else value


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


class Nightly(Section):
    """[nightly]: when the unattended run starts, and how long it may wait and work."""

    cron: str = "0 2 * * *"
    """When `crossdock serve` starts the night's run, on the dock's clock."""
    days_ahead: int = Field(default=0, ge=0, le=7)
    """1 for a site that plans the evening before."""
    working_days: tuple[Annotated[Weekday, BeforeValidator(_short_weekday)], ...] = WEEKDAYS
    holidays: tuple[dt.date, ...] = ()
    wait_minutes: float = Field(default=120, ge=0, le=24 * 60)
    """How long after the scheduled start to wait for the day's files."""
    settle_seconds: float = Field(default=60, ge=0, le=3600)
    """How long the files must stay unchanged before they count as complete."""
    plan_minutes: float = Field(default=30, gt=0, le=24 * 60)
    """How long a run may take once the files have settled, beyond its --seconds."""
    max_bad_rows_pct: float = Field(default=10, ge=0, le=100)

    def time_to_plan(self, search_seconds: float | None = None) -> dt.timedelta:
        """Return how long a run may take, counted from the last change to the files."""
        return dt.timedelta(minutes=self.plan_minutes, seconds=self.settle_seconds + (search_seconds or 0))

    def is_working_day(self, date: dt.date) -> bool:
        return WEEKDAYS[date.weekday()] in self.working_days and date not in self.holidays


class Notify(Section):
    """[notify]: whom to tell how the night went."""

    # Excluded, so that the copy of the settings kept with each version holds no password.
    urls: Annotated[tuple[SecretStr, ...], BeforeValidator(_as_list)] = Field(default=(), exclude=True)
    heartbeat: SecretStr | None = Field(default=None, exclude=True)
    """A web address to call after each good night, at a monitor that notices when the calls stop."""
    when_ok: bool = False
    """Also send word of a plan that needs nobody, so that silence means the machine is down."""

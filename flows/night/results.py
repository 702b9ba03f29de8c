"""How recent nights ended, noted once people have been told. It shows the watch what is left to do."""

import datetime as dt
from dataclasses import dataclass

from flows.night.schedule import Night
from flows.runtime.local_state import Memory
from schemas.errors import InputRefused
from schemas.site import Site
from tasks.failures import failure_message

MOST_KEPT = 50
_NAME = "night-%Y%m%dT%H%M%S"


@dataclass(frozen=True)
class Ending:
    cause: str | None
    """Of a failure. Two failures with one cause are told once."""


def cause_of(error: BaseException) -> str:
    """Only a refusal is worded the same each time: other messages name temporary files, or the time."""
    return str(failure_message(error)) if isinstance(error, InputRefused) else type(error).__name__


def note_ending(site: Site, scheduled: dt.datetime, cause: str | None = None) -> None:
    memory = Memory(site)
    memory.put(_name(scheduled), {"cause": cause})
    for name in memory.names("night-")[:-MOST_KEPT]:
        memory.put(name, None)


def endings(site: Site, night: Night) -> list[Ending]:
    """One for each of the night's runs that has ended."""
    memory = Memory(site)
    names = [name for name in memory.names("night-") if _name(night.start) <= name < _name(night.end)]
    return [Ending(noted["cause"]) for noted in filter(None, map(memory.get, names))]


def _name(scheduled: dt.datetime) -> str:
    return scheduled.astimezone(dt.UTC).strftime(_NAME)

"""How recent nights' runs ended, noted once people were told. It shows the watchdog what is left to do."""

import datetime as dt
from dataclasses import dataclass

from flows.night.schedule import Night
from flows.runtime.local_state import LocalState
from flows.runtime.timeout import with_timeout
from schemas.errors import InputRefused
from schemas.site import Site
from tasks.failures import failure_message
from tasks.store import PlanStatus, plan_status

MOST_KEPT = 50
_NAME = "night-%Y%m%dT%H%M%S"


@dataclass(frozen=True)
class NightResult:
    """How one of a night's runs ended."""

    cause: str | None
    """Of a failure. Two failures with one cause are told once."""


def cause_of(error: BaseException) -> str:
    """Give a key that is equal for two failures of one cause.

    Only a refusal is worded the same each time: other messages name temporary files, or the time.
    """
    return str(error) if isinstance(error, InputRefused) else type(error).__name__


def record_result(site: Site, scheduled: dt.datetime, cause: str | None = None) -> None:
    """Note that a run has ended, with the cause if it failed."""
    state = LocalState(site)
    state.put(_name(scheduled), {"cause": cause})
    for name in state.names("night-")[:-MOST_KEPT]:
        state.put(name, None)


def results_of(site: Site, night: Night) -> list[NightResult]:
    """List a result for each of the night's runs that has ended."""
    state = LocalState(site)
    names = [name for name in state.names("night-") if _name(night.start) <= name < _name(night.end)]
    return [NightResult(noted["cause"]) for noted in filter(None, map(state.get, names))]


def record_announced(site: Site, state: str) -> None:
    """Note the digest of the day's state that a night's message gives, so that it raises no second alarm."""
    LocalState(site).put("announced", state)


def was_announced(site: Site, state: str) -> bool:
    """Did the last night's message give the state with this digest?"""
    return bool(LocalState(site).get("announced") == state)


def plan_status_or_fault(site: Site, date: dt.date) -> PlanStatus:
    """Check that a night has left a whole plan. One that cannot be looked at is not whole.

    What becomes of the day's files afterwards is for a person, and no reason to run the night again.
    """
    try:
        return with_timeout(plan_status, site, date)
    except Exception as error:
        return PlanStatus(False, failure_message(error))


def _name(scheduled: dt.datetime) -> str:
    return scheduled.astimezone(dt.UTC).strftime(_NAME)

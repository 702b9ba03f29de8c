"""`crossdock status`: can trucks be loaded from the plan that is due?"""

import datetime as dt
from typing import NamedTuple

from flows.day.state import Condition, DayState, day_state
from flows.night.results import cause_of, plan_status_or_fault, results_of, was_announced
from flows.night.schedule import Night, nights_until, on_dock_clock, schedule_faults
from flows.notify import contacts, deliver_waiting, notify_once
from flows.runtime.timeout import with_timeout
from schemas.i18n import Joined, Phrase
from schemas.site import Site
from tasks.failures import failure_message
from tasks.faults import refusal
from tasks.settings import load_settings


class StatusAnswer(NamedTuple):
    """Whether all is well, and the words that say so."""

    is_good: bool
    words: Phrase


def status(site: Site, now: dt.datetime, *, tell: bool = False) -> StatusAnswer:
    """Check the plan that is due. With `tell`, notify people of a bad answer once, and retry messages."""
    alarm: tuple[str, Phrase] | None = None
    try:
        due, coming = _due_night(site, now)
    except Exception as error:
        answer = StatusAnswer(False, failure_message(error))
        alarm = cause_of(error), Phrase("the plan cannot be checked")
    else:
        words = due[1].words if due else Phrase("No plan is due.")
        answer = StatusAnswer(not due or due[1].is_sound, Joined("\n", [words, coming]))
        if due and not answer.is_good and not _was_told(site, *due):
            alarm = _alarm(due[1])
    if not tell:
        return answer
    contacts(site)  # Remembered now, for the night on which the site cannot be read.
    deliver_waiting(site)
    faults = notify_once(site, "status", *alarm, answer.words) if alarm else None
    return answer._replace(words=Joined("\n", [answer.words, *(faults or [])]))


def _alarm(state: DayState) -> tuple[str, Phrase]:
    """Give the cause by which an alarm is sent only once, and its title."""
    if not state.version or state.condition == Condition.NOT_WHOLE:
        return str(state.date), Phrase("no whole plan for {date}", date=state.date)
    return state.digest, Joined(": ", [str(state.date), state.label])


def _was_told(site: Site, night: Night, state: DayState) -> bool:
    """Has the night's own message said this? It tells of a failure, and of the state that it left."""
    endings = results_of(site, night)
    has_failed = any(ending.cause for ending in endings)
    if not state.published:
        return has_failed
    if state.condition in (Condition.FILES_CHANGED, Condition.FILES_BROKEN) and has_failed:
        return state.published < night.start
    return was_announced(site, state.digest)


def _due_night(site: Site, now: dt.datetime) -> tuple[tuple[Night, DayState] | None, Phrase | str]:
    """Find the latest night whose plan is due or already there, and say when a later one's is due."""
    settings = with_timeout(load_settings, site)
    if faults := schedule_faults(settings):
        raise refusal(faults)
    coming: Phrase | str = ""
    for night in nights_until(settings, now):
        if now >= night.due or plan_status_or_fault(site, night.date).published:
            return (night, with_timeout(day_state, site, night.date)), coming
        time = f"{on_dock_clock(settings, night.due):%H:%M}"
        coming = Phrase("The plan for {date} is due by {time}.", date=night.date, time=time)
    return None, coming

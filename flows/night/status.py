"""The watch's question, asked from outside: is the plan that is due published and whole?"""

import datetime as dt

from flows.night.results import cause_of, endings
from flows.night.schedule import Night, nights_until, on_dock_clock, schedule_faults
from flows.notify import contacts, deliver_waiting, notify_once
from flows.runtime.timeout import or_give_up
from schemas.site import Site
from tasks.failures import failure_message
from tasks.faults import refusal
from tasks.settings import load_settings
from tasks.store.standing import Standing, standing


def status(site: Site, now: dt.datetime, *, tell: bool = False) -> Standing:
    """With `tell`, a bad answer is sent to people once, and messages that wait are tried again."""
    try:
        night, answer = _of_due_night(site, now)
    except Exception as error:
        night, answer, cause = None, Standing(False, str(failure_message(error))), cause_of(error)
    else:
        cause = str(night and night.date)
    if not tell:
        return answer
    contacts(site)  # Remembered now, for the night on which the site cannot be read.
    deliver_waiting(site)
    was_told = night and not answer.published and any(ending.cause for ending in endings(site, night))
    if answer.is_whole or was_told:
        return answer
    title = f"no whole plan for {night.date}" if night else "the plan cannot be checked"
    faults = notify_once(site, "status", cause, title, answer.words) or []
    return Standing(False, "\n".join([answer.words, *faults]))


def standing_of(site: Site, date: dt.date) -> Standing:
    """A plan that cannot be looked at is not whole."""
    try:
        return or_give_up(standing, site, date)
    except Exception as error:
        return Standing(False, str(failure_message(error)))


def _of_due_night(site: Site, now: dt.datetime) -> tuple[Night | None, Standing]:
    """A plan is asked about once it is due, or sooner if it is there."""
    settings = or_give_up(load_settings, site)
    if faults := schedule_faults(settings):
        raise refusal(faults)
    coming = ""
    for night in nights_until(settings, now):
        answer = standing_of(site, night.date)
        if answer.published or now >= night.due:
            return night, Standing(answer.is_whole, answer.words + coming, answer.published)
        coming = f"\nThe plan for {night.date} is due by {on_dock_clock(settings, night.due):%H:%M}."
    return None, Standing(True, f"No plan is due.{coming}")

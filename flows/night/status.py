"""`crossdock status`: is the plan that is due published and whole?"""

import datetime as dt

from flows.night.results import cause_of, results_of
from flows.night.schedule import Night, nights_until, on_dock_clock, schedule_faults
from flows.notify import contacts, deliver_waiting, notify_once
from flows.runtime.timeout import with_timeout
from schemas.i18n import Joined, Phrase
from schemas.site import Site
from tasks.failures import failure_message
from tasks.faults import refusal
from tasks.settings import load_settings
from tasks.store import PlanStatus, plan_status


def status(site: Site, now: dt.datetime, *, tell: bool = False) -> PlanStatus:
    """Check the plan that is due. With `tell`, notify people of a bad answer once, and retry messages."""
    try:
        night, answer = _of_due_night(site, now)
    except Exception as error:
        night, answer, cause = None, PlanStatus(False, failure_message(error)), cause_of(error)
    else:
        cause = str(night and night.date)
    if not tell:
        return answer
    contacts(site)  # Remembered now, for the night on which the site cannot be read.
    deliver_waiting(site)
    was_told = night and not answer.published and any(ending.cause for ending in results_of(site, night))
    if answer.is_whole or was_told:
        return answer
    title = (
        Phrase("no whole plan for {date}", date=night.date) if night else Phrase("the plan cannot be checked")
    )
    faults = notify_once(site, "status", cause, title, answer.words) or []
    return PlanStatus(False, Joined("\n", [answer.words, *faults]))


def plan_status_or_fault(site: Site, date: dt.date) -> PlanStatus:
    """Check a date's plan. One that cannot be looked at is not whole."""
    try:
        return with_timeout(plan_status, site, date)
    except Exception as error:
        return PlanStatus(False, failure_message(error))


def _of_due_night(site: Site, now: dt.datetime) -> tuple[Night | None, PlanStatus]:
    """Find the latest night whose plan is due or already there, and check that plan."""
    settings = with_timeout(load_settings, site)
    if faults := schedule_faults(settings):
        raise refusal(faults)
    coming: Phrase | str = ""
    for night in nights_until(settings, now):
        answer = plan_status_or_fault(site, night.date)
        if answer.published or now >= night.due:
            return night, PlanStatus(answer.is_whole, Joined("\n", [answer.words, coming]), answer.published)
        time = f"{on_dock_clock(settings, night.due):%H:%M}"
        coming = Phrase("The plan for {date} is due by {time}.", date=night.date, time=time)
    return None, PlanStatus(True, Joined("\n", [Phrase("No plan is due."), coming]))

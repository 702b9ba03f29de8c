"""Add to a day what it takes from the plans before it and the inboxes after it."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from schemas.day import Day
from schemas.errors import CrossdockError
from schemas.i18n import Advice, Joined, Phrase
from schemas.site import Site
from tasks.amend import amend, current_amendments
from tasks.balance import with_idle_holds_noted
from tasks.file_stamps import file_stamps, has_daily_files
from tasks.ingest import ingest
from tasks.other_days import EarlierPlans, coming_shortages, with_earlier_days, with_notes, with_owed_orders
from tasks.store import Catalogue
from tasks.validate import validate

MOST_DAYS_AHEAD = 31


Reader = Callable[[dt.date], Day | None]


def with_other_days(
    site: Site, day: Day, earlier: EarlierPlans | None = None, read: Reader | None = None
) -> Day:
    """Add leftovers, fill rates, usual trucks and coming shortages to a day.

    `earlier` takes the place of the site's published plans, and `read` of `read_if_valid`.
    """
    day = with_idle_holds_noted(with_earlier_days(day, earlier or EarlierPlans(Catalogue(site))))
    if not day.settings.dock.look_ahead_days:
        return day
    return _with_later_days(site, day, read or partial(read_if_valid, site))


def with_owed_goods(site: Site, filed: Day) -> Day:
    """Add owed goods to the day's files, ahead of its amendments, so that they can be pinned or cancelled."""
    return with_owed_orders(filed, EarlierPlans(Catalogue(site)))


def has_inbox(site: Site, date: dt.date) -> bool:
    """Has the date an inbox with a file in it, in the site or its overlay?"""
    return any(any(Site(root).inbox(date).glob("[!.]*")) for root in filter(None, (site.root, site.overlay)))


def _with_later_days(site: Site, day: Day, read: Reader) -> Day:
    if not day.settings.dock.carry_over or day.settings.terms.leftover_cost is None:
        return with_notes(day, [Phrase("look_ahead_days does nothing without carry_over and leftover_cost.")])
    dates = (day.date + dt.timedelta(ahead) for ahead in range(1, MOST_DAYS_AHEAD + 1))
    with_inbox = [date for date in dates if has_inbox(site, date)]
    later = {date: read(date) for date in with_inbox[: day.settings.dock.look_ahead_days]}
    notes = [_unusable_inbox(date) for date in later if later[date] is None]
    shortages = coming_shortages(day, [coming for coming in later.values() if coming])
    return with_notes(replace(day, coming_shortages=shortages), notes)


def _unusable_inbox(date: dt.date) -> Phrase:
    fault = Phrase(
        "The inbox of {date} is not complete, or has faults, so nothing is kept for that day.", date=date
    )
    more = Advice(
        terminal=Phrase("`crossdock check {date}` says more.", date=date),
        desk=Phrase("That day's page says more."),
    )
    return Joined(" ", [fault, more])


def read_if_valid(site: Site, date: dt.date) -> Day | None:
    """Read a coming day, or return None if it has faults or lacks a file.

    Orders whose arrivals are yet to be listed would pass for a shortage of everything.
    """
    try:
        if not has_daily_files(file_stamps(site, date)):
            return None
        return amend(validate(ingest(site, date)), current_amendments(site, date))
    except (CrossdockError, OSError):
        return None

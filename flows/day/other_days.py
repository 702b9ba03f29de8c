"""What a day takes from the days around it."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from schemas.day import Day
from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.file_stamps import have_come, stamps
from tasks.ingest import ingest
from tasks.other_days import EarlierPlans, coming_shortages, with_earlier_days, with_notes
from tasks.store import Catalogue
from tasks.validate import validate

FARTHEST_DAYS = 31


Reader = Callable[[dt.date], Day | None]


def with_other_days(
    site: Site, day: Day, earlier: EarlierPlans | None = None, read: Reader | None = None
) -> Day:
    """`earlier` takes the place of the site's published plans, and `read` of `read_if_sound`."""
    day = with_earlier_days(day, earlier or EarlierPlans(Catalogue(site)))
    if not day.settings.dock.look_ahead_days:
        return day
    return _with_later_days(site, day, read or partial(read_if_sound, site))


def has_inbox(site: Site, date: dt.date) -> bool:
    """With a file in it."""
    return any(any(Site(root).inbox(date).glob("[!.]*")) for root in filter(None, (site.root, site.overlay)))


def _with_later_days(site: Site, day: Day, read: Reader) -> Day:
    if not day.settings.dock.carry_over or day.settings.terms.leftover_cost is None:
        return with_notes(day, [Phrase("look_ahead_days does nothing without carry_over and leftover_cost.")])
    dates = (day.date + dt.timedelta(ahead) for ahead in range(1, FARTHEST_DAYS + 1))
    with_inbox = [date for date in dates if has_inbox(site, date)]
    later = {date: read(date) for date in with_inbox[: day.settings.dock.look_ahead_days]}
    notes = [
        Phrase(
            "The inbox of {date} is not complete, or has faults, so nothing is kept for that day. "
            "`crossdock check {date}` says more.",
            date=date,
        )
        for date in later
        if later[date] is None
    ]
    shortages = coming_shortages(day, [coming for coming in later.values() if coming])
    return with_notes(replace(day, coming_shortages=shortages), notes)


def read_if_sound(site: Site, date: dt.date) -> Day | None:
    """Orders whose arrivals are yet to be listed would pass for a shortage of everything."""
    try:
        return validate(ingest(site, date)) if have_come(stamps(site, date)) else None
    except (CrossdockError, OSError):
        return None

"""Changes that are phoned in for a day that has no plan yet. With a plan, they are part of a re-plan."""

import datetime as dt
from contextlib import suppress

from flows.day.other_days import with_owed_goods
from schemas.amendments import Amendment
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.site import Site
from tasks.amend import amend, current_amendments, keep_for_the_night
from tasks.ingest import ingest
from tasks.publish import refuse_if_overtaken
from tasks.store import day_lock
from tasks.validate import validate, validate_master_tables


def day_so_far(site: Site, date: dt.date) -> tuple[Day, bool]:
    """Read and amend as much of a day as can be read, and say whether that includes orders and arrivals."""
    raw, amendments = ingest(site, date), current_amendments(site, date)
    with suppress(InputRefused):
        return amend(with_owed_goods(site, validate(raw, skip_bad_rows=True)), amendments), True
    return amend(validate_master_tables(raw), amendments), False


def amend_unplanned_day(site: Site, date: dt.date, amendment: Amendment) -> None:
    """Keep an amendment for the date's first plan. Refused if one has been published meanwhile."""
    with day_lock(site, date):
        refuse_if_overtaken(site, date, 0)
        keep_for_the_night(site, date, amendment)

"""Check a day's files: the steps before solving, which write nothing."""

import datetime as dt
from collections.abc import Sequence

from flows.day.other_days import with_other_days, with_owed_goods
from schemas.amendments import Amendment
from schemas.day import Balance, Day
from schemas.errors import InputRefused
from schemas.site import Site
from tasks.amend import amend, current_amendments, lifting_impossible_pins
from tasks.balance import balance
from tasks.explain import refuse_impossible_pins
from tasks.faults import Fault, FaultsFound, refusal
from tasks.ingest import ingest
from tasks.settings import load_settings
from tasks.validate import validate


def read_day(
    site: Site, date: dt.date, *, skip_bad_rows: bool = False, amendments: Sequence[Amendment] | None = None
) -> Day:
    """Read and validate all that the date would now be planned from, with these or its own amendments."""
    filed = with_owed_goods(site, validate(ingest(site, date), skip_bad_rows=skip_bad_rows))
    return with_other_days(
        site, amend(filed, current_amendments(site, date) if amendments is None else amendments)
    )


def check_day(site: Site, date: dt.date, *, skip_bad_rows: bool = False) -> tuple[Day, Balance]:
    """Read the day and balance it. Raises with every fault, also in settings that only the night uses."""
    at_night = _faults_at_night(site)
    try:
        day = read_day(site, date, skip_bad_rows=skip_bad_rows)
    except FaultsFound as found:
        raise refusal([*found.faults, *at_night]) from None
    if at_night:
        raise refusal(at_night)
    return lifting_impossible_pins(day, _checked_balance)


def _checked_balance(day: Day) -> Balance:
    supply = balance(day)
    refuse_impossible_pins(day, supply)
    return supply


def _faults_at_night(site: Site) -> list[Fault]:
    """Find faults in the schedule and the addresses. They never stop a plan, so `plan` does not look."""
    from flows.night.schedule import schedule_faults
    from flows.notify import address_faults

    try:
        settings = load_settings(site)
    except InputRefused:
        return []  # Reading the day names these.
    return schedule_faults(settings) + [Fault("crossdock.toml", words) for words in address_faults(settings)]

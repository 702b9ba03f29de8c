"""What a day takes from the days around it."""

from schemas.day import Day
from schemas.site import Site
from tasks.balance import with_leftovers
from tasks.store.versions import latest_before


def draws_on_other_days(day: Day) -> bool:
    return day.settings.dock.carry_over


def with_other_days(site: Site, day: Day) -> Day:
    return with_leftovers(day, latest_before(site, day.date))

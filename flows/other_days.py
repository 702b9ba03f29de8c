"""What a day takes from the days around it."""

from schemas.day import Day
from schemas.site import Site
from tasks.other_days import EarlierPlans, with_earlier_days
from tasks.store.versions import Catalogue


def with_other_days(site: Site, day: Day, earlier: EarlierPlans | None = None) -> Day:
    """`earlier` takes the place of the site's published plans."""
    return with_earlier_days(day, earlier or EarlierPlans(Catalogue(site)))

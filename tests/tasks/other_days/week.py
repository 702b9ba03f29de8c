"""Days of the tiny site that follow each other, without files."""

import datetime as dt
from pathlib import Path

from schemas.site import Site
from tasks.other_days import EarlierPlans, with_earlier_days
from tasks.store.versions import Catalogue
from tests.sites import DATE
from tests.tasks.planning import plan_day, tiny_day

DATES = [DATE + dt.timedelta(days) for days in range(10)]
NIGHT_OWL = {
    "customers": "customer_id,earliest,latest\nC1,28:50,29:00\nC2,00:00,48:00",
    "trucks": "truck_id,capacity_kg,available_from\nT1,350,03:00",
    "arrivals": "pallet_id,product_id,quantity\nP1,FISH,100",
}
"""Whoever serves C1 is there at 28:50, and back at the dock at 29:00."""


def order_of(customer):
    return f"customer_id,product_id,quantity\n{customer},FISH,100"


class Week:
    def __init__(self, **usual):
        self.earlier, self._usual = EarlierPlans(Catalogue(Site(Path("no such site")))), usual

    def day(self, number, **tables):
        return with_earlier_days(tiny_day(date=DATES[number], **self._usual | tables), self.earlier)

    def plan(self, number, **tables):
        version = plan_day(self.day(number, **tables))
        self.earlier.add(version)
        return version.plan

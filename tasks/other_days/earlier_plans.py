"""The plans that a day follows: the published ones, and after those any that a simulation has made."""

import datetime as dt
from collections.abc import Iterable

from schemas.plan import Plan, Version
from tasks.store import Catalogue, Damaged, StorageFailed


class EarlierPlans:
    """The plans published for dates before `before`, and any simulated ones, each read when needed."""

    def __init__(self, catalogue: Catalogue, before: dt.date = dt.date.max) -> None:
        self._catalogue = catalogue
        self._published = {key.date: key for key in catalogue.current() if key.date < before}
        self._simulated: dict[dt.date, Version] = {}
        self._read: dict[dt.date, Plan | None] = {}

    def add(self, version: Version) -> None:
        """Add a simulated plan, which takes the place of any published one for its date."""
        self._simulated[version.day.date] = version

    def dates_before(self, date: dt.date) -> list[dt.date]:
        return sorted(earlier for earlier in {*self._published, *self._simulated} if earlier < date)

    def version(self, date: dt.date) -> Version:
        return self._simulated.get(date) or self._catalogue.load(self._published[date])

    def plans(self, dates: Iterable[dt.date]) -> list[Plan]:
        """Return the plans of these dates. One that cannot be read is skipped, and listed in `unreadable`."""
        return [plan for date in dates if (plan := self._plan(date))]

    def _plan(self, date: dt.date) -> Plan | None:
        if date in self._simulated:
            return self._simulated[date].plan
        if date in self._published and date not in self._read:
            try:
                self._read[date] = self._catalogue.load_plan(self._published[date])
            except (Damaged, StorageFailed):
                self._read[date] = None
        return self._read.get(date)

    @property
    def unreadable(self) -> list[dt.date]:
        return sorted(date for date, plan in self._read.items() if plan is None)

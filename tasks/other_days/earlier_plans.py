"""The plans that a day follows: the published ones, and after those any that a simulation has made."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Any

from schemas.actuals import Actuals
from schemas.amendments import Amendment
from schemas.plan import Plan, Version
from tasks.balance import LINE_KEY
from tasks.store import Catalogue, Damaged, StorageFailed

Line = tuple[str, str]
"""A customer and a product."""


class EarlierPlans:
    """The plans published for dates before `before`, and any simulated ones, each read when needed."""

    def __init__(self, catalogue: Catalogue, before: dt.date = dt.date.max) -> None:
        self._catalogue = catalogue
        self._published = {key.date: key for key in catalogue.current() if key.date < before}
        self._simulated: dict[dt.date, Version] = {}
        self._read: dict[dt.date, Plan | None] = {}
        self._ordered: dict[dt.date, dict[Line, float]] = {}

    def add(self, version: Version) -> None:
        """Add a simulated plan, which takes the place of any published one for its date."""
        self._simulated[version.day.date] = version

    def dates_before(self, date: dt.date) -> list[dt.date]:
        return sorted(earlier for earlier in {*self._published, *self._simulated} if earlier < date)

    def version(self, date: dt.date) -> Version:
        return self._simulated.get(date) or self._catalogue.load(self._published[date])

    def amendments(self, date: dt.date) -> tuple[Amendment, ...]:
        if date in self._simulated:
            return self._simulated[date].day.amendments
        return self._catalogue.load_amendments(self._published[date])

    def actuals(self, date: dt.date) -> Actuals | None:
        """Return what is recorded of a published day. If that cannot be read, the date is `unreadable`."""
        if date in self._simulated or date not in self._published:
            return None
        try:
            return self._catalogue.load_actuals(date)
        except (Damaged, StorageFailed):
            self._read[date] = None
            return None

    def plans(self, dates: Iterable[dt.date]) -> list[Plan]:
        """Return the plans of these dates. One that cannot be read is skipped, and listed in `unreadable`."""
        return [plan for date in dates if (plan := self._plan(date))]

    def ordered_kg(self, date: dt.date) -> dict[Line, float]:
        """Return the order lines of a date, without loading its whole plan. Empty if it cannot be read."""
        if date in self._simulated:
            return _ordered_kg(self._simulated[date].plan.dispatch.to_dict("list"))
        if date not in self._ordered:
            try:
                dispatch = self._catalogue.table(self._published[date], "dispatch")
                self._ordered[date] = _ordered_kg(dispatch.select([*LINE_KEY, "ordered_kg"]).to_pydict())
            except (Damaged, StorageFailed):
                self._ordered[date] = {}
        return self._ordered[date]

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


def _ordered_kg(dispatch: Mapping[Any, list[Any]]) -> dict[Line, float]:
    rows = zip(dispatch["customer_id"], dispatch["product_id"], dispatch["ordered_kg"], strict=True)
    return {(customer, product): float(kg) for customer, product, kg in rows if kg > 0}

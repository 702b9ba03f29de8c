"""Published versions, as the pages need them."""

import datetime as dt
from dataclasses import dataclass, field
from functools import lru_cache

from flows.machine.clock import Clock
from flows.night import is_past, is_under_way
from schemas.errors import InputRefused
from schemas.plan import Version
from tasks.language import Phrase
from tasks.store.record import Key
from tasks.store.versions import Catalogue

VERSIONS_KEPT = 6


@dataclass(frozen=True)
class _Stored:
    key: Key
    header: str
    catalogue: Catalogue = field(compare=False)


def version_of(catalogue: Catalogue, date: dt.date, number: int | None = None) -> Version:
    """That version, or else the current one. A version never changes, so the last few stay loaded."""
    key = catalogue.find(date, number)
    if key is None:
        raise InputRefused(Phrase("There is no such plan. Choose a day in the calendar, and plan it first."))
    return _load(_Stored(key, f"{catalogue.site.root} {catalogue.header(key)}", catalogue))


def is_on_the_road(catalogue: Catalogue, date: dt.date) -> bool:
    """Might a plain plan move goods that are loaded or gone? A day that is over may be planned afresh."""
    if not catalogue.find(date):
        return False
    version = version_of(catalogue, date)
    return is_under_way(version, Clock()) and not is_past(version, Clock())


@lru_cache(VERSIONS_KEPT)
def _load(stored: _Stored) -> Version:
    return stored.catalogue.load(stored.key)

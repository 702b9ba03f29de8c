"""Holding recalled goods. Each hold is a small file of its own, so the site's table is never rewritten."""

import datetime as dt
import hashlib
import io
import re

from crossdock.desk.uploads import Shelf, inbox_dates
from schemas.site import Site
from tasks.history import FORMATS, Answer

_SHOWN_IN_NAME = 40


def hold(site: Site, lot: str, pallet: str, reason: str, since: dt.date) -> None:
    text = FORMATS["csv"](Answer(["lot", "pallet_id", "reason"], [(lot, pallet, reason)]))
    for shelf in _shelves(site, since):
        shelf.add(_file_name(lot, pallet), io.BytesIO(text.encode("utf-8-sig")))


def release(site: Site, lot: str, pallet: str, since: dt.date) -> None:
    for shelf in _shelves(site, since):
        if (path := shelf.folder / _file_name(lot, pallet)).exists():
            shelf.remove(path)


def is_held(site: Site, lot: str, pallet: str, since: dt.date) -> bool:
    return all((shelf.folder / _file_name(lot, pallet)).exists() for shelf in _shelves(site, since))


def _shelves(site: Site, since: dt.date) -> list[Shelf]:
    """A day that has holds of its own does not read those in master/."""
    days = (Shelf(site, date) for date in sorted(inbox_dates(site)) if date >= since)
    return [Shelf(site), *(shelf for shelf in days if shelf.files("holds"))]


def _file_name(lot: str, pallet: str) -> str:
    goods = f"{lot}\n{pallet}".casefold()
    shown = re.sub(r"\W+", "-", goods).strip("-")[:_SHOWN_IN_NAME]
    return f"holds-recall-{shown}-{hashlib.sha256(goods.encode()).hexdigest()[:6]}.csv"

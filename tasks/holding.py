"""Holding recalled goods. Each hold is a small file of its own, so the site's table is never rewritten."""

import datetime as dt
import hashlib
import io
import re

from schemas.site import Site
from tasks.history import FORMATS, Answer
from tasks.input_folder import InputFolder, inbox_dates

_PREFIX = "holds-recall-"
_SHOWN_IN_NAME = 40


def hold(site: Site, lot: str, pallet: str, reason: str, since: dt.date) -> None:
    text = FORMATS["csv"](Answer(["lot", "pallet_id", "reason"], [(lot, pallet, reason)]))
    for shelf in _shelves(site, since):
        shelf.add(_file_name(lot, pallet), io.BytesIO(text.encode("utf-8-sig")))


def release(site: Site, lot: str, pallet: str, since: dt.date) -> None:
    for shelf in _shelves(site, since):
        if (path := shelf.folder / _file_name(lot, pallet)).exists():
            shelf.remove(path)


def keep_in_force(shelf: InputFolder) -> None:
    """After a day's files change: it needs copies of the recalls for just as long as it has other holds."""
    recalls = [path for path in InputFolder(shelf.site).files("holds") if path.name.startswith(_PREFIX)]
    own = {path.name for path in shelf.files("holds")}
    has_others = bool(own - {path.name for path in recalls})
    for path in recalls if shelf.date else ():
        if has_others and path.name not in own:
            shelf.add(path.name, io.BytesIO(path.read_bytes()))
        elif not has_others and path.name in own:
            shelf.remove(shelf.folder / path.name)


def is_held(site: Site, lot: str, pallet: str, since: dt.date) -> bool:
    return all((shelf.folder / _file_name(lot, pallet)).exists() for shelf in _shelves(site, since))


def _shelves(site: Site, since: dt.date) -> list[InputFolder]:
    """A day that has holds of its own does not read those in master/."""
    days = (InputFolder(site, date) for date in sorted(inbox_dates(site)) if date >= since)
    return [InputFolder(site), *(shelf for shelf in days if shelf.files("holds"))]


def _file_name(lot: str, pallet: str) -> str:
    goods = f"{lot}\n{pallet}".casefold()
    shown = re.sub(r"\W+", "-", goods).strip("-")[:_SHOWN_IN_NAME]
    return f"{_PREFIX}{shown}-{hashlib.sha256(goods.encode()).hexdigest()[:6]}.csv"

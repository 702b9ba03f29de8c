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
    """Keep a lot or a pallet out of new plans, for every day from `since`."""
    text = FORMATS["csv"](Answer(["lot", "pallet_id", "reason"], [(lot, pallet, reason)]))
    for inputs in _folders_with_holds(site, since):
        inputs.add(_file_name(lot, pallet), io.BytesIO(text.encode("utf-8-sig")))


def release(site: Site, lot: str, pallet: str, since: dt.date) -> None:
    """Undo `hold`."""
    for inputs in _folders_with_holds(site, since):
        if (path := inputs.folder / _file_name(lot, pallet)).exists():
            inputs.remove(path)


def sync_recalls(inputs: InputFolder) -> None:
    """Give a day copies of the recalls for as long as it has holds of its own, which hide master's."""
    recalls = [path for path in InputFolder(inputs.site).files("holds") if path.name.startswith(_PREFIX)]
    own = {path.name for path in inputs.files("holds")}
    has_others = bool(own - {path.name for path in recalls})
    for path in recalls if inputs.date else ():
        if has_others and path.name not in own:
            inputs.add(path.name, io.BytesIO(path.read_bytes()))
        elif not has_others and path.name in own:
            inputs.remove(inputs.folder / path.name)


def is_held(site: Site, lot: str, pallet: str, since: dt.date) -> bool:
    """Is that hold in force for every day from `since`?"""
    return all(
        (inputs.folder / _file_name(lot, pallet)).exists() for inputs in _folders_with_holds(site, since)
    )


def _folders_with_holds(site: Site, since: dt.date) -> list[InputFolder]:
    """List master/, and each inbox that has holds of its own and so does not read master's."""
    days = (InputFolder(site, date) for date in sorted(inbox_dates(site)) if date >= since)
    return [InputFolder(site), *(inputs for inputs in days if inputs.files("holds"))]


def _file_name(lot: str, pallet: str) -> str:
    goods = f"{lot}\n{pallet}".casefold()
    shown = re.sub(r"\W+", "-", goods).strip("-")[:_SHOWN_IN_NAME]
    return f"{_PREFIX}{shown}-{hashlib.sha256(goods.encode()).hexdigest()[:6]}.csv"

"""Holding recalled goods. Each hold is a small file of its own, so the site's table is never rewritten."""

import hashlib
import io
import re
from pathlib import Path

from schemas.site import Site
from tasks.history import FORMATS, Answer
from tasks.input_folder import InputFolder, inbox_dates
from tasks.names import lot_key
from tasks.settings import load_settings
from tasks.validate import read_holds

_PREFIX = "holds-recall-"
_SHOWN_IN_NAME = 40

Goods = tuple[str, str]
"""A lot and a pallet, either of which may be blank."""


def hold(site: Site, lot: str, pallet: str, reason: str) -> None:
    """Keep a lot, and a pallet whatever its lots, out of every new plan."""
    for goods in _each(lot, pallet):
        text = FORMATS["csv"](Answer(["lot", "pallet_id", "reason"], [(*goods, reason)]))
        InputFolder(site).add(_file_name(_keys(*goods)), io.BytesIO(text.encode("utf-8-sig")))


def is_held(site: Site, lot: str, pallet: str) -> bool:
    """Does master/ hold all of that lot, and all of that pallet?"""
    held = {goods for goods, _ in _holds_in(site, InputFolder(site).files("holds"))}
    return all(_keys(*goods) in held for goods in _each(lot, pallet))


def recall_files(site: Site, lot: str, pallet: str) -> list[Path]:
    """Find the files that `hold` wrote for these goods, and the copies that earlier releases made."""
    wanted = {_keys(*goods) for goods in (*_each(lot, pallet), (lot, pallet))}
    paths = {
        site.label(path): path
        for inputs in _input_folders(site)
        for path in inputs.folder.glob(f"{_PREFIX}*.csv")
    }
    found = {paths[file] for goods, file in _holds_in(site, list(paths.values())) if goods in wanted}
    return sorted(found)


def release(site: Site, lot: str, pallet: str) -> None:
    """Undo `hold`."""
    for name in {path.name for path in recall_files(site, lot, pallet)}:
        _remove_everywhere(site, name)


def release_copies(inputs: InputFolder, removed: str) -> None:
    """Once a recall's file has been taken out of master/, take its copies out of the inboxes too."""
    if inputs.date is None and removed.startswith(_PREFIX):
        _remove_everywhere(inputs.site, removed)


def _remove_everywhere(site: Site, name: str) -> None:
    for inputs in _input_folders(site):
        if (path := inputs.folder / name).exists():
            inputs.remove(path)


def _input_folders(site: Site) -> list[InputFolder]:
    return [InputFolder(site, date) for date in (None, *inbox_dates(site))]


def _holds_in(site: Site, paths: list[Path]) -> list[tuple[Goods, str]]:
    """List the holds that name only a lot or a pallet, each with its file."""
    holds = read_holds(site, paths, load_settings(site))[0]
    plain = holds[(holds["product_id"] == "") & (holds["supplier"] == "")]
    return [
        (_keys(lot, pallet), file) for lot, pallet, file in plain[["lot", "pallet_id", "file"]].to_numpy()
    ]


def _each(lot: str, pallet: str) -> list[Goods]:
    return [goods for goods in ((lot, ""), ("", pallet)) if any(goods)]


def _keys(lot: str, pallet: str) -> Goods:
    return lot_key(lot), lot_key(pallet)


def _file_name(goods: Goods) -> str:
    text = "\n".join(goods)
    shown = re.sub(r"\W+", "-", text).strip("-")[:_SHOWN_IN_NAME]
    return f"{_PREFIX}{shown}-{hashlib.sha256(text.encode()).hexdigest()[:6]}.csv"

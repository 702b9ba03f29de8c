"""Versions that were published, and that neither the journal nor the database can give back."""

import datetime as dt
import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from schemas.site import Site
from tasks.store import journal
from tasks.store.manifest import read_manifest
from tasks.store.plan_folders import published_folders
from tasks.store.record import Key


def ever_published(site: Site, date: dt.date | None = None) -> set[Key]:
    """List the versions, or those of a date, that have left a trace outside the journal and the database.

    Ask before listing those two, or a version published in between would look lost.
    """
    shown = filter(None, map(_version_in, published_folders(site, date)))
    traced = journal.read_index(site) | journal.marked_lost(site) | set(shown)
    return {key for key in traced if date in (None, key.date)}


def lost_versions(traced: set[Key], stored: set[Key]) -> list[Key]:
    """List the versions that existed and are not stored. Numbers count up from 1, so a gap is a loss too."""
    last = {key.date: key.number for key in sorted(traced | stored)}
    every = (Key(date, number) for date, most in last.items() for number in range(1, most + 1))
    return [key for key in every if key not in stored]


def is_replaced(key: Key, stored: Iterable[Key]) -> bool:
    """Is a later version of the same date stored?"""
    return any(other.date == key.date and other.number > key.number for other in stored)


def folder_is_newer(site: Site, key: Key) -> bool:
    """Does the date's folder hold a later version than this? An older plan must not take its place."""
    shown = _version_in(site.plan(key.date))
    return shown is not None and shown > key


def _version_in(folder: Path) -> Key | None:
    """Find the version whose files are in a plan's folder."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        date = dt.date.fromisoformat(folder.name[:10])
        if found := read_manifest(folder):
            # People copy folders, and name the copy after another day.
            return Key(date, found.version) if _summary(folder).get("date", str(date)) == str(date) else None
        if (summary := _summary(folder)).get("date") == str(date):
            return Key(date, int(summary["version"]))
    return None


def mark_lost(site: Site, key: Key) -> None:
    """Stop looking for a version, and keep its files, which may be all that a recall has to go on."""
    kept = journal.lost_folder(site, key)
    kept.mkdir(parents=True, exist_ok=True)
    for folder in published_folders(site, key.date):
        if _version_in(folder) == key and not (kept / "loads.csv").exists():
            shutil.copytree(folder, kept, dirs_exist_ok=True)


def picks_file(site: Site, key: Key) -> Path | None:
    """Find the loads.csv in which a lost version's pallets and lots can still be read."""
    showing = [folder for folder in published_folders(site, key.date) if _version_in(folder) == key]
    files = (folder / "loads.csv" for folder in [journal.lost_folder(site, key), *showing])
    return next(filter(Path.exists, files), None)


def _summary(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / "summary.json").read_bytes()))
    return {}

"""Versions that were published, and that neither the journal nor the database can give back."""

import datetime as dt
import json
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from schemas.site import Site
from tasks.store import folders, journal, manifest
from tasks.store.record import Key


def ever_published(site: Site, date: dt.date | None = None) -> set[Key]:
    """Every version, or every one of a date, that has left a trace outside the two copies.

    Ask before listing the copies, or a version published in between would look lost.
    """
    shown = filter(None, map(shown_in, folders.of_plans(site, date)))
    traced = journal.roll(site) | journal.written_off(site) | set(shown)
    return {key for key in traced if date in (None, key.date)}


def lost(traced: set[Key], stored: set[Key]) -> list[Key]:
    """Versions count up from 1, so each one also vouches for those before it."""
    last = {key.date: key.number for key in sorted(traced | stored)}
    every = (Key(date, number) for date, most in last.items() for number in range(1, most + 1))
    return [key for key in every if key not in stored]


def is_replaced(key: Key, stored: Iterable[Key]) -> bool:
    return any(other.date == key.date and other.number > key.number for other in stored)


def shows_later(site: Site, key: Key) -> bool:
    """Does the date's folder hold a later version than this? An older plan must not take its place."""
    shown = shown_in(site.plan(key.date))
    return shown is not None and shown > key


def shown_in(folder: Path) -> Key | None:
    """The version whose files are in a plan's folder."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        date = dt.date.fromisoformat(folder.name[:10])
        if found := manifest.read(folder):
            # People copy folders, and name the copy after another day.
            return Key(date, found.version) if _summary(folder).get("date", str(date)) == str(date) else None
        if (summary := _summary(folder)).get("date") == str(date):
            return Key(date, int(summary["version"]))
    return None


def write_off(site: Site, key: Key) -> None:
    """Stop looking for a version, and keep its files, which may be all that a recall has to go on."""
    kept = journal.remains(site, key)
    kept.mkdir(parents=True, exist_ok=True)
    for folder in folders.of_plans(site, key.date):
        if shown_in(folder) == key and not (kept / "loads.csv").exists():
            shutil.copytree(folder, kept, dirs_exist_ok=True)


def picks_file(site: Site, key: Key) -> Path | None:
    """Where a lost version's pallets and lots can still be read."""
    showing = [folder for folder in folders.of_plans(site, key.date) if shown_in(folder) == key]
    files = (folder / "loads.csv" for folder in [journal.remains(site, key), *showing])
    return next(filter(Path.exists, files), None)


def _summary(folder: Path) -> dict[str, str]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / "summary.json").read_bytes()))
    return {}

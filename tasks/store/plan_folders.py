"""Finding the folders under plans/ in which versions were published."""

import datetime as dt
from pathlib import Path

from schemas.site import Site
from tasks.store.manifest import read_manifest
from tasks.store.record import Key

STALE_MARK = "STALE.txt"
"""A file in the folder of a plan that was built on an earlier day's plan which has since changed."""


def waiting_folder(site: Site, key: Key) -> Path:
    """Name the folder in which a version waits while its date's folder cannot be replaced."""
    return site.plans / f"{key.date}-v{key.number}-waiting"


def folder_of(site: Site, key: Key) -> Path | None:
    """Find the folder that holds a version's files, if any does."""
    for folder in site.plan(key.date), waiting_folder(site, key):
        if (found := read_manifest(folder)) and found.version == key.number:
            return folder
    return None


def published_folders(site: Site, date: dt.date | None = None) -> list[Path]:
    """List the folders that plans were published in, for one date or for all, without people's copies."""
    start = str(date or "????-??-??")
    return [*site.plans.glob(start), *site.plans.glob(f"{start}-v*-waiting")]

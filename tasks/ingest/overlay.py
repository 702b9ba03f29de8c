"""The account of a `--with` folder: what it stands in for, and what in it is not read."""

import datetime as dt
from collections.abc import Iterable, Iterator
from pathlib import Path

from schemas.errors import InputRefused
from schemas.site import Site
from tasks.faults import some_of
from tasks.ingest.files import is_hidden, paths_of, table_files

_LAYOUT = (
    "It may hold crossdock.toml, and CSV files or workbooks whose names start with a table's name: "
    "directly, in master, or in inbox/DATE for a date that is planned."
)


def overlay_account(site: Site, dates: Iterable[dt.date]) -> tuple[list[str], list[str]]:
    """What the overlay changes on these dates, and warnings. One that changes nothing is refused."""
    if (overlay := site.overlay) is None:
        return [], []
    if not overlay.is_dir():
        raise InputRefused(f"--with: there is no folder {overlay}.")
    if overlay == site.root:
        raise InputRefused(f"--with {overlay} is the site itself. Put what changes in a folder of its own.")
    used, read = [], set()
    if (settings := Site(overlay).settings_file).is_file():
        used.append(f"{site.label(settings)} changes the settings that it names.")
        read.add(settings)
    for date in dates:
        own, files = table_files(Site(site.root), date), table_files(site, date)
        read |= paths_of(files)
        for table in files:
            if files[table] != own[table]:
                new, old = (some_of(set(map(site.label, paths[table]))) for paths in (files, own))
                used.append(f"{new} is read in place of {old}." if own[table] else f"{new} is read as well.")
    unread = [f"{site.label(path)} was not read." for path in _unread(overlay, read)]
    if not used:
        raise InputRefused(" ".join([f"--with {overlay} changes nothing.", *unread, _LAYOUT]))
    return list(dict.fromkeys(used)), [" ".join([*unread, _LAYOUT])] if unread else []


def _unread(folder: Path, read: set[Path]) -> Iterator[Path]:
    """A subfolder from which nothing is read is named once."""
    for path in sorted(folder.iterdir()):
        if any(path in file.parents for file in read):
            yield from _unread(path, read)
        elif path not in read and not is_hidden(path.name):
            yield path

"""Describe a `--with` folder: which of the site's files it replaces, and what in it is not read."""

import datetime as dt
from collections.abc import Iterable, Iterator
from pathlib import Path

from schemas.errors import InputRefused
from schemas.i18n import Advice, Phrase
from schemas.site import Site
from tasks.faults import some_of
from tasks.ingest.files import is_hidden, paths_of, table_files


def describe_overlay(site: Site, dates: Iterable[dt.date]) -> tuple[list[Phrase], list[Phrase]]:
    """List what the overlay changes on these dates, and warnings. One that changes nothing is refused."""
    if (overlay := site.overlay) is None:
        return [], []
    if not overlay.is_dir():
        raise InputRefused(
            Advice(
                terminal=Phrase("--with: there is no folder {folder}.", folder=overlay),
                desk=Phrase("There is no folder {folder}.", folder=overlay),
            )
        )
    if overlay == site.root:
        raise InputRefused(
            Advice(
                terminal=Phrase(
                    "--with {folder} is the site itself. Put what changes in a folder of its own.",
                    folder=overlay,
                ),
                desk=Phrase(
                    "{folder} is the site itself. Put what changes in a folder of its own.", folder=overlay
                ),
            )
        )
    used, read = [], set()
    if (settings := Site(overlay).settings_file).is_file():
        used.append(Phrase("{file} changes the settings that it names.", file=site.label(settings)))
        read.add(settings)
    for date in dates:
        own, files = table_files(Site(site.root), date), table_files(site, date)
        read |= paths_of(files)
        for table in files:
            if files[table] != own[table]:
                new, old = (some_of(set(map(site.label, paths[table]))) for paths in (files, own))
                used.append(
                    Phrase("{new} is read in place of {old}.", new=new, old=old)
                    if old
                    else Phrase("{new} is read as well.", new=new)
                )
    unread = ", ".join(map(site.label, _unread(overlay, read)))
    layout = Phrase(
        "The folder may hold crossdock.toml, and CSV files or workbooks whose names start with a table's "
        "name: directly, in master, or in inbox/DATE for a date that is planned."
    )
    warning = Phrase("Not read: {files}. {layout}", files=unread, layout=layout)
    if not used:
        raise InputRefused(
            Phrase("{folder} changes nothing. {why}", folder=overlay, why=warning if unread else layout)
        )
    return list({str(line): line for line in used}.values()), [warning] if unread else []


def _unread(folder: Path, read: set[Path]) -> Iterator[Path]:
    """Yield the files that are not read. A subfolder from which nothing is read is named once."""
    for path in sorted(folder.iterdir()):
        if any(path in file.parents for file in read):
            yield from _unread(path, read)
        elif path not in read and not is_hidden(path.name):
            yield path

"""Which files of a site make up each table, and which belong to none."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path

from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from schemas.site import Site
from tasks.ingest.reading import Omitted

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_HIDDEN = ("~", ".")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


def table_files(site: Site, date: dt.date | None) -> dict[str, list[Path]]:
    """List each table's files, which may be none. With no date, only those in master/."""
    found: dict[str, list[Path]] = {table: [] for table in INPUT_TABLES}
    for folder, is_master in _sources(site, date):
        listing = _listing(folder)
        for table in found.keys() - (DAILY_TABLES if is_master else ()):
            found[table] = found[table] or _files_of(table, listing)
    if date:
        # Holds add up: a day's own must not release the site's.
        inboxes = (Site(root).inbox(date) for root in (site.overlay, site.root) if root)
        own: list[Path] = next(filter(None, (_files_of("holds", _listing(inbox)) for inbox in inboxes)), [])
        found["holds"] = table_files(site, None)["holds"] + own
    return found


def _sources(site: Site, date: dt.date | None) -> Iterator[tuple[Path, bool]]:
    """Yield the folders to look in, and whether each is a master. The first with a table gives all of it."""
    for layer in [Site(site.overlay), site] if site.overlay else [site]:
        if date:
            yield layer.inbox(date), False
        if layer is not site:
            yield layer.root, False
        yield layer.master, True


def other_files(site: Site, date: dt.date, files: dict[str, list[Path]]) -> Iterator[tuple[Path, Omitted]]:
    """Yield each file in the day's inbox and master/ that is not among `files`, with the reason."""
    own = Site(site.root)
    replaced = paths_of(table_files(own, None))
    # `describe_overlay` tells of the day's files that an overlay stands in for.
    read = paths_of(files) | (paths_of(table_files(own, date)) - replaced)
    for folder in site.inbox(date), site.master:
        for path in sorted(folder.rglob("*")):
            if path in read or path.is_dir():
                continue
            parts = path.relative_to(folder).parts
            if any(map(is_hidden, parts)):
                yield path, Omitted.SYSTEM_FILE
            elif path in replaced:
                yield path, Omitted.REPLACED_FILE
            else:
                yield path, Omitted.FILE_IN_SUBFOLDER if len(parts) > 1 else Omitted.FILE
    yield from ((path, Omitted.FILE_OF_NO_DAY) for path in _listing(site.inbox(date).parent))


def waiting_files(site: Site, date: dt.date | None) -> list[Path]:
    """List the files that were dropped for a day, or with no date for master/, and wait for an answer."""
    return [path for path in sorted(site.waiting(date).glob("[!.]*/*")) if table_of(path.name)]


def table_of(name: str) -> str:
    """Name the table to which a file with this name belongs, or return a blank."""
    return next((table for table in INPUT_TABLES if _files_of(table, [Path(name)])), "")


def paths_of(files: dict[str, list[Path]]) -> set[Path]:
    return {path for paths in files.values() for path in paths}


def is_hidden(name: str) -> bool:
    """Whether a file is one that Excel or the operating system keeps for itself."""
    return name.startswith(_HIDDEN) or name.lower() in _SYSTEM_FILES


def _listing(folder: Path) -> list[Path]:
    paths = folder.iterdir() if folder.is_dir() else ()
    return sorted(path for path in paths if path.is_file() and not path.name.startswith(_HIDDEN))


def _files_of(table: str, paths: list[Path]) -> list[Path]:
    return [path for path in paths if path.name.lower().startswith(table) and path.suffix.lower() in SUFFIXES]

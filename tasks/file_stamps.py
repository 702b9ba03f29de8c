"""Notice changes to a day's input files without reading them."""

import datetime as dt
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from schemas.inputs import DAILY_TABLES
from schemas.site import Site
from tasks.ingest import table_files


class FileStamp(NamedTuple):
    """A file's table, name, size and time of last change."""

    table: str | None
    name: str
    size: int
    modified: int


def file_stamps(site: Site, date: dt.date) -> set[FileStamp]:
    """Stamp every input of a date. Two equal results mean that none came, went or changed in between."""
    found = set()
    # A share that drops, or an upload renamed as it ends, looks like a change. Reading reports real faults.
    with suppress(OSError):
        tables = {path: table for table, paths in table_files(site, date).items() for path in paths}
        for path in {site.settings_file, *tables, *filter(_is_daily, site.inbox(date).glob("*"))}:
            stat = path.stat()
            found.add(FileStamp(tables.get(path), path.name, stat.st_size, stat.st_mtime_ns))
    return found


def has_daily_files(files: set[FileStamp]) -> bool:
    """Are there both orders and arrivals, none of them empty? An upload can stall as an empty file."""
    daily = [file for file in files if file.table in DAILY_TABLES]
    return {file.table for file in daily} == set(DAILY_TABLES) and all(file.size for file in daily)


def _is_daily(path: Path) -> bool:
    """Is it orders or arrivals, even under the name of an unfinished upload, such as orders.csv.part?"""
    return path.name.lstrip(".").casefold().startswith(tuple(DAILY_TABLES))

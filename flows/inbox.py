"""Watch a day's input files without reading them."""

import datetime as dt
from contextlib import suppress
from typing import NamedTuple

from schemas.site import Site
from tasks.ingest import table_files


class FileStamp(NamedTuple):
    table: str
    name: str
    size: int
    modified: int


def stamps(site: Site, date: dt.date) -> set[FileStamp]:
    """Two equal results mean that no input came, went or changed in between."""
    found = set()
    for table, paths in (table_files(site, date) | {"settings": [site.settings_file]}).items():
        for path in paths:
            with suppress(FileNotFoundError):  # Renamed since it was listed, as uploads often are.
                stat = path.stat()
                found.add(FileStamp(table, path.name, stat.st_size, stat.st_mtime_ns))
    return found

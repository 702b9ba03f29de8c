"""Which files of a site make up each table, and which belong to none."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path

from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from schemas.site import Site
from tasks.ingest.text_table import Omitted

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_HIDDEN = ("~", ".")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


def table_files(site: Site, date: dt.date | None) -> dict[str, list[Path]]:
    """Every table's files, which may be none. With no date, only those in master/."""
    inbox, master = _listing(site.inbox(date)) if date else [], _listing(site.master)
    return {
        table: _files_of(table, inbox) or ([] if table in DAILY_TABLES else _files_of(table, master))
        for table in INPUT_TABLES
    }


def other_files(site: Site, date: dt.date, files: dict[str, list[Path]]) -> Iterator[tuple[Path, Omitted]]:
    """Every file in the day's inbox and master/ that is not among `files`, and why."""
    read = {path for paths in files.values() for path in paths}
    replaced = {path for paths in table_files(site, None).values() for path in paths}
    for folder in site.inbox(date), site.master:
        for path in sorted(folder.rglob("*")):
            if path in read or path.is_dir():
                continue
            parts = path.relative_to(folder).parts
            if any(part.startswith(_HIDDEN) for part in parts) or path.name.lower() in _SYSTEM_FILES:
                yield path, Omitted.SYSTEM_FILE
            elif path in replaced:
                yield path, Omitted.REPLACED_FILE
            else:
                yield path, Omitted.FILE_IN_SUBFOLDER if len(parts) > 1 else Omitted.FILE
    yield from ((path, Omitted.FILE_OF_NO_DAY) for path in _listing(site.inbox(date).parent))


def label(site: Site, path: Path) -> str:
    """A file as messages name it."""
    return path.relative_to(site.root).as_posix().encode("utf-8", "replace").decode()


def _listing(folder: Path) -> list[Path]:
    paths = folder.iterdir() if folder.is_dir() else ()
    return sorted(path for path in paths if path.is_file() and not path.name.startswith(_HIDDEN))


def _files_of(table: str, paths: list[Path]) -> list[Path]:
    return [path for path in paths if path.name.lower().startswith(table) and path.suffix.lower() in SUFFIXES]

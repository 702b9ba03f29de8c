"""Which files of a site make up each table."""

import datetime as dt
from pathlib import Path

from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from schemas.site import Site

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_HIDDEN = ("~", ".")
_UNREAD_SUFFIXES = (".pdf", ".xlsb", ".numbers", ".zip", ".rar", ".doc", ".docx", ".json", ".xml", "")


def table_files(site: Site, date: dt.date | None) -> dict[str, list[Path]]:
    """Every table's files, which may be none. With no date, only those in master/."""
    inbox, master = _listing(site.inbox(date)) if date else [], _listing(site.master)
    return {
        table: _files_of(table, inbox) or ([] if table in DAILY_TABLES else _files_of(table, master))
        for table in INPUT_TABLES
    }


def unread_files(site: Site, date: dt.date) -> list[Path]:
    """Files that look like data, yet belong to no table. Lock files, backups and read-me files do not."""
    inbox, master = _listing(site.inbox(date)), _listing(site.master)
    read = {path for table in INPUT_TABLES for path in _files_of(table, inbox)}
    read |= {path for table in INPUT_TABLES.keys() - DAILY_TABLES for path in _files_of(table, master)}
    return [path for path in inbox + master if path not in read and _looks_like_data(path)]


def label(site: Site, path: Path) -> str:
    """A file as messages name it."""
    return path.relative_to(site.root).as_posix().encode("utf-8", "replace").decode()


def _listing(folder: Path) -> list[Path]:
    paths = folder.iterdir() if folder.is_dir() else ()
    return sorted(path for path in paths if path.is_file() and not path.name.startswith(_HIDDEN))


def _files_of(table: str, paths: list[Path]) -> list[Path]:
    return [path for path in paths if path.name.lower().startswith(table) and path.suffix.lower() in SUFFIXES]


def _looks_like_data(path: Path) -> bool:
    suffix = path.suffix.lower()
    if any(table.removesuffix("s") in path.name.lower() for table in INPUT_TABLES):
        return suffix in SUFFIXES + _UNREAD_SUFFIXES
    return suffix in SUFFIXES and suffix != ".txt"

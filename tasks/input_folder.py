"""Files that people put into an inbox or master/. None is ever destroyed: it moves to replaced/."""

import datetime as dt
import itertools
import shutil
import threading
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple

from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from schemas.site import Site
from tasks import disk
from tasks.ingest import table_files
from tasks.names import id_key

REPLACED = "replaced"
_IN_PARTS = (*DAILY_TABLES, "travel", "holds")
"""Tables that come as several files, such as one for each supplier. A file replaces only its namesake."""

_one_change = threading.Lock()


class InputFile(NamedTuple):
    """A file to be saved as a table, or as a part of one."""

    table: str
    name: str
    content: BinaryIO


@dataclass(frozen=True)
class InputFolder:
    """A day's inbox, or with no date master/."""

    site: Site
    date: dt.date | None = None

    @property
    def folder(self) -> Path:
        return self.site.inbox(self.date) if self.date else self.site.master

    @property
    def tables(self) -> list[str]:
        """The tables that belong in this folder."""
        return [table for table in INPUT_TABLES if self.date or table not in (*DAILY_TABLES, "pins")]

    def files(self, table: str) -> list[Path]:
        """List a table's files in this folder."""
        return [path for path in table_files(self.site, self.date)[table] if path.parent == self.folder]

    def save(self, files: Sequence[InputFile]) -> list[Path]:
        """Save files in place of their tables' older ones, and return where those are now kept."""
        saved: list[str] = []
        kept: list[Path] = []
        with _one_change:
            for table, name, content in files:
                superseded = [
                    path
                    for path in self.files(table)
                    if id_key(path.stem) == id_key(Path(name).stem)
                    or (table not in _IN_PARTS and path.name not in saved)
                ]
                kept += self._store(name, content, superseded)
                saved.append(name)
        return kept

    def add(self, name: str, content: BinaryIO) -> None:
        """Save a file, replacing only one of the same name."""
        with _one_change:
            self._store(name, content, [])

    def remove(self, path: Path) -> Path:
        """Move a file to replaced/, and return where it is kept."""
        with _one_change:
            kept = self._keep(path)
            path.unlink()
        return kept

    def _store(self, name: str, content: BinaryIO, superseded: list[Path]) -> list[Path]:
        self.folder.mkdir(parents=True, exist_ok=True)
        target = self.folder / name
        hidden = self.folder / f".{uuid.uuid4().hex}"  # The reader passes over it until it is whole.
        try:
            with hidden.open("xb") as file:
                shutil.copyfileobj(content, file)
            disk.flush(hidden)
            old = superseded or [path for path in [target] if path.exists()]
            kept = [self._keep(path) for path in old]
            for path in old:
                if path != target:
                    path.unlink()
            hidden.replace(target)
        finally:
            hidden.unlink(missing_ok=True)
        return kept

    def _keep(self, path: Path) -> Path:
        folder = self.site.root / REPLACED / self.folder.name
        folder.mkdir(parents=True, exist_ok=True)
        copies = (folder / f"{path.stem} ({number}){path.suffix}" for number in itertools.count(1))
        kept = next(copy for copy in copies if not copy.exists())
        shutil.copy2(path, kept)
        disk.flush(kept)
        return kept


def inbox_dates(site: Site) -> set[dt.date]:
    """Find the dates that have an inbox folder."""
    dates = set()
    for folder in site.inbox(dt.date.min).parent.glob("????-??-??"):
        with suppress(ValueError):
            dates.add(dt.date.fromisoformat(folder.name))
    return dates

"""Files that people put into an inbox or master/. None is ever destroyed: it moves to replaced/."""

import datetime as dt
import io
import itertools
import re
import shutil
import threading
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from fastapi import UploadFile

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from schemas.site import Site
from tasks import disk, limits
from tasks.ingest import SUFFIXES, table_files
from tasks.names import id_key, tidy

REPLACED = "replaced"
_IN_PARTS = (*DAILY_TABLES, "travel", "holds")
"""Tables that come as several files, such as one for each supplier. An upload replaces only its namesake."""
_NOT_IN_NAMES = re.compile(r'[<>:"|?*\x00-\x1f\x7f]')
_LONG_MIDDLE = re.compile(r"^(.{40}).+(.{25})$")

_one_change = threading.Lock()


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
        return [table for table in INPUT_TABLES if self.date or table not in (*DAILY_TABLES, "pins")]

    def files(self, table: str) -> list[Path]:
        return [path for path in table_files(self.site, self.date)[table] if path.parent == self.folder]

    def receive(self, table: str, uploads: Sequence[UploadFile]) -> tuple[list[str], list[Path]]:
        """Returns the names that they were saved under, and where the files that they replaced are kept."""
        named = [(*self._place(table, upload), upload.file) for upload in uploads if upload.filename]
        if not named:
            raise InputRefused(Phrase("No file came. Choose one, or drop it on the page."))
        saved: list[str] = []
        kept: list[Path] = []
        with _one_change:
            for own_table, name, content in named:
                rivals = [
                    path
                    for path in self.files(own_table)
                    if id_key(path.stem) == id_key(Path(name).stem)
                    or (own_table not in _IN_PARTS and path.name not in saved)
                ]
                kept += self._store(name, content, rivals)
                saved.append(name)
        return saved, kept

    def add(self, name: str, content: BinaryIO) -> None:
        with _one_change:
            self._store(name, content, [])

    def put_pins(self, name: str, content: bytes) -> None:
        with _one_change:
            self._store(name, io.BytesIO(content), self.files("pins"))

    def remove(self, path: Path) -> Path:
        """Returns where it is kept."""
        with _one_change:
            kept = self._keep(path)
            path.unlink()
        return kept

    def _place(self, table: str, upload: UploadFile) -> tuple[str, str]:
        """Its table, and a name by which the reader finds it. Orders dropped on arrivals are still orders."""
        given = PurePosixPath(_NOT_IN_NAMES.sub("-", tidy(upload.filename or "")).replace("\\", "/"))
        stem, suffix = _LONG_MIDDLE.sub(r"\1\2", given.stem).strip(". "), given.suffix.lower()
        table = next((daily for daily in DAILY_TABLES if stem.lower().startswith(daily)), table)
        table = stem.lower() if stem.lower() in INPUT_TABLES else table
        if table not in self.tables:
            words = Phrase("{file} does not belong here. Choose its day in the calendar.", file=given.name)
            raise InputRefused(words)
        if suffix not in SUFFIXES:
            words = Phrase("{file} is not a table. Save it from Excel as .xlsx or .csv.", file=given.name)
            raise InputRefused(words)
        most = limits.TRAVEL_FILE_BYTES if table == "travel" else limits.FILE_BYTES
        if (upload.size or 0) > most:
            raise InputRefused(
                Phrase(
                    "{file} is over the limit of {most} MB. Remove old rows, pictures and other sheets.",
                    file=given.name,
                    most=most / limits.MB,
                )
            )
        return table, f"{stem}{suffix}" if stem.lower().startswith(table) else f"{table}-{stem}{suffix}"

    def _store(self, name: str, content: BinaryIO, rivals: list[Path]) -> list[Path]:
        self.folder.mkdir(parents=True, exist_ok=True)
        target = self.folder / name
        hidden = self.folder / f".{uuid.uuid4().hex}"  # The reader passes over it until it is whole.
        try:
            with hidden.open("xb") as file:
                shutil.copyfileobj(content, file)
            disk.flush(hidden)
            old = rivals or [path for path in [target] if path.exists()]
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
    dates = set()
    for folder in site.inbox(dt.date.min).parent.glob("????-??-??"):
        with suppress(ValueError):
            dates.add(dt.date.fromisoformat(folder.name))
    return dates

"""Files that people put into an inbox or master/. None is ever destroyed: it moves to replaced/."""

import datetime as dt
import itertools
import re
import threading
from collections.abc import Collection, Iterable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple

from schemas.inputs import DAILY_TABLES, INPUT_TABLES
from schemas.site import Site
from tasks.ingest import table_files, table_of
from tasks.user_files import check_changeable, copy_file, naming_if_locked, write_file

REPLACED = "replaced"
_KEPT_NUMBER = re.compile(r" \(\d+\)$")

one_change = threading.RLock()
"""Held while a folder is changed, and while what is in it decides a change."""


class ReplacedFile(NamedTuple):
    """A file in replaced/."""

    path: Path
    name: str
    """The name that it had."""
    table: str
    saved: dt.datetime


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

    @property
    def replaced_folder(self) -> Path:
        return self.site.root / REPLACED / self.folder.name

    def replaced(self, zone: dt.tzinfo) -> list[ReplacedFile]:
        """List the files that were replaced or removed here, the one saved last first."""
        files = []
        for path in filter(Path.is_file, self.replaced_folder.glob("[!.~]*")):
            name = _KEPT_NUMBER.sub("", path.stem) + path.suffix
            saved = dt.datetime.fromtimestamp(path.stat().st_mtime, zone)
            files.append(ReplacedFile(path, name, table_of(name), saved))
        return sorted(files, key=lambda file: (file.saved, file.path), reverse=True)

    def add(self, name: str, content: BinaryIO) -> None:
        """Save a file, replacing only one of the same name."""
        self.replace({name: content.read()}, [])

    def remove(self, path: Path) -> Path:
        """Move a file to replaced/, and return where it is kept."""
        return self.replace({}, [path])[0]

    def replace(self, new: Mapping[str, bytes | Path], old: Collection[Path]) -> list[Path]:
        """Save new files by name in place of the old ones, and return where those are now kept.

        If any step fails, all are undone. The old files go last, so a kill never leaves a table missing.
        """
        with one_change:
            targets = {self.folder / name: content for name, content in new.items()}
            going = [*old, *(path for path in targets if path.exists() and not _is_among(path, old))]
            for path in going:
                check_changeable(path, self.site.label(path))
            with ExitStack() as undo:
                kept = [self._keep(path, undo) for path in going]
                for path, content in targets.items():
                    is_new = not path.exists()
                    with naming_if_locked(self.site.label(path)):
                        self.folder.mkdir(parents=True, exist_ok=True)
                        write_file(path, content.read_bytes() if isinstance(content, Path) else content)
                    if is_new:
                        undo.callback(path.unlink)
                for path in going:
                    if not _is_among(path, targets):
                        with naming_if_locked(self.site.label(path)):
                            path.unlink()
                undo.pop_all()
        return kept

    def _keep(self, path: Path, undo: ExitStack) -> Path:
        folder = self.replaced_folder
        copies = (folder / f"{path.stem} ({number}){path.suffix}" for number in itertools.count(1))
        kept = next(copy for copy in copies if not copy.exists())
        with naming_if_locked(self.site.label(folder)):
            folder.mkdir(parents=True, exist_ok=True)
            copy_file(path, kept)
        undo.callback(_bring_back, kept, path)
        return kept


def _bring_back(kept: Path, path: Path) -> None:
    """Undo a replacement. If even that fails, the copy stays in replaced/."""
    with suppress(OSError):
        if not path.exists() or path.read_bytes() != kept.read_bytes():
            copy_file(kept, path)
        kept.unlink()


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    """Whether one of the others is this file. On Windows, names that differ in case are one file."""
    return any(other.name.casefold() == path.name.casefold() and other.samefile(path) for other in others)


def inbox_dates(site: Site) -> set[dt.date]:
    """Find the dates that have an inbox folder."""
    dates = set()
    for folder in site.inbox(dt.date.min).parent.glob("????-??-??"):
        with suppress(ValueError):
            dates.add(dt.date.fromisoformat(folder.name))
    return dates

"""Files on their way into an inbox or master/.

A dropped file lies in waiting/ until it is known to be good, and to be either an addition or a replacement.
"""

import datetime as dt
import hashlib
import itertools
import shutil
import uuid
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES, INPUT_TABLES, MASTER_OF, REQUIRED_TABLES
from schemas.settings import Settings, Terms
from schemas.site import Site
from tasks.faults import Fault
from tasks.file_names import as_addition, is_addition, plain_stem
from tasks.ingest import TextTable, read_tables, table_files, table_of, waiting_files
from tasks.input_folder import InputFile, InputFolder, one_change
from tasks.master_check import NOT_MASTER, check_master
from tasks.names import id_key
from tasks.settings import load_settings
from tasks.user_files import write_file
from tasks.vocabulary import TYPED

IN_PARTS = (*DAILY_TABLES, "travel", "holds")
"""Tables that usually come as several files, such as one for each supplier."""
_LINE_KEYS = {"orders": ["customer_id", "product_id"], "arrivals": ["pallet_id", "product_id"]}


@dataclass(frozen=True)
class Contents:
    """What is read from some files, in brief."""

    rows: int | None
    """None if one of them cannot be read."""
    lines: frozenset[tuple[str, ...]]
    """The ids in each row."""


@dataclass(frozen=True)
class Overlap:
    """A file in the folder that a dropped one may be meant to replace."""

    path: Path
    rows: int | None
    shared_lines: int
    is_namesake: bool


@dataclass(frozen=True)
class _AsSaved(Site):
    """A site that names waiting files as if they had been saved."""

    saved_as: dict[Path, Path] = field(default_factory=dict, compare=False)

    def label(self, path: Path) -> str:
        return super().label(self.saved_as.get(path, path))


@dataclass(frozen=True)
class DroppedFiles:
    """Dropped files of one table, which are added or replace others together."""

    inputs: InputFolder
    folder: Path

    @classmethod
    def receive(cls, inputs: InputFolder, files: Sequence[InputFile]) -> "DroppedFiles":
        """Take the files in. Their folder stays hidden until `wait` is called."""
        folder = inputs.site.waiting(inputs.date) / f".{uuid.uuid4().hex[:12]}"
        folder.mkdir(parents=True)
        for file in files:
            write_file(folder / file.name, file.content)
        return cls(inputs, folder)

    @classmethod
    def waiting(cls, inputs: InputFolder) -> list["DroppedFiles"]:
        """List the drops that wait for an answer."""
        folders = dict.fromkeys(path.parent for path in waiting_files(inputs.site, inputs.date))
        return [cls(inputs, folder) for folder in folders]

    @cached_property
    def paths(self) -> list[Path]:
        return sorted(path for path in self.folder.glob("[!.~]*") if table_of(path.name))

    @property
    def names(self) -> str:
        return ", ".join(path.name for path in self.paths)

    @property
    def table(self) -> str:
        return table_of(self.paths[0].name)

    @cached_property
    def contents(self) -> Contents:
        return self._read(self.paths)

    @cached_property
    def overlaps(self) -> list[Overlap]:
        """The table's files with the same name or some of the same lines, or all if it is usually one."""
        stems, found = {plain_stem(path.name) for path in self.paths}, []
        for path in self.inputs.files(self.table):
            other, is_namesake = self._read([path]), plain_stem(path.name) in stems
            shared = len(other.lines & self.contents.lines)
            if is_namesake or shared or self.table not in IN_PARTS:
                found.append(Overlap(path, other.rows, shared, is_namesake))
        return found

    @property
    def fingerprint(self) -> str:
        """Changes whenever one of the overlapping files does, so that an outdated answer is noticed."""
        digest = hashlib.sha256()
        for overlap in self.overlaps:
            digest.update(bytes(overlap.path) + overlap.path.read_bytes())
        return digest.hexdigest()[:16]

    @property
    def is_already_there(self) -> bool:
        """Whether the folder has these very files."""
        saved = {self.inputs.folder / path.name: path for path in self.paths}
        return all(old.is_file() and old.read_bytes() == new.read_bytes() for old, new in saved.items())

    @property
    def can_be_added(self) -> bool:
        """Whether it could stand beside the files that it overlaps. A master table has each id once."""
        return self.table in NOT_MASTER or not any(overlap.shared_lines for overlap in self.overlaps)

    def check(self, replaced: Collection[Path]) -> None:
        """Refuse a master table that is empty, has new faults, or would stop every delivery."""
        inputs, table = self.inputs, self.table
        if table in NOT_MASTER:
            return
        targets = self._targets(replaced)
        site, settings = _AsSaved(inputs.site.root, saved_as=targets), _settings(inputs.site)
        # An optional table with no rows, in an inbox, switches the site's own off for that day.
        if self.contents.rows == 0 and (table in REQUIRED_TABLES or not inputs.date):
            raise InputRefused(
                Phrase(
                    "{file} has no rows, so it was not saved. Fill it in and drop it again.", file=self.names
                )
            )
        staying = [path for path in inputs.files(table) if path not in replaced]
        after = check_master(site, settings, inputs.date, {table: [*staying, *self.paths]})
        if not (after.faults or after.no_delivery):
            return
        before, faults = check_master(site, settings, inputs.date), after.faults
        own = tuple(map(site.label, self.paths))
        if not before.has_rows(table):
            # A first table may come before or after those that refer to it, and its columns can be named
            # only once it is saved.
            faults = [fault for fault in faults if fault.file.startswith(own) and not fault.headers]
        elif unnamed := next(
            (fault for fault in faults if fault.headers and fault.file.startswith(own)), None
        ):
            hint = Phrase(
                "To name its columns at the desk, first remove the present file. You can put it back."
            )
            faults = [*faults, Fault(unnamed.file, hint)]
        after.refuse_if_worse(before, faults)

    def save(self, replaced: Collection[Path]) -> tuple[list[str], list[Path]]:
        """Check and save the files in place of those. Return their names, and where the old ones are kept."""
        with one_change:
            self.check(replaced)
            targets = self._targets(replaced)
            kept = self.inputs.replace({target.name: path for path, target in targets.items()}, replaced)
            self.discard()
        return [target.name for target in targets.values()], kept

    def wait(self) -> None:
        """Leave the files for a person to decide, in place of an equal drop that is already waiting."""
        own = {path.name: path.read_bytes() for path in self.paths}
        for other in DroppedFiles.waiting(self.inputs):
            if {path.name: path.read_bytes() for path in other.paths} == own:
                return
        self.folder.rename(self.folder.with_name(self.folder.name.lstrip(".")))

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _targets(self, replaced: Collection[Path]) -> dict[Path, Path]:
        """Choose where each file goes. One that a person adds beside a file that it overlaps is marked so."""
        staying = [overlap for overlap in self.overlaps if overlap.path not in replaced]
        was_asked = not self.folder.name.startswith(".")
        is_marked = was_asked and any(overlap.is_namesake or overlap.shared_lines for overlap in staying)
        taken = {id_key(path.name) for path in self.inputs.folder.glob("*") if path not in replaced}
        targets = {}
        for path in self.paths:
            own = [path.name] if not is_marked or is_addition(path.name) else []
            marked = (as_addition(path.name, number) for number in itertools.count(1))
            name = next(name for name in itertools.chain(own, marked) if id_key(name) not in taken)
            taken.add(id_key(name))
            targets[path] = self.inputs.folder / name
        return targets

    def _read(self, paths: list[Path]) -> Contents:
        site, date, table = self.inputs.site, self.inputs.date, self.table
        # Ids help to read the other tables.
        files = {name: table_files(site, date)[name] for name in MASTER_OF.values()} | {table: paths}
        parts, faults = read_tables(site, date or dt.date.today(), files, _settings(site))
        lines = frozenset(line for part in parts[table] for line in _lines(part))
        return Contents(None if faults[table] else sum(len(part.rows) for part in parts[table]), lines)


def _settings(site: Site) -> Settings:
    """Load the site's settings. Its tables may come before it has any."""
    is_new = not site.settings_file.exists()
    return Settings(terms=Terms(under_cost=0, over_cost=0)) if is_new else load_settings(site)


def _lines(part: TextTable) -> set[tuple[str, ...]]:
    key = _LINE_KEYS.get(part.name) or list(INPUT_TABLES[part.name].unique or ())
    cells = part.cells.reindex(columns=key, fill_value="").drop_duplicates().to_numpy().tolist()
    lines = {tuple(id_key(cell.removeprefix(TYPED)) for cell in row) for row in cells}
    return {line for line in lines if line and line[0]}

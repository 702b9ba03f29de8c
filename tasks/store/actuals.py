"""Records of what happened, in the journal and in the database. Each is written once, as a version is."""

import datetime as dt
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from schemas.i18n import Phrase
from schemas.site import Site
from tasks import disk
from tasks.failures import failure_cause
from tasks.store import archive, journal
from tasks.store.database import Connection, is_current
from tasks.store.errors import Damaged
from tasks.store.record import Record

_NAME = re.compile(r"(\d{4}-\d\d-\d\d)\.actuals(\d+)")
_INDEX = "roll-actuals.txt"


class ActualsKey(NamedTuple):
    """What identifies a record of actuals: its date and its number."""

    date: dt.date
    number: int

    @property
    def phrase(self) -> Phrase:
        return Phrase("record {number} of what happened on {date}", number=str(self.number), date=self.date)


def file_of(site: Site, key: ActualsKey) -> Path:
    return site.journal / f"{key.date}.actuals{key.number}.zip"


def journalled(site: Site) -> set[ActualsKey]:
    """List the records that have a file in the journal."""
    return _parse_keys(path.stem for path in site.journal.glob("*.actuals*.zip"))


def archived(db: Connection) -> set[ActualsKey]:
    """List the records that the database holds."""
    return set(_recording_times(db)) if is_current(db) else set()


def ever_recorded(site: Site) -> set[ActualsKey]:
    """List every record that has left a trace in the journal's folder, lost ones too."""
    names = [path.stem for path in site.journal.glob("*.actuals*")]
    with suppress(OSError):
        names += (site.journal / _INDEX).read_text("ascii", "replace").split()
    return _parse_keys(names)


def write(site: Site, key: ActualsKey, record: Record) -> None:
    """Commit a record to the journal."""
    site.journal.mkdir(exist_ok=True)
    disk.write_atomically(file_of(site, key), journal.pack(record.header, record.tables))


def read(db: Connection, key: ActualsKey) -> Record:
    """Read a record from the database."""
    rows = db.execute("SELECT to_json(r) FROM archive.records r WHERE plan_date = ? AND record = ?", key)
    header = json.loads(rows.fetchall()[0][0])
    return Record(
        header, {name: archive.select(db, name, _owner(key)) for name in archive.own_tables(db, "record")}
    )


def refill_journal(site: Site, db: Connection, thorough: bool) -> None:
    """Give the journal the records that only the database has. `thorough` also replaces damaged files."""
    present = journalled(site)
    for key, recorded_utc in sorted(_recording_times(db).items()):
        if key not in present or (thorough and not journal.is_intact(file_of(site, key))):
            write(site, key, read(db, key))
        elif thorough and journal.read_file_header(file_of(site, key))["recorded_utc"] != recorded_utc:
            raise Damaged(
                Phrase(
                    "{path} holds another {version} than the journal.",
                    path=site.history_file,
                    version=key.phrase,
                )
            )


def refill_database(site: Site, db: Connection) -> list[Phrase]:
    """Give the database the records that only the journal has. Returns a warning for each that failed."""
    warnings, present = [], journalled(site)
    for key in sorted(present - archived(db)):
        try:
            _insert(db, key, journal.read_file(file_of(site, key)))
        except (Damaged, duckdb.DataError, duckdb.ProgrammingError) as error:
            if isinstance(error, duckdb.Error):
                db.rollback()
            warnings.append(
                Phrase("The history lacks {version}: {cause}", version=key.phrase, cause=failure_cause(error))
            )
    if present:
        lines = "".join(f"{file_of(site, key).stem}\n" for key in sorted(ever_recorded(site)))
        disk.write_atomically(site.journal / _INDEX, lines.encode())
    return warnings


def mark_losses(site: Site, in_database: set[ActualsKey]) -> list[Phrase]:
    """Set aside the records that neither copy can give back, and name those that no later one replaces."""
    stored = in_database | {key for key in journalled(site) if journal.is_intact(file_of(site, key))}
    faults = []
    for key in sorted(ever_recorded(site) - stored):
        with suppress(FileNotFoundError):
            disk.rename(file_of(site, key), file_of(site, key).with_suffix(".damaged"))
        if not any(other.date == key.date and other > key for other in stored):
            faults.append(
                Phrase(
                    "Lost: {record} is in neither the journal nor the database. Bring it back from a backup, "
                    "or close that day again.",
                    record=key.phrase,
                )
            )
    return faults


def _insert(db: Connection, key: ActualsKey, record: Record) -> None:
    db.begin()
    for name, table in record.tables.items():
        archive.append(db, name, table, _owner(key))
    archive.insert_header(db, "records", record.header)
    db.commit()


def _owner(key: ActualsKey) -> dict[str, object]:
    return {"plan_date": key.date, "record": key.number}


def _recording_times(db: Connection) -> dict[ActualsKey, str]:
    rows = db.execute("SELECT plan_date, record, recorded_utc::VARCHAR FROM archive.records").fetchall()
    return {ActualsKey(date, number): recorded for date, number, recorded in rows}


def _parse_keys(names: Iterable[str]) -> set[ActualsKey]:
    found = set()
    for name in filter(None, map(_NAME.fullmatch, names)):
        with suppress(ValueError):
            found.add(ActualsKey(dt.date.fromisoformat(name[1]), int(name[2])))
    return found

"""Find a day's files and read them as tables of text."""

import datetime as dt
from dataclasses import dataclass, field
from pathlib import Path

from schemas.inputs import DAILY_TABLES
from schemas.settings import Settings
from schemas.site import Site
from tasks.faults import Fault, Unreadable
from tasks.ingest.files import SUFFIXES, label, table_files, unread_files
from tasks.ingest.sheets import read_file
from tasks.ingest.text_table import TextTable
from tasks.language import Phrase
from tasks.limits import check_rows
from tasks.settings import load_settings

_OPTIONAL = ("contracts", "travel")


@dataclass(frozen=True)
class RawDay:
    """Faults are carried along rather than raised, so that validation can tell them all at once."""

    date: dt.date
    settings: Settings
    tables: dict[str, list[TextTable]]
    faults: dict[str, list[Fault]]
    """By table, the files that are missing or could not be read."""
    replaced: frozenset[str] = frozenset()
    """The master tables that the day's inbox replaces."""
    notes: list[Phrase] = field(default_factory=list)


def ingest(site: Site, date: dt.date) -> RawDay:
    settings, files = load_settings(site), table_files(site, date)
    tables, faults = read_tables(site, date, files, settings)
    notes = []
    for path in unread_files(site, date):
        table = next((table for table in DAILY_TABLES if path.name.lower().startswith(table[:-1])), None)
        if table and path.parent != site.master and path.suffix.lower() in SUFFIXES:
            problem = f"Only files whose names start with '{table}' are read. Rename this one, or remove it."
            faults[table].append(Fault(label(site, path), problem))
        else:
            notes.append(
                Phrase(
                    "{file} was not read. A table is a CSV file or a workbook whose name starts with the "
                    "table's name, such as orders.",
                    file=label(site, path),
                )
            )
    replaced = frozenset(table for table, paths in files.items() if paths and paths[0].parent != site.master)
    return RawDay(date, settings, tables, faults, replaced, notes)


def read_tables(
    site: Site, date: dt.date, files: dict[str, list[Path]], settings: Settings
) -> tuple[dict[str, list[TextTable]], dict[str, list[Fault]]]:
    tables, faults = {}, {}
    for table, paths in files.items():
        found = _read_table(site, table, paths, settings) if paths else _missing(site, date, table, settings)
        tables[table] = [part for part in found if isinstance(part, TextTable)]
        faults[table] = [part for part in found if isinstance(part, Fault)]
    return tables, faults


def _read_table(site: Site, table: str, paths: list[Path], settings: Settings) -> list[TextTable | Fault]:
    found: list[TextTable | Fault] = []
    for path in paths:
        found += read_file(path, label(site, path), table, settings)
        # A matrix of costs or km adds no legs of its own.
        parts = [part for part in found if isinstance(part, TextTable)]
        try:
            check_rows(
                table, sum(len(part.rows) for part in parts if table != "travel" or "minutes" in part.cells)
            )
        except Unreadable as error:
            return [Fault(label(site, path), str(error))]
    return found


def _missing(site: Site, date: dt.date, table: str, settings: Settings) -> list[TextTable | Fault]:
    if table in _OPTIONAL or (table == "arrivals" and settings.dock.carry_over):
        return []
    problem = f"There is no {table} file. Add {table}.csv or {table}.xlsx."
    if table not in DAILY_TABLES:
        return [Fault(label(site, site.master), problem)]
    return [
        Fault(
            label(site, site.inbox(date)),
            f"{problem} For a day with no {table}, it needs only its header row.",
        )
    ]

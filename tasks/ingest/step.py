"""Find a day's files and read them as tables of text."""

import datetime as dt
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from schemas.i18n import Joined, Phrase
from schemas.inputs import DAILY_TABLES, MASTER_OF, REQUIRED_TABLES
from schemas.settings import Settings
from schemas.site import Site
from tasks.faults import Fault, Unreadable
from tasks.ingest.files import SUFFIXES, other_files, table_files, waiting_files
from tasks.ingest.known_layouts import KnownLayouts
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.reading import Omitted
from tasks.ingest.sheets import read_file
from tasks.ingest.text_table import Omission, TextTable
from tasks.limits import check_rows
from tasks.names import id_key, plain_words
from tasks.settings import load_settings
from tasks.vocabulary import TYPED


@dataclass(frozen=True)
class RawDay:
    """A day's settings and tables as text, not yet validated.

    Faults are carried along rather than raised, so that validation can tell them all at once.
    """

    date: dt.date
    settings: Settings
    tables: dict[str, list[TextTable]]
    faults: dict[str, list[Fault]]
    """By table, the files that are missing or could not be read."""
    replaced: frozenset[str] = frozenset()
    """The master tables that the day's inbox replaces."""
    unread_files: list[Omission] = field(default_factory=list)
    waiting: list[str] = field(default_factory=list)
    """The names of files that were dropped at the desk, and wait for a person to say what they replace."""


def ingest(site: Site, date: dt.date) -> RawDay:
    """Read the settings and all the tables for a date, and list the files that were not read."""
    settings, files = load_settings(site), table_files(site, date)
    tables, faults = read_tables(site, date, files, settings)
    unread = []
    for path, why in other_files(site, date, files):
        table = next((table for table in DAILY_TABLES if path.name.lower().startswith(table[:-1])), "")
        is_daily = table and path.suffix.lower() in SUFFIXES
        contents = []
        if is_daily and path.parent == site.inbox(date):
            problem = Phrase(
                "Only files whose names start with '{table}' are read. Rename this one, or remove it.",
                table=table,
            )
            faults[table].append(Fault(site.label(path), problem))
        elif is_daily and why in (Omitted.FILE, Omitted.FILE_IN_SUBFOLDER):
            # It is opened only to tell the planner how many kg were left out.
            with suppress(OSError):
                found = read_file(
                    path, site.label(path), table, reading_context(site, date, settings, tables)
                )
                contents = [part for part in found if isinstance(part, TextTable)]
        names = [path.name, *path.relative_to(site.root).parts[1:-1]]
        unread.append(Omission(site.label(path), why, names, contents=contents))
    replaced = frozenset(table for table, paths in files.items() if paths and paths[0].parent != site.master)
    waiting = [path.name for folder in (date, None) for path in waiting_files(site, folder)]
    return RawDay(date, settings, tables, faults, replaced, unread, waiting=waiting)


def read_tables(
    site: Site, date: dt.date, files: dict[str, list[Path]], settings: Settings
) -> tuple[dict[str, list[TextTable]], dict[str, list[Fault]]]:
    """Read the given files. Returns the parts that were read and the faults, each by table."""
    tables: dict[str, list[TextTable]] = {}
    faults, context = {}, reading_context(site, date, settings, {})
    # The master tables come first, since their ids help to tell the others' rows apart.
    for table in sorted(files, key=lambda table: table not in MASTER_OF.values()):
        if table not in MASTER_OF.values() and not context.known:
            context = reading_context(site, date, settings, tables)
        paths = files[table]
        found = _read_table(site, table, paths, context) if paths else _missing(site, date, table, settings)
        tables[table] = [part for part in found if isinstance(part, TextTable)]
        faults[table] = [part for part in found if isinstance(part, Fault)]
    return tables, faults


def reading_context(
    site: Site, date: dt.date, settings: Settings, tables: dict[str, list[TextTable]]
) -> ReadingContext:
    """Gather what a reader knows of a site, given those master tables that have been read."""
    named = defaultdict(set)
    for part in tables.get("customers", ()):
        ids = part.cells["customer_id"].tolist()
        for column in part.cells.columns.intersection(["customer_id", "name"]):
            for customer, text in zip(ids, part.cells[column].tolist(), strict=True):
                named[plain_words(text)].add(customer)
    names = {words: min(ids) for words, ids in named.items() if len(ids) == 1}
    return ReadingContext(settings, date, _known_ids(tables), names, KnownLayouts(site))


def _known_ids(tables: dict[str, list[TextTable]]) -> dict[str, frozenset[str]]:
    return {
        column: frozenset(
            id_key(text.removeprefix(TYPED)) for part in parts for text in part.cells[column].tolist()
        )
        for column, master in MASTER_OF.items()
        if (parts := tables.get(master))
    }


def _read_table(
    site: Site, table: str, paths: list[Path], context: ReadingContext
) -> list[TextTable | Fault]:
    found: list[TextTable | Fault] = []
    for path in paths:
        found += read_file(path, site.label(path), table, context)
        # A matrix of costs or km adds no legs of its own.
        parts = [part for part in found if isinstance(part, TextTable)]
        try:
            check_rows(
                table, sum(len(part.rows) for part in parts if table != "travel" or "minutes" in part.cells)
            )
        except Unreadable as error:
            return [Fault(site.label(path), error.message)]
    return found


def _missing(site: Site, date: dt.date, table: str, settings: Settings) -> list[TextTable | Fault]:
    if table not in REQUIRED_TABLES or (table == "arrivals" and settings.dock.carry_over):
        return []
    problem = Phrase("There is no {table} file. Add {table}.csv or {table}.xlsx.", table=table)
    if table not in DAILY_TABLES:
        return [Fault(site.label(site.master), problem)]
    hint = Phrase("For a day with no {table}, it needs only its header row.", table=table)
    return [Fault(site.label(site.inbox(date)), Joined(" ", [problem, hint]))]

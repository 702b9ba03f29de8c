"""The files of an input folder as a page lists them: how much of each is read, and which columns are not."""

import datetime as dt
from dataclasses import dataclass, field
from pathlib import Path
from zoneinfo import ZoneInfo

from schemas.inputs import MASTER_OF, column_names
from schemas.settings import Settings
from tasks.faults import Fault
from tasks.ingest import SUFFIXES, Omitted, TextTable, read_tables, table_files
from tasks.input_folder import InputFolder
from tasks.limits import MB
from tasks.names import header_key

_QUICKLY_READ_BYTES = 0.2 * MB


@dataclass(frozen=True)
class ListedFile:
    """One file in the list."""

    name: str
    saved: dt.datetime
    table: str = ""
    """Blank for a file that is not read."""
    rows: int | None = None
    faults: list[Fault] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """The headers that are neither read nor ignored."""
    lacking: list[str] = field(default_factory=list)
    """The columns that they could be."""
    needs_a_look: bool = False
    """Whether its layout is a guess, or it has cells that the layout does not cover."""


def listed_files(inputs: InputFolder, settings: Settings) -> list[ListedFile]:
    """Read the folder's tables, and describe each of its files."""
    site, files = inputs.site, table_files(inputs.site, inputs.date)
    table_of = {
        path: table for table, paths in files.items() for path in paths if path.parent == inputs.folder
    }
    # Ids help to read the other tables. A large table of roads is not worth the wait.
    to_read = {table: files[table] for table in (*MASTER_OF.values(), *table_of.values())}
    if sum(path.stat().st_size for path in files["travel"]) > _QUICKLY_READ_BYTES:
        to_read.pop("travel", None)
    parts, faults = read_tables(site, inputs.date or dt.date.min, to_read, settings)

    def listed(path: Path) -> ListedFile:
        saved = dt.datetime.fromtimestamp(path.stat().st_mtime, ZoneInfo(settings.dock.timezone))
        if (table := table_of.get(path, "")) not in to_read:
            return ListedFile(path.name, saved, table)
        label = site.label(path)
        own_parts = [part for part in parts[table] if _is_of(part.file, label)]
        own_faults = [fault for fault in faults[table] if _is_of(fault.file, label)]
        rows = None if own_faults else sum(len(part.rows) for part in own_parts)
        headers = _headers(own_parts, own_faults)
        ignored = set(map(header_key, settings.reading.ignore_columns))
        unread = [text for text, column in headers.items() if not column and header_key(text) not in ignored]
        lacking = [column for column in column_names(table) if column not in headers.values()]
        readings = [part.reading for part in own_parts if part.reading]
        chosen = {header for reading in readings for header, column in reading.layout.columns if column}
        # Of a file that can be read, only a header in a layout that is still a guess can be named.
        guessed = [reading for reading in readings if reading.needs_confirming]
        open_headers = {header for reading in guessed for header, _ in reading.layout.columns} - chosen
        unread = [text for text in unread if own_faults or text in open_headers]
        needs_a_look = any(reading.needs_a_look for reading in readings)
        return ListedFile(path.name, saved, table, rows, own_faults, unread, lacking, needs_a_look)

    paths = sorted(path for path in inputs.folder.glob("[!.~]*") if path.is_file())
    return [listed(path) for path in paths if path.suffix.lower() in SUFFIXES]


def _is_of(place: str, label: str) -> bool:
    """Is this place in the file with that label? A place may name a sheet as well."""
    return place == label or place.startswith(f"{label} [")


def _headers(parts: list[TextTable], faults: list[Fault]) -> dict[str, str]:
    headers = {header: column for fault in faults for header, column in fault.headers.items()}
    for part in parts:
        headers |= {header: column for column, header in part.headers.items()}
        for omission in part.omissions:
            headers |= dict.fromkeys(omission.names if omission.what == Omitted.COLUMNS else (), "")
    return headers

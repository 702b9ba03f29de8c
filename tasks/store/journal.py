"""history.journal/: one file per version, written once and never changed.

Unlike the database, it cannot be locked by a reader, so planning relies on it.
"""

from __future__ import annotations

import datetime as dt
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from schemas.i18n import Advice, Joined, Phrase
from schemas.site import Site
from tasks import disk
from tasks.failures import failure_cause
from tasks.store.errors import REPAIR_ADVICE, Damaged, newer_format
from tasks.store.record import Header, Key, Record

if TYPE_CHECKING:
    import pyarrow as pa

FORMAT = 3
_VERSION_NAME = re.compile(r"(\d{4}-\d\d-\d\d)\.v(\d+)")


def keys(site: Site) -> set[Key]:
    """List the versions that have a file in the journal, and are not marked as lost."""
    return keys_with_file(site) - marked_lost(site)


def keys_with_file(site: Site) -> set[Key]:
    return _parse_keys(path.stem for path in site.journal.glob("*.zip"))


def marked_lost(site: Site) -> set[Key]:
    """List the versions found lost. A damaged file of one stays, in case a backup mends it."""
    return _parse_keys(path.stem for path in site.journal.glob("*.lost"))


def lost_folder(site: Site, key: Key) -> Path:
    """Name the folder that marks a version as lost, with whatever files of it were left."""
    return _record_file(site, key).with_suffix(".lost")


def read_index(site: Site) -> set[Key]:
    """List every version that the history has held, from which the loss of a whole day is noticed."""
    with suppress(OSError):
        return _parse_keys((site.journal / "roll.txt").read_text("ascii", "replace").split())
    return set()


def add_to_index(site: Site, versions: set[Key]) -> None:
    if not versions <= (known := read_index(site)):
        lines = "".join(f"{key.date}.v{key.number}\n" for key in sorted(known | versions))
        disk.write_atomically(site.journal / "roll.txt", lines.encode())


def _parse_keys(names: Iterable[str]) -> set[Key]:
    found = set()
    for name in filter(None, map(_VERSION_NAME.fullmatch, names)):
        with suppress(ValueError):
            found.add(Key(dt.date.fromisoformat(name[1]), int(name[2])))
    return found


def damaged_keys(site: Site) -> set[Key]:
    """List the versions whose own file or travel table fails its checksums."""
    passes = cache(is_intact)
    return {
        key
        for key in keys_with_file(site)
        if not (passes(_record_file(site, key)) and passes(_travel_file(site, read_header(site, key))))
    }


def is_complete(site: Site) -> bool:
    """Has the journal been seen to hold all that the database does?"""
    return (site.journal / "complete").exists()


def mark_complete(site: Site) -> None:
    (site.journal / "complete").touch()


def write(site: Site, record: Record) -> None:
    """Commit a version. Its travel table, large and seldom changed, is a file that versions share."""
    site.journal.mkdir(exist_ok=True)
    travel_file = _travel_file(site, record.header)
    if not is_intact(travel_file):
        disk.write_atomically(travel_file, pack({}, {"travel": record.tables["travel"]}))
    own_tables = {name: table for name, table in record.tables.items() if name != "travel"}
    disk.write_atomically(_record_file(site, record.key), pack(record.header, own_tables))


def read_header(site: Site, key: Key) -> Header:
    return read_file_header(_record_file(site, key))


def read_file_header(path: Path) -> Header:
    """Read only the header of a file that `pack` made."""
    with _opened(path) as (_, header):
        return header


def read(site: Site, key: Key, *, travel: bool = True) -> Record:
    """Read a version's record. Without `travel`, that large table is left out."""
    record = read_file(_record_file(site, key))
    if travel:
        record.tables.update(read_file(_travel_file(site, record.header)).tables)
    if "supplier" not in record.tables["loads"].column_names:
        record.tables["loads"] = _with_pallet_details(record.tables["loads"], record.tables["arrivals"])
    return record


def read_table(site: Site, key: Key, name: str) -> pa.Table:
    """Read one table of a version, as it was stored."""
    return read_file(_record_file(site, key), only=name).tables[name]


def read_file(path: Path, only: str = "") -> Record:
    """Read a file that `pack` made, or `only` one of its tables."""
    # Imported here because history commands list the journal, and must start quickly.
    import pyarrow as pa
    import pyarrow.parquet as pq

    tables = {}
    with _opened(path) as (archive, header):
        for name in archive.namelist():
            if name.endswith(".parquet") and only in ("", name.removesuffix(".parquet")):
                content = pa.BufferReader(archive.read(name))
                tables[name.removesuffix(".parquet")] = pq.ParquetFile(content).read(use_threads=False)
    return Record(header, tables)


def _with_pallet_details(loads: pa.Table, arrivals: pa.Table) -> pa.Table:
    """Add each pick's supplier and best-before date, which format 1 lacks, as formats/002.sql does."""
    import pyarrow as pa

    def pallets(table: pa.Table) -> Iterator[tuple[str, ...]]:
        return zip(*(table[name].to_pylist() for name in ("pallet_id", "product_id", "lot")), strict=True)

    row_of = {pallet: row for row, pallet in enumerate(pallets(arrivals))}
    rows = pa.array([row_of[pallet] for pallet in pallets(loads)], pa.int64())
    for name in "supplier", "best_before":
        loads = loads.append_column(name, arrivals[name].take(rows))
    return loads


def _record_file(site: Site, key: Key) -> Path:
    return site.journal / f"{key.date}.v{key.number}.zip"


def _travel_file(site: Site, header: Header) -> Path:
    return site.journal / f"travel-{header['travel_id']}.zip"


def pack(header: Header, tables: dict[str, pa.Table]) -> bytes:
    """Zip a header, as JSON, and its tables, as Parquet."""
    import pyarrow.parquet as pq

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("record.json", json.dumps({"format": FORMAT, "header": header}))
        for name, table in tables.items():
            content = io.BytesIO()
            pq.write_table(table, content, compression="none", write_statistics=False, store_schema=False)
            archive.writestr(f"{name}.parquet", content.getvalue())
    return packed.getvalue()


def is_intact(path: Path) -> bool:
    """Does a file that `pack` made pass its checksums?"""
    with suppress(Damaged), _opened(path) as (archive, _):
        return archive.testzip() is None
    return False


@contextmanager
def _opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Header]]:
    try:
        with zipfile.ZipFile(path) as archive:
            contents = json.loads(archive.read("record.json"))
            if contents["format"] > FORMAT:
                raise newer_format(path, contents["format"], FORMAT)
            yield archive, contents["header"]
    except (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        fault = Phrase("{path} is missing or damaged ({cause}).", path=path, cause=failure_cause(error))
        remedy = Advice(
            terminal=Phrase(
                "Restore it from a backup, or run `crossdock history repair` to go on without it."
            ),
            desk=REPAIR_ADVICE,
        )
        raise Damaged(Joined(" ", [fault, remedy])) from error

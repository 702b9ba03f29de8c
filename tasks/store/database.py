"""Opening history.duckdb: briefly, in a format this release knows, and with errors that say what to do."""

import shutil
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import duckdb

from schemas.i18n import Advice, Joined, Phrase
from tasks import disk
from tasks.store.errors import REPAIR_ADVICE, Damaged, HistoryBusy, StorageFailed, newer_format

Connection = duckdb.DuckDBPyConnection

MIGRATIONS = sorted((Path(__file__).parent / "formats").glob("*.sql"))
"""Script N turns format N - 1 into format N. A released script is never edited.

New tables and columns need no SQL: they follow from the schemas.
"""
WAIT_SECONDS = 3.0
"""How long to wait for the file: enough to outlast another crossdock command, not someone's SQL client."""

_CONFIG: dict[str, str | bool | int | float | list[str]] = {
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "temp_directory": "",
}
# not for planners
_SIGNS_OF_LOCK = (
    "lock on file",
    "already open",
    "another process",
    "different configuration",
    "handle conflict",
)
# not for planners
_SIGNS_OF_DAMAGE = ("not a valid duckdb", "corrupt", "could not read enough bytes", "replaying wal")
# File locks keep processes apart, but not the threads of one.
_one_thread = threading.RLock()


@contextmanager
def reading(path: Path, wait: float | None = None) -> Iterator[Connection]:
    """Open a connection that can change nothing and reach no other file."""
    with _connected(path, read_only=True, wait=wait) as db:
        db.execute("SET enable_external_access = false; SET lock_configuration = true")
        _known_format(db, path)
        yield db


@contextmanager
def reading_as_current(path: Path, wait: float | None = None) -> Iterator[Connection]:
    """Open the database for reading, in this release's format.

    An older format is read from a migrated copy, until a run migrates the file itself.
    """
    with reading(path, wait) as db:
        if is_current(db):
            yield db
            return
    with copied(path) as copy:
        with writing(copy):
            pass
        with reading(copy) as db:
            yield db


@contextmanager
def copied(path: Path) -> Iterator[Path]:
    """Make a temporary copy of the database and its write-ahead log."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / path.name
        shutil.copyfile(path, copy)
        with suppress(FileNotFoundError):
            shutil.copyfile(log_of(path), log_of(copy))
        yield copy


@contextmanager
def writing(path: Path) -> Iterator[Connection]:
    """Open the database for writing, created or migrated as needed. Hold the writer lock."""
    if not path.exists():
        _create(path)
    with _connected(path, read_only=False) as db:
        _migrate(db, path)
        yield db


def stored_format(db: Connection) -> int:
    """Read the format's number, which is 0 for a database with no history in it."""
    try:
        return int(db.execute("SELECT version FROM archive.format").fetchall()[0][0])
    except duckdb.CatalogException:
        return 0


def is_current(db: Connection) -> bool:
    return stored_format(db) == len(MIGRATIONS)


def log_of(path: Path) -> Path:
    """Name the database's write-ahead log."""
    return path.with_name(f"{path.name}.wal")


def set_aside(path: Path) -> Path:
    """Move a damaged database out of the way. It may hold someone's own tables, so it is kept."""
    aside = path.with_name(f"{path.stem}.damaged-{time.strftime('%Y%m%d-%H%M%S')}{path.suffix}")
    disk.rename(path, aside)
    if log_of(path).exists():
        disk.rename(log_of(path), log_of(aside))
    return aside


def _create(path: Path) -> None:
    # DuckDB cannot reopen a file whose creation was cut short, so it is made under another name.
    partial = path.with_name(f"{path.name}.partial")
    for remnant in partial, log_of(partial), log_of(path):
        remnant.unlink(missing_ok=True)
    with _connected(partial, read_only=False) as db:
        _migrate(db, partial)
        db.execute("CHECKPOINT")
    disk.rename(partial, path)
    disk.flush(path.parent)


def _migrate(db: Connection, path: Path) -> None:
    from tasks.store.columns import add_missing_columns  # pandas, which readers do without

    found = _known_format(db, path)
    db.begin()
    for number, script in enumerate(MIGRATIONS[found:], found + 1):
        db.execute(script.read_text("utf-8"))
        db.execute("UPDATE archive.format SET version = ?", [number])
    add_missing_columns(db)
    db.commit()


def _known_format(db: Connection, path: Path) -> int:
    found = stored_format(db)
    if found > len(MIGRATIONS):
        raise newer_format(path, found, len(MIGRATIONS))
    return found


@contextmanager
def _connected(path: Path, *, read_only: bool, wait: float | None = None) -> Iterator[Connection]:
    deadline = time.monotonic() + (WAIT_SECONDS if wait is None else wait)
    try:
        with _one_thread, closing(_connect(path, read_only, deadline)) as db, _interruptible(db):
            yield db
    except duckdb.Error as error:
        raise _storage_error(error, path) from error


@contextmanager
def _interruptible(db: Connection) -> Iterator[None]:
    """Let Ctrl-C through. DuckDB puts an error in its place, which callers would take for a fault."""
    try:
        yield
    except RuntimeError as error:
        if str(error) != "Query interrupted":
            raise
        db.interrupt()  # Its other threads are still at the query, and closing would wait for them.
        raise KeyboardInterrupt from error


def _connect(path: Path, read_only: bool, deadline: float) -> Connection:
    while True:
        try:
            return duckdb.connect(path.resolve(), read_only=read_only, config=_CONFIG)
        except duckdb.Error as error:
            if not isinstance(_storage_error(error, path), HistoryBusy) or time.monotonic() >= deadline:
                raise
        time.sleep(0.05)


def _storage_error(error: duckdb.Error, path: Path) -> StorageFailed | Damaged:
    """Tell a lock from damage and from other failures, which DuckDB does only in its words."""
    cause = str(error).partition("\n")[0]
    without_path = cause.replace(str(path.resolve()), "").lower()
    if any(sign in without_path for sign in _SIGNS_OF_LOCK):
        return HistoryBusy(
            Phrase(
                "{path} is locked: it is open in another program, such as a SQL client. Close it there.",
                path=path,
            )
        )
    if any(sign in without_path for sign in _SIGNS_OF_DAMAGE):
        remedy = Advice(terminal=Phrase("`crossdock history repair` rebuilds it."), desk=REPAIR_ADVICE)
        return Damaged(Joined(" ", [Phrase("{path} is damaged ({cause}).", path=path, cause=cause), remedy]))
    return StorageFailed(Phrase("{path} could not be used ({cause}).", path=path, cause=cause))

"""Locks between runs on one site. The system frees them when their process ends, however it ends."""

import datetime as dt
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from filelock import FileLock, Timeout

from schemas.site import Site
from tasks.store import journal
from tasks.store.errors import StorageFailed

PATIENCE_MINUTES = 30


def day_lock(site: Site, date: dt.date) -> AbstractContextManager[None]:
    """Hold from reading a date's current version until publishing the next, so that runs take turns.

    It writes to the site, so take it after the inputs are accepted.
    """
    return _lock(site, date.isoformat(), f"planning {date}")


def writer_lock(site: Site) -> AbstractContextManager[None]:
    """Held for every change to the journal, plans/ and the database."""
    return _lock(site, "writer", "publishing")


@contextmanager
def _lock(site: Site, name: str, activity: str) -> Iterator[None]:
    path = journal.folder(site) / "locks" / f"{name}.lock"
    lock = FileLock(path, timeout=60 * PATIENCE_MINUTES)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout as error:
        raise StorageFailed(
            f"Another run has been {activity} at this site for over {PATIENCE_MINUTES} minutes. "
            "Let it finish or stop it, then try again."
        ) from error
    except OSError as error:
        raise StorageFailed(f"Cannot write to {site.root}: {error.strerror}. Nothing was changed.") from error
    try:
        yield
    finally:
        lock.release()

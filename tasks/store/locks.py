"""Locks between runs on one site. The system frees them when their process ends, however it ends."""

import datetime as dt
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from filelock import FileLock, Timeout

from schemas.i18n import Phrase
from schemas.site import Site
from tasks.failures import failure_cause
from tasks.store.errors import StorageFailed

WAIT_MINUTES = 30


def day_lock(site: Site, date: dt.date) -> AbstractContextManager[None]:
    """Lock a date, so that runs on it take turns.

    Hold it from reading the current version until publishing the next. It writes to the site, so take it
    after the inputs are accepted.
    """
    busy = Phrase(
        "Another run has been planning {date} at this site for over {minutes} minutes. "
        "Let it finish or stop it, then try again.",
        date=date,
        minutes=WAIT_MINUTES,
    )
    return _lock(site, date.isoformat(), busy)


def writer_lock(site: Site) -> AbstractContextManager[None]:
    """Lock the site for any change to the journal, plans/ and the database."""
    busy = Phrase(
        "Another run has been publishing at this site for over {minutes} minutes. "
        "Let it finish or stop it, then try again.",
        minutes=WAIT_MINUTES,
    )
    return _lock(site, "writer", busy)


def marks_lock(site: Site) -> AbstractContextManager[None]:
    """Lock the marks of sent messages. They have their own lock, so that marking waits for no plan."""
    return _lock(site, "marks", Phrase("Someone else is marking messages. Try again."))


@contextmanager
def _lock(site: Site, name: str, busy: Phrase) -> Iterator[None]:
    path = site.journal / "locks" / f"{name}.lock"
    lock = FileLock(path, timeout=60 * WAIT_MINUTES)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout as error:
        raise StorageFailed(busy) from error
    except OSError as error:
        cause = failure_cause(OSError(error.errno, error.strerror))
        raise StorageFailed(
            Phrase("Cannot write to {folder}: {cause}. Nothing was changed.", folder=site.root, cause=cause)
        ) from error
    try:
        yield
    finally:
        lock.release()

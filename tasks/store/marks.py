"""history.journal/sent/: which version's message each customer was sent. Marking makes no new version."""

from __future__ import annotations

import datetime as dt
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from schemas.i18n import Phrase
from schemas.site import Site
from tasks.disk import write_atomically
from tasks.failures import failure_cause
from tasks.store.errors import Damaged, StorageFailed
from tasks.store.locks import marks_lock
from tasks.store.record import Key
from tasks.store.versions import Catalogue

if TYPE_CHECKING:
    from schemas.day import Day
    from schemas.plan import Plan
    from schemas.told import Told

_Sent = dict[str, list[int]]
"""By customer, the versions that were sent, in the order of sending."""


def last_marks(site: Site, date: dt.date) -> dict[str, int]:
    """Give the version that each marked customer was last sent."""
    return {customer_id: numbers[-1] for customer_id, numbers in _read(site, date).items()}


def mark_sent(site: Site, key: Key, customer_ids: Iterable[str]) -> None:
    """Record that these customers were sent this version's message."""
    with _changing(site, key.date) as sent:
        for customer_id in customer_ids:
            if sent.setdefault(customer_id, [])[-1:] != [key.number]:
                sent[customer_id].append(key.number)


def unmark_sent(site: Site, key: Key, customer_ids: Iterable[str]) -> None:
    """Take back each customer's last mark, if it is still of this version. The mark before counts again."""
    with _changing(site, key.date) as sent:
        for customer_id in customer_ids:
            if sent.get(customer_id, [])[-1:] == [key.number]:
                sent[customer_id].pop()


def told_by_marks(catalogue: Catalogue, date: dt.date, marks: Mapping[str, int]) -> Told:
    """Take the marks for all that was sent."""
    from schemas.told import Told  # pandas

    return Told(marks, (), partial(_load, catalogue, date))


def told_before(catalogue: Catalogue, key: Key) -> Told:
    """Find what a version's papers compare with: the day's marks, or without any, every earlier version."""
    with suppress(Damaged, StorageFailed):
        if marks := last_marks(catalogue.site, key.date):
            return told_by_marks(catalogue, key.date, marks)
    return told_by_marks(catalogue, key.date, {})._replace(perhaps_sent=range(1, key.number))


def _load(catalogue: Catalogue, date: dt.date, number: int) -> tuple[Day, Plan] | None:
    from tasks.store.codec import decode_day, decode_plan  # pandas

    with suppress(Damaged, StorageFailed):
        record = catalogue.record(Key(date, number), travel=False)
        return decode_day(record), decode_plan(record)
    return None


@contextmanager
def _changing(site: Site, date: dt.date) -> Iterator[_Sent]:
    path = _marks_file(site, date)
    with marks_lock(site):
        try:
            sent = _read(site, date)
        except Damaged:
            sent = {}
        yield sent
        kept = {customer_id: numbers for customer_id, numbers in sent.items() if numbers}
        try:
            path.parent.mkdir(exist_ok=True)
            write_atomically(path, json.dumps(kept, sort_keys=True).encode())
        except OSError as error:
            raise _out_of_reach(path, error) from error


def _read(site: Site, date: dt.date) -> _Sent:
    path = _marks_file(site, date)
    try:
        stored = json.loads(path.read_bytes())
        return {customer_id: list(map(int, numbers)) for customer_id, numbers in stored.items() if numbers}
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise _out_of_reach(path, error) from error
    except (ValueError, TypeError, AttributeError) as error:
        raise Damaged(
            Phrase(
                "{file} is damaged, so the marks of this day are lost. Mark again the messages that "
                "were sent.",
                file=path,
            )
        ) from error


def _out_of_reach(path: Path, error: OSError) -> StorageFailed:
    return StorageFailed(
        Phrase(
            "The marks in {file} cannot be read or saved: {cause}. Check the disk's free space and the "
            "site's permissions, then try again.",
            file=path,
            cause=failure_cause(error),
        )
    )


def _marks_file(site: Site, date: dt.date) -> Path:
    return site.journal / "sent" / f"{date}.json"

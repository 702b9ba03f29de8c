"""Putting a question to the history, and what comes back."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.store import (
    Connection,
    Key,
    archived_keys,
    ever_published,
    is_replaced,
    journal_keys,
    lost_versions,
    picks_file,
    read_database,
)

DateLike = dt.date | str
REPAIR = "Run `crossdock history repair`"
MOST_GAPS = 10


@dataclass(frozen=True)
class Answer:
    columns: list[str]
    rows: list[tuple[Any, ...]]
    notes: list[str] = field(default_factory=list)
    """What the reader must know beside the rows."""
    advice: list[str] = field(default_factory=list)
    """What to do next. It casts no doubt on the rows, so Python callers get no warning of it."""

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def ask(site: Site, question: Callable[..., Answer], /, *arguments: object, **options: object) -> Answer:
    """Call `question` with the open database, which is closed again at once so that planning can write."""
    traced, journalled = ever_published(site), journal_keys(site)
    if not site.history_file.exists():
        if journalled:
            raise CrossdockError(f"{site.history_file} is missing. {REPAIR} to rebuild it from the journal.")
        if traced:
            raise CrossdockError(
                f"{site.root} has plans, but its history is gone. Unpack a backup. {REPAIR} after that."
            )
        raise CrossdockError(
            f"{site.root} has no history yet. Plan a day with `crossdock plan DATE`, or name another --site."
        )
    with read_database(site.history_file) as db:
        stored = (archived := archived_keys(db)) | journalled
        # Totals are over current versions, but trucks may have been loaded from any.
        gaps = [
            key
            for key in lost_versions(traced, stored)
            if question.__name__ == "recall" or not is_replaced(key, stored)
        ]
        notes = _behind(journalled - archived) + _lost(site, gaps)
        try:
            answer = question(db, *arguments, **options)
        except InputRefused as refusal:
            if not notes:
                raise
            raise InputRefused(" ".join([str(refusal), *notes])) from None
    return Answer(answer.columns, answer.rows, notes + answer.notes, answer.advice)


def _behind(missing: set[Key]) -> list[str]:
    if not missing:
        return []
    others = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
    return [
        f"The history is behind: it lacks {max(missing)}{others}, so this answer may be incomplete. "
        f"{REPAIR} with history.duckdb closed in other programs."
    ]


def _lost(site: Site, gaps: list[Key]) -> list[str]:
    notes = [
        f"The history has lost {key}, so this answer may be incomplete. "
        + (f"Its picks are in {file}." if (file := picks_file(site, key)) else "A backup may have it.")
        for key in gaps[-MOST_GAPS:]
    ]
    if len(gaps) > MOST_GAPS:
        notes.append(f"{len(gaps) - MOST_GAPS:,} earlier versions are lost too. {REPAIR} to list them.")
    return notes


def fetch(db: Connection, sql: str, **parameters: object) -> Answer:
    result = db.execute(sql, parameters)
    return Answer([column[0] for column in result.description], result.fetchall())


def as_date(value: DateLike) -> dt.date:
    try:
        return value.date() if isinstance(value, dt.datetime) else dt.date.fromisoformat(str(value))
    except ValueError:
        raise InputRefused(f"{value!r} is not a date. Write it as year-month-day, like 2027-01-04.") from None


def date_range(start: DateLike | None, end: DateLike | None) -> dict[str, dt.date]:
    """Values for `plan_date BETWEEN $start AND $end`."""
    first, last = as_date(start or dt.date.min), as_date(end or dt.date.max)
    if first > last:
        raise InputRefused(
            Phrase(
                "The range ends on {last}, before it starts on {first}. Swap the two dates.",
                first=first,
                last=last,
            )
        )
    return {"start": first, "end": last}

"""Putting a question to the history, and what comes back."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.site import Site
from tasks.store import (
    Connection,
    Key,
    archived_actuals,
    archived_keys,
    ever_published,
    is_replaced,
    journal_keys,
    journalled_actuals,
    lost_versions,
    picks_file,
    read_database,
)

DateLike = dt.date | str
_ASK_FOR_REPAIR = Phrase("Ask whoever looks after crossdock to repair the history.")
MOST_GAPS = 10


@dataclass(frozen=True)
class Answer:
    """A question's result: a table, with notes and advice for its reader."""

    columns: list[str]
    rows: list[tuple[Any, ...]]
    notes: list[Phrase] = field(default_factory=list)
    """What the reader must know beside the rows."""
    advice: list[Phrase] = field(default_factory=list)
    """What to do next. It casts no doubt on the rows, so Python callers get no warning of it."""
    totals: "Answer | None" = None
    """The rows added up, for a page or a workbook."""

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def ask(site: Site, question: Callable[..., Answer], /, *arguments: object, **options: object) -> Answer:
    """Call `question` with the open database, which is closed again at once so that planning can write."""
    traced, journalled = ever_published(site), journal_keys(site)
    recorded = journalled_actuals(site)
    if not site.history_file.exists():
        raise CrossdockError(_why_no_history(site, has_journal=bool(journalled), has_plans=bool(traced)))
    with read_database(site.history_file) as db:
        stored = (archived := archived_keys(db)) | journalled
        # Totals are over current versions, but trucks may have been loaded from any.
        gaps = [
            key
            for key in lost_versions(traced, stored)
            if question.__name__ == "recall" or not is_replaced(key, stored)
        ]
        behind = [record.phrase for record in sorted(recorded - archived_actuals(db))]
        behind += [key.phrase for key in sorted(journalled - archived)]
        notes = _behind(behind) + _lost(site, gaps)
        try:
            answer = question(db, *arguments, **options)
        except InputRefused as refusal:
            if not notes:
                raise
            raise InputRefused(Joined(" ", [refusal.message, *notes])) from None
    return replace(answer, notes=notes + answer.notes)


def _why_no_history(site: Site, *, has_journal: bool, has_plans: bool) -> Phrase:
    if has_journal:
        remedy = Advice(
            terminal=Phrase("Run `crossdock history repair` to rebuild it from the journal."),
            desk=_ASK_FOR_REPAIR,
        )
        return Joined(" ", [Phrase("{file} is missing.", file=site.history_file), remedy])
    if has_plans:
        gone = Phrase("{site} has plans, but its history is gone. Unpack a backup.", site=site.root)
        remedy = Advice(terminal=Phrase("Run `crossdock history repair` after that."), desk=_ASK_FOR_REPAIR)
        return Joined(" ", [gone, remedy])
    return Advice(
        terminal=Phrase(
            "{site} has no history yet. Plan a day with `crossdock plan DATE`, or name another --site.",
            site=site.root,
        ),
        desk=Phrase("No day has been planned yet."),
    )


def _behind(missing: list[Phrase]) -> list[Phrase]:
    if not missing:
        return []
    lacking = missing[-1]
    if others := len(missing) - 1:
        lacking = Phrase("{some} and {count} more", some=lacking, count=others)
    note = Phrase(
        "The history is behind: it lacks {versions}, so this answer may be incomplete.", versions=lacking
    )
    remedy = Advice(
        terminal=Phrase("Run `crossdock history repair` with history.duckdb closed in other programs."),
        desk=_ASK_FOR_REPAIR,
    )
    return [Joined(" ", [note, remedy])]


def _lost(site: Site, gaps: list[Key]) -> list[Phrase]:
    notes: list[Phrase] = []
    for key in gaps[-MOST_GAPS:]:
        note = Phrase("The history has lost {version}, so this answer may be incomplete.", version=key.phrase)
        file = picks_file(site, key)
        where = Phrase("Its picks are in {file}.", file=file) if file else Phrase("A backup may have it.")
        notes.append(Joined(" ", [note, where]))
    if len(gaps) > MOST_GAPS:
        note = Phrase("{count} earlier versions are lost too.", count=len(gaps) - MOST_GAPS)
        remedy = Advice(terminal=Phrase("Run `crossdock history repair` to list them."), desk=_ASK_FOR_REPAIR)
        notes.append(Joined(" ", [note, remedy]))
    return notes


def fetch(db: Connection, sql: str, **parameters: object) -> Answer:
    """Run SQL, and return its rows."""
    result = db.execute(sql, parameters)
    return Answer([column[0] for column in result.description], result.fetchall())


def as_date(value: DateLike) -> dt.date:
    """Read a date that may be given as ISO text."""
    try:
        return value.date() if isinstance(value, dt.datetime) else dt.date.fromisoformat(str(value))
    except ValueError:
        raise InputRefused(
            Phrase("{value} is not a date. Write it as year-month-day, like 2027-01-04.", value=repr(value))
        ) from None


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

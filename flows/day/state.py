"""The one state of a day, which the calendar, the day's pages, `status` and the night's message all show."""

import datetime as dt
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum

import pandas as pd

from flows.day.check import check_day, read_day
from flows.day.checked_files import CheckedFiles, Finding, was_touched_since
from schemas.clock import DAY_MINUTES, LAST_MINUTE
from schemas.day import Day
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.inputs import DAILY_TABLES
from schemas.plan import Version
from schemas.site import Site
from tasks.amend import current_amendments
from tasks.balance import is_on_hold
from tasks.changed_inputs import changed_inputs, name_inputs
from tasks.clock import Clock, minutes_into
from tasks.failures import failure_message
from tasks.faults import some_of
from tasks.file_stamps import FileStamp, file_stamps, has_daily_files
from tasks.ingest import waiting_files
from tasks.publish import do_not_deliver, held_picks, loads_held_goods, stale_dates, stale_warning
from tasks.store import Catalogue, Key, plan_status

MOST_PICKS_NAMED = 10


class Condition(StrEnum):
    """What can be said of a day. Of a planned day's troubles, the one that is listed first is said."""

    NO_FILES = "empty"
    FILES_MISSING = "waiting"
    FAULTY = "faulty"
    READY_TO_PLAN = "unplanned"
    LOADS_HELD_GOODS = "held"
    NOT_WHOLE = "damaged"
    STALE = "stale"
    CLOSED = "closed"
    FILES_BROKEN = "broken"
    FILES_CHANGED = "changed"
    NEEDS_A_PERSON = "attention"
    READY_TO_LOAD = "ok"
    UNCHECKED = "unchecked"
    """Only for a caller that would not wait for the files to be read."""


LABELS = {
    Condition.NO_FILES: Phrase("No files"),
    Condition.FILES_MISSING: Phrase("Files are missing"),
    Condition.FAULTY: Phrase("Files have faults"),
    Condition.READY_TO_PLAN: Phrase("Ready to plan"),
    Condition.LOADS_HELD_GOODS: Phrase("Loads held goods"),
    Condition.NOT_WHOLE: Phrase("Papers are damaged"),
    Condition.STALE: Phrase("Plan is stale"),
    Condition.CLOSED: Phrase("Day is closed"),
    Condition.FILES_BROKEN: Phrase("Files have changed, and have faults"),
    Condition.FILES_CHANGED: Phrase("Files have changed"),
    Condition.NEEDS_A_PERSON: Phrase("Needs a person"),
    Condition.READY_TO_LOAD: Phrase("Ready to load"),
    Condition.UNCHECKED: Phrase("Checking…"),
}


@dataclass(frozen=True)
class DayState:
    """A day's condition, the sentences that explain it, and its current version if it has one."""

    date: dt.date
    condition: Condition
    words: Phrase
    version: int = 0
    total_cost: float = 0
    published: dt.datetime | None = None

    @property
    def label(self) -> Phrase:
        return LABELS[self.condition]

    @property
    def digest(self) -> str:
        """A key that is equal for two states that are the same news."""
        return f"{self.date} {self.version} {self.condition}"

    @property
    def is_sound(self) -> bool:
        """Is there a plan that trucks can be loaded from? It may still list things for a person."""
        return self.condition in (Condition.READY_TO_LOAD, Condition.NEEDS_A_PERSON, Condition.CLOSED)


def day_state(
    site: Site, date: dt.date, catalogue: Catalogue | None = None, may_read: Callable[[], bool] = lambda: True
) -> DayState:
    """Find a day's state, without writing to the site.

    Its files are read only if they may have changed since they last were, and `may_read` then agrees.
    """
    catalogue = catalogue or Catalogue(site)
    folder, key = plan_status(site, date, catalogue), catalogue.find(date)
    if not key:
        condition, words = _of_unplanned_day(catalogue, date, may_read)
        return DayState(date, Condition(condition), Joined("\n", [folder.words, words or ""]))
    header = catalogue.header(key)
    if catalogue.is_closed(date):
        files = Finding(Condition.CLOSED, Phrase("{date} is closed: what happened is recorded.", date=date))
    else:
        files = _of_planned_files(catalogue, key, may_read)
    if files.condition == Condition.LOADS_HELD_GOODS:
        found = files
    elif not folder.is_whole:
        found = Finding(Condition.NOT_WHOLE, folder.words)
    elif stale := stale_dates(catalogue, date):
        found = Finding(Condition.STALE, stale_warning(stale[0], date))
    else:
        found = files if files.condition else Finding(header["status"], folder.words)
    assert found.words
    condition = Condition(found.condition)
    return DayState(date, condition, found.words, key.number, header["total_cost"], folder.published)


def remember_files(site: Site, version: Version, stamps: Iterable[FileStamp]) -> None:
    """Note that a version was just made from files with these stamps, so that they are not read again."""
    with suppress(CrossdockError, OSError):  # The version is published, whatever happens here.
        key = Key(version.day.date, version.number)
        CheckedFiles(site, key.date, stamps, _identity(Catalogue(site), key, is_over=False)).keep(Finding())


def _of_unplanned_day(catalogue: Catalogue, date: dt.date, may_read: Callable[[], bool]) -> Finding:
    site = catalogue.site
    if not any(site.inbox(date).glob("*.*")):
        return Finding(Condition.NO_FILES)
    if not has_daily_files(stamps := file_stamps(site, date)):
        return Finding(Condition.FILES_MISSING)

    def read() -> Finding:
        check_day(site, date)
        return Finding(Condition.READY_TO_PLAN)

    try:
        amendments = [entry.amendment_id for entry in current_amendments(site, date)]
    except CrossdockError as error:
        return Finding(Condition.FAULTY, error.message)
    checked = CheckedFiles(site, date, stamps, [catalogue.before(date), amendments])
    return _known_or_read(checked, read, may_read, lambda why: Finding(Condition.FAULTY, why))


def _of_planned_files(catalogue: Catalogue, key: Key, may_read: Callable[[], bool]) -> Finding:
    """Compare a version with the site's present files and holds. The condition is blank if they agree."""
    site, is_over = catalogue.site, _is_over(catalogue, key)
    stamps = file_stamps(site, key.date)
    if is_over:
        # Master tables move on and old inboxes are cleared away, which is no news about such a day.
        published = catalogue.header(key)["published_utc"]
        if not (has_daily_files(stamps) and was_touched_since(site.inbox(key.date), published)):
            return Finding()
        has_same_master = not was_touched_since(site.master, published)

    def read() -> Finding:
        version = catalogue.load(key)
        if not is_over and (words := _held_goods(held_picks(catalogue, version), key.date)):
            return Finding(Condition.LOADS_HELD_GOODS, words)
        day = read_day(site, key.date, skip_bad_rows=True)
        bad_rows = day.remarks["message"][day.remarks["kind"] == "bad_row"]
        if len(bad_rows) > (version.day.remarks["kind"] == "bad_row").sum():
            return broken(Phrase("Rows with faults: {count}.", count=len(bad_rows)))
        changed = [name for name in _changes(version.day, day) if not is_over or name in DAILY_TABLES]
        if changed:
            return Finding(Condition.FILES_CHANGED, _changed(key, changed))
        if not is_over and version.plan.status == "ok" and (waiting := waiting_files(site, key.date)):
            news = Phrase(
                "Dropped since this plan was made, and waiting for an answer under “Files”: {files}.",
                files=some_of({path.name for path in waiting}),
            )
            return Finding(Condition.FILES_CHANGED, news)
        return Finding()

    def broken(why: Phrase) -> Finding:
        if is_over and not has_same_master:
            return Finding()
        return Finding(Condition.FILES_BROKEN, _broken(key, why))

    checked = CheckedFiles(site, key.date, stamps, _identity(catalogue, key, is_over=is_over))
    return _known_or_read(checked, read, may_read, broken)


def _known_or_read(
    checked: CheckedFiles,
    read: Callable[[], Finding],
    may_read: Callable[[], bool],
    on_fault: Callable[[Phrase], Finding],
) -> Finding:
    if known := checked.known():
        return known
    if not may_read():
        return Finding(Condition.UNCHECKED, LABELS[Condition.UNCHECKED])
    try:
        found = read()
    except (CrossdockError, OSError) as error:
        # A file that was in use, or a share that had dropped, comes back with the same stamps.
        is_in_the_files = isinstance(error, InputRefused)
        return checked.keep(on_fault(failure_message(error)), seconds=300 if is_in_the_files else 20)
    # Which held goods have left changes by the minute.
    return checked.keep(found, seconds=60 if found.condition == Condition.LOADS_HELD_GOODS else None)


def _identity(catalogue: Catalogue, key: Key, *, is_over: bool) -> list[object]:
    return [key.number, catalogue.header(key)["published_utc"], is_over]


def _is_over(catalogue: Catalogue, key: Key) -> bool:
    """Is the date past on the dock's clock, and the last of its trips ended?"""
    timezone = json.loads(catalogue.header(key)["settings"])["dock"]["timezone"]
    now = minutes_into(key.date, timezone, Clock().now())
    if not DAY_MINUTES <= now <= LAST_MINUTE:
        return now > LAST_MINUTE
    return not (catalogue.load_plan(key).routes["ends_at"] >= now).any()


def _changes(planned: Day, day: Day) -> list[str]:
    """Name the day's own inputs that differ. Holds count only if they catch other goods than they did."""
    same_holds = is_on_hold(day.arrivals, planned.holds) == is_on_hold(day.arrivals, day.holds)
    ignored = {"other days", "holds" if same_holds.all() else ""}
    return [name for name in changed_inputs(planned, day) if name not in ignored]


def _held_goods(picks: pd.DataFrame, date: dt.date) -> Phrase | None:
    """Say which held goods a plan sends without a warning on its papers, if it sends any."""
    picks = picks[~(picks["has_left"] & picks["is_marked"])]
    if picks.empty:
        return None
    gone = picks[picks["has_left"]].to_dict("records")
    lines = [] if len(gone) == len(picks) else [loads_held_goods(picks)]
    lines += map(do_not_deliver, gone[:MOST_PICKS_NAMED])
    if len(gone) > MOST_PICKS_NAMED:
        lines.append(Phrase("And {count} more like these.", count=len(gone) - MOST_PICKS_NAMED))
    return Joined("\n", [*lines, _plan_again(date)])


def _changed(key: Key, changed: list[str]) -> Phrase:
    news = Phrase(
        "The files or settings are no longer those that {version} was made from. They differ in: {inputs}.",
        version=key.phrase,
        inputs=name_inputs(changed),
    )
    return Joined(" ", [news, _plan_again(key.date)])


def _broken(key: Key, why: Phrase) -> Phrase:
    news = Phrase("The files have changed since {version} was made, and have faults.", version=key.phrase)
    remedy = Advice(
        terminal=Phrase("`crossdock check {date}` says more.", date=key.date),
        desk=Phrase("Mend them under “Files”."),
    )
    return Joined("\n", [news, why, remedy])


def _plan_again(date: dt.date) -> Phrase:
    return Advice(
        terminal=Phrase(
            "Run `crossdock plan {date}`, or `crossdock replan {date} --now HH:MM` if trucks have left.",
            date=date,
        ),
        desk=Phrase("Plan the day again, and print its papers again."),
    )

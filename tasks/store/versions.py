"""Reading published versions, whether or not someone holds the database. Nothing here writes to the site."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from schemas.site import Site
from tasks.store import actuals, archive, database, journal
from tasks.store.actuals import ActualsKey
from tasks.store.errors import Damaged, HistoryBusy, StorageFailed
from tasks.store.record import Header, Key, Record, carried_from

if TYPE_CHECKING:
    import pyarrow as pa

    from schemas.actuals import Actuals
    from schemas.amendments import Amendment
    from schemas.day import Day
    from schemas.plan import Plan, Version


def load_version(site: Site, date: dt.date, number: int | None = None) -> Version | None:
    """Load the given version of a date, or else its current one."""
    catalogue = Catalogue(site)
    key = catalogue.find(date, number)
    return catalogue.load(key) if key else None


def load_actuals(site: Site, date: dt.date, number: int | None = None) -> Actuals | None:
    """Load the given record of what happened on a date, or else its current one."""
    return Catalogue(site).load_actuals(date, number)


def latest_before(site: Site, date: dt.date) -> Version | None:
    """Load the current version of the latest earlier date that has a plan."""
    catalogue = Catalogue(site)
    key = catalogue.before(date)
    return catalogue.load(key) if key else None


class Catalogue:
    """The versions and actuals that a site held when this was made, in the journal or in the database."""

    def __init__(self, site: Site) -> None:
        self.site = site
        archived, self.archived_actuals = _archived_keys(site) or (None, set())
        self.archived = archived
        """The versions in the database. None where it could not be read, or awaits a migration."""
        self.keys = journal.keys(site) | (self.archived or set())
        self.actuals_keys = actuals.journalled(site) | self.archived_actuals

    def current(self) -> list[Key]:
        """List each date's last version, in date order."""
        return list({key.date: key for key in sorted(self.keys)}.values())

    def find(self, date: dt.date, number: int | None = None) -> Key | None:
        """Find the given version of a date, or else its current one."""
        return max(
            (key for key in self.keys if key.date == date and number in (None, key.number)), default=None
        )

    def before(self, date: dt.date) -> Key | None:
        """Find the current version of the latest earlier date that has a plan."""
        return max((key for key in self.keys if key.date < date), default=None)

    def is_outdated(self, key: Key) -> bool:
        """Did this plan carry over from anything but the current plan and actuals of the day before it?"""
        header = self.header(key)
        return bool(header["carry_over"]) and not self._carried_over(header, self.before(key.date))

    def _carried_over(self, header: Header, source: Key | None) -> bool:
        recorded = self.actuals_header(source.date) if source else None
        changes = recorded["stock_changes"] if recorded else None
        return carried_from(header) == source and header.get("carried_changes") == changes

    def stale_since(self, key: Key) -> Key | None:
        """Find the latest outdated plan in the chain of carry-overs that led to this one."""
        previous = {later: earlier for earlier, later in pairwise(self.current())}
        link: Key | None = key
        while link and (header := self.header(link))["carry_over"]:
            source = previous.get(link) or self.before(link.date)
            if not self._carried_over(header, source):
                return link
            link = source
        return None

    def header(self, key: Key) -> Header:
        with suppress(Damaged):
            return journal.read_header(self.site, key)
        return self.record(key, travel=False).header

    def record(self, key: Key, *, travel: bool = True) -> Record:
        """Read a version from the journal, or from the database if its file is damaged."""
        try:
            return journal.read(self.site, key, travel=travel)
        except Damaged:
            if self.archived is not None and key not in self.archived:
                raise
            with _database_or_copy(self.site.history_file) as db:
                if key not in archive.keys(db):
                    raise
                return archive.read(db, key, travel=travel)

    def table(self, key: Key, name: str) -> pa.Table:
        """Read one table of a version, which is much quicker than reading its record."""
        with suppress(Damaged):
            return journal.read_table(self.site, key, name)
        return self.record(key, travel=False).tables[name]

    def load(self, key: Key) -> Version:
        from tasks.store.codec import decode  # pandas

        return replace(decode(self.record(key)), actuals=self.load_actuals(key.date))

    def load_day(self, key: Key, *, travel: bool = True) -> Day:
        """Load only what a version was planned from."""
        from tasks.store.codec import decode_day

        return decode_day(self.record(key, travel=travel))

    def load_amendments(self, key: Key) -> tuple[Amendment, ...]:
        """Load only the planner's decisions that a version follows."""
        from tasks.store.codec import decode_amendments

        return decode_amendments(self.record(key, travel=False))

    def load_plan(self, key: Key) -> Plan:
        """Load only a version's plan."""
        from tasks.store.codec import decode_plan

        return decode_plan(self.record(key, travel=False))

    def find_actuals(self, date: dt.date, number: int | None = None) -> ActualsKey | None:
        """Find the given record of what happened on a date, or else its current one."""
        found = (key for key in self.actuals_keys if key.date == date and number in (None, key.number))
        return max(found, default=None)

    def actuals_header(self, date: dt.date, number: int | None = None) -> Header | None:
        """Read a record's row of `archive.records`, which needs no pandas."""
        if (key := self.find_actuals(date, number)) is None:
            return None
        with suppress(Damaged):
            return journal.read_file_header(actuals.file_of(self.site, key))
        return self._actuals_record(key).header

    def is_closed(self, date: dt.date) -> bool:
        header = self.actuals_header(date)
        return bool(header and header["closed"])

    def load_actuals(self, date: dt.date, number: int | None = None) -> Actuals | None:
        """Load the given record of what happened on a date, or else its current one."""
        if (key := self.find_actuals(date, number)) is None:
            return None
        from tasks.store.codec import decode_actuals

        return decode_actuals(self._actuals_record(key))

    def _actuals_record(self, key: ActualsKey) -> Record:
        try:
            return journal.read_file(actuals.file_of(self.site, key))
        except Damaged:
            if self.archived is not None and key not in self.archived_actuals:
                raise
            with _database_or_copy(self.site.history_file) as db:
                if key not in actuals.archived(db):
                    raise
                return actuals.read(db, key)


def _archived_keys(site: Site) -> tuple[set[Key], set[ActualsKey]] | None:
    if not site.history_file.exists():
        return set(), set()
    if journal.is_complete(site):
        with suppress(StorageFailed, Damaged), database.reading(site.history_file, wait=0) as db:
            return (archive.keys(db), actuals.archived(db)) if database.is_current(db) else None
        return None
    # The database may hold the only copy of some versions, so planning must not go on without it.
    with suppress(Damaged), _database_or_copy(site.history_file) as db:
        return archive.keys(db), actuals.archived(db)
    return None


@contextmanager
def _database_or_copy(path: Path) -> Iterator[database.Connection]:
    with ExitStack() as stack:
        try:
            db = stack.enter_context(database.reading_as_current(path, wait=0.5))
        except HistoryBusy as busy:
            try:
                copy = stack.enter_context(database.copied(path))
                db = stack.enter_context(database.reading_as_current(copy))
            except (OSError, Damaged):
                raise busy from None
        yield db

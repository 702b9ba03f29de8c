"""A day's check, remembered for as long as nothing that it read has changed."""

import datetime as dt
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from crossdock.desk.error_lines import Words, words_of
from flows.day.check import check_day
from schemas.day import Balance, Day
from schemas.errors import InputRefused
from schemas.plan import Version
from schemas.site import Site
from tasks.changed_inputs import changed_inputs
from tasks.store import journal_keys

DAYS_REMEMBERED = 4


@dataclass(frozen=True)
class Findings:
    faults: Sequence[Words] = ()
    day: Day | None = None
    supply: Balance | None = None

    def are_those_of(self, version: Version) -> bool:
        """Was that version planned from these very inputs?"""
        return self.day is not None and not changed_inputs(version.day, self.day)


def findings(site: Site, date: dt.date, *, skip_bad_rows: bool = False) -> Findings:
    # A day may draw on earlier plans and on later inboxes.
    inboxes = [folder for folder in site.inbox(date).parent.glob("*") if folder.name >= date.isoformat()]
    files = [site.settings_file, *(path for folder in (site.master, *inboxes) for path in folder.rglob("*"))]
    stats = {path: path.stat() for path in files if path.exists()}
    stamps = frozenset((path, stat.st_size, stat.st_mtime_ns, stat.st_ino) for path, stat in stats.items())
    state = stamps, frozenset(key for key in journal_keys(site) if key.date < date)
    strict = _check(site, date, False, state)
    return _check(site, date, True, state) if skip_bad_rows and strict.faults else strict


@lru_cache(DAYS_REMEMBERED)
def _check(site: Site, date: dt.date, skip_bad_rows: bool, _state: Hashable) -> Findings:
    try:
        return Findings((), *check_day(site, date, skip_bad_rows=skip_bad_rows))
    except InputRefused as refused:
        return Findings(words_of(refused))

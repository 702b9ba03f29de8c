"""A day's check, remembered for as long as nothing that it read has changed."""

import datetime as dt
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import lru_cache

from crossdock.desk.error_lines import error_lines
from flows.day.check import check_day
from schemas.day import Balance, Day
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.plan import Version
from schemas.site import Site
from tasks.amend import current_amendments
from tasks.changed_inputs import changed_inputs
from tasks.faults import FaultsFound, refusal
from tasks.ingest import waiting_files
from tasks.store import journal_keys

DAYS_REMEMBERED = 4


@dataclass(frozen=True)
class CheckResult:
    """A day's refusal, or else the day and its balance. All are None where nothing was checked."""

    refused: InputRefused | None = None
    day: Day | None = None
    supply: Balance | None = None

    def fault_lines(self, is_wanted: Callable[[str], bool]) -> list[Phrase]:
        """List the faults of the files whose names are wanted. A refusal with no file has a blank name."""
        if not isinstance(self.refused, FaultsFound):
            return error_lines(self.refused) if self.refused and is_wanted("") else []
        faults = [fault for fault in self.refused.faults if is_wanted(fault.file)]
        return error_lines(refusal(faults)) if faults else []

    def matches(self, version: Version) -> bool:
        """Was that version planned from these very inputs?"""
        return self.day is not None and not changed_inputs(version.day, self.day)

    def is_planned_in(self, version: Version) -> bool:
        """Does that version match, with nothing in it that has been confirmed since?"""
        if self.day is None or not self.matches(version):
            return False
        then, now = ((day.remarks["kind"] == "unconfirmed").sum() for day in (version.day, self.day))
        return bool(then <= now)


def check_files(site: Site, date: dt.date, *, skip_bad_rows: bool = False) -> CheckResult:
    """Check a day's files, or return the last result if no file, plan or amendment has changed since."""
    # A day may draw on earlier plans and on later inboxes.
    inboxes = [folder for folder in site.inbox(date).parent.glob("*") if folder.name >= date.isoformat()]
    files = [
        site.settings_file,
        *(path for folder in (site.master, site.layouts, *inboxes) for path in folder.rglob("*")),
    ]
    files += [*waiting_files(site, date), *waiting_files(site, None)]
    stats = {path: path.stat() for path in files if path.exists()}
    stamps = frozenset((path, stat.st_size, stat.st_mtime_ns, stat.st_ino) for path, stat in stats.items())
    amendments = tuple(entry.amendment_id for entry in current_amendments(site, date))
    state = stamps, frozenset(journal_keys(site)), amendments
    strict = _check(site, date, False, state)
    return _check(site, date, True, state) if skip_bad_rows and strict.refused else strict


@lru_cache(DAYS_REMEMBERED)
def _check(site: Site, date: dt.date, skip_bad_rows: bool, _state: Hashable) -> CheckResult:
    try:
        return CheckResult(None, *check_day(site, date, skip_bad_rows=skip_bad_rows))
    except InputRefused as refused:
        return CheckResult(refused.with_traceback(None))

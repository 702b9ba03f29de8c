"""What keeps a site's master tables and settings from being planned with, whatever is ordered."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Joined, Phrase
from schemas.inputs import DAILY_TABLES
from schemas.settings import Settings
from schemas.site import Site
from tasks.balance import balance
from tasks.explain import why_no_visit
from tasks.faults import Fault, refusal
from tasks.ingest import RawDay, read_tables, table_files
from tasks.validate import master_faults

NOT_MASTER = (*DAILY_TABLES, "pins")


@dataclass(frozen=True)
class MasterCheck:
    """The result of checking the master tables."""

    raw: RawDay
    faults: list[Fault]
    unset: list[Fault]
    """The settings that are needed to estimate some customer's legs."""
    trial_day: Day | None

    @cached_property
    def no_delivery(self) -> Phrase | None:
        """Why no truck could call at any customer. None also while a needed table is missing."""
        return why_no_visit(self.trial_day, balance(self.trial_day)) if self.trial_day else None

    def has_rows(self, table: str) -> bool:
        return any(len(part.rows) for part in self.raw.tables[table])

    def refuse_if_worse(self, before: "MasterCheck", faults: Iterable[Fault]) -> None:
        """Refuse those of `faults` that were not there before, or a site that can no longer deliver."""
        old, new = Counter(map(_kind, [*before.faults, *before.unset])), list(faults)
        added = Counter(map(_kind, new)) - old
        if added:
            raise refusal(fault for fault in new if _kind(fault) in added)
        if self.no_delivery and before.trial_day and not before.no_delivery:
            refused = Phrase("With this, nothing could be delivered, so it was not saved.")
            raise InputRefused(Joined(" ", [refused, self.no_delivery]))


def check_master(
    site: Site, settings: Settings, date: dt.date | None = None, files: dict[str, list[Path]] | None = None
) -> MasterCheck:
    """Check the master tables, or those of a date. `files` stand in for a table's own."""
    chosen = table_files(site, date) | (files or {})
    chosen |= {table: [] for table in NOT_MASTER}
    day = date or dt.date.today()
    tables, unreadable = read_tables(site, day, chosen, settings)
    # A table that is still to come is no fault.
    unreadable = {table: faults if chosen[table] else [] for table, faults in unreadable.items()}
    own = frozenset(
        table for table, paths in chosen.items() if date and paths and paths[0].parent != site.master
    )
    raw = RawDay(day, settings, tables, unreadable, own)
    return MasterCheck(raw, *master_faults(raw))


def refuse_blocking_settings(site: Site, old: Settings, new: Settings) -> None:
    """Refuse new settings with which the master tables could not be planned as they can now."""
    after = check_master(site, new)
    if after.faults or after.unset or after.no_delivery:
        after.refuse_if_worse(check_master(site, old), [*after.faults, *after.unset])


def _kind(fault: Fault) -> tuple[str, str]:
    """What stays the same about a fault when its file is renamed or its row moves."""
    return fault.value, fault.problem.template

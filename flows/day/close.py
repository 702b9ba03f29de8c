"""Close a day: record what happened, and mark the later plans that this outdates."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from flows.day.steps import StepRunner, directly
from schemas.actuals import Actuals
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.plan import Version
from schemas.site import Site
from tasks.actuals import Reported, read_reported, resolve, stored_rows, typed_rows
from tasks.faults import some_of
from tasks.publish import Overtaken, record_actuals, refuse_if_overtaken
from tasks.store import Catalogue, day_lock, load_version

Rows = Path | Sequence[Mapping[str, str]] | pd.DataFrame
"""A file; rows of text by column name, as typed in a form; or an earlier record's `reported`."""


@dataclass(frozen=True)
class Closing:
    """What `close_day` recorded, and the version that it is about."""

    actuals: Actuals
    version: Version
    is_new: bool
    """False if the day's record said the same already, and so still stands."""
    warnings: list[Phrase]


def close_day(
    site: Site,
    date: dt.date,
    rows: Rows = (),
    *,
    so_far: bool = False,
    seen: tuple[int, int] | None = None,
    step: StepRunner = directly,
) -> Closing:
    """Record the day as planned but for `rows`, in place of any earlier record. `so_far` records only them.

    `seen` is the number of the version and of the record (0 for none) that a person was looking at. If
    either is no longer current, `Overtaken` is raised. Faulty rows raise `FaultsFound`.
    """
    if Catalogue(site).find(date) is None:
        raise InputRefused(Phrase("There is no plan for {date}, so there is nothing to record.", date=date))
    with day_lock(site, date):
        version = step(load_version)(site, date)
        assert version
        earlier = version.actuals
        if seen:
            refuse_if_overtaken(site, date, seen[0])
            _refuse_if_recorded_since(earlier, seen[1])
        reported = _reported(rows, version)
        actuals = step(resolve)(version, reported, so_far=so_far)
        stored, warnings = step(record_actuals)(site, actuals, version.day.settings.dock.language)
    is_new = earlier is None or stored.number != earlier.number
    dropped = _dropped_rows(earlier, stored) if earlier and not seen else []
    return Closing(stored, version, is_new, [*reported.notes, *reported.doubts, *dropped, *warnings])


def _dropped_rows(earlier: Actuals, actuals: Actuals) -> list[Phrase]:
    """Warn someone who may have meant to add to the record, and has replaced it."""
    if not (customers := set(earlier.reported["customer_id"]) - set(actuals.reported["customer_id"])):
        return []
    return [
        Phrase(
            "This replaces record {number}, whose rows for {customers} no longer count. To keep them, record "
            "the day again with those rows too.",
            number=str(earlier.number),
            customers=some_of(customers),
        )
    ]


def _reported(rows: Rows, version: Version) -> Reported:
    if isinstance(rows, Path):
        return read_reported(rows, version.day)
    return stored_rows(rows) if isinstance(rows, pd.DataFrame) else typed_rows(rows, version.day)


def _refuse_if_recorded_since(current: Actuals | None, seen: int) -> None:
    if current and current.number != seen:
        raise Overtaken(
            Phrase(
                "Someone has recorded {date} in the meantime, so nothing was changed. Look at that record, "
                "and add to it.",
                date=current.date,
            )
        )

"""Make an audited plan its date's current version.

The folder is drafted out of sight, the version is committed to the journal, the folder is swapped in,
and the database catches up. A failure before the commit changes nothing; after it, the next run
finishes the job.
"""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from schemas.day import Day
from schemas.options import PlanOptions
from schemas.plan import Commitments, Plan, Version
from schemas.site import Site
from tasks.publish import copies
from tasks.publish.staging import Draw, stage
from tasks.publish.stale_plans import ignored_leftovers, stale_plans
from tasks.store import codec, folders, journal, losses
from tasks.store.errors import Damaged, StorageFailed
from tasks.store.locks import writer_lock
from tasks.store.record import Key
from tasks.store.versions import Catalogue


@dataclass(frozen=True)
class Published:
    version: Version
    folder: Path
    """plans/DATE, or the folder beside it where that could not be swapped."""
    is_new: bool
    warnings: list[str]


def publish(site: Site, day: Day, plan: Plan, options: PlanOptions, *, draw: Draw | None = None) -> Published:
    """Publish the next version, unless the current one was planned from the same inputs."""
    with _writing(site, day.date) as catalogue:
        if same := _confirm_current(catalogue, day, options, plan.commitments, draw):
            return same
        last = Key(day.date, _last_number(catalogue, day.date))
        if last not in catalogue.keys and losses.picks_file(site, last):
            losses.write_off(site, last)
        version = Version(last.number + 1, day, plan, options)
        record = codec.encode(version)
        with folders.drafting(site, day.date) as draft:
            warnings = stage(draft, catalogue, version, record.header["published_utc"], draw)
            journal.write(site, record)
            catalogue.keys.add(record.key)
            folder, blocked = folders.install(site, record.key, draft)
        warnings += blocked + folders.clear_away(site, day.date, folder)
        return Published(version, folder, True, warnings + _finish(catalogue, day, draw))


def unchanged(
    site: Site, day: Day, options: PlanOptions, commitments: Commitments | None, *, draw: Draw | None = None
) -> Published | None:
    """The current version if it was planned from these inputs, with its folder and the history put right."""
    with _writing(site, day.date) as catalogue:
        return _confirm_current(catalogue, day, options, commitments, draw)


@contextmanager
def _writing(site: Site, date: dt.date) -> Iterator[Catalogue]:
    with writer_lock(site):
        catalogue = Catalogue(site)
        try:
            yield catalogue
        except OSError as error:
            raise StorageFailed(
                f"The plan of {date} could not be published: {error}. Check the disk's free space and the "
                f"site's permissions, then run again. {site.plan(date)} is as it was."
            ) from error


def _confirm_current(
    catalogue: Catalogue, day: Day, options: PlanOptions, commitments: Commitments | None, draw: Draw | None
) -> Published | None:
    key = catalogue.find(day.date, _last_number(catalogue, day.date))
    try:
        current = catalogue.load(key) if key else None
    except (Damaged, StorageFailed):
        return None  # A version that cannot be read must not keep the dock from getting the next.
    if not (key and current):
        return None
    if not codec.answers(current, catalogue.header(key)["product_version"], day, options, commitments):
        return None
    folder, warnings = copies.restore_folder(catalogue, key, day.settings.report, draw)
    version = Version(key.number, day, current.plan, current.options)
    return Published(version, folder, False, warnings + _finish(catalogue, day, draw))


def _last_number(catalogue: Catalogue, date: dt.date) -> int:
    # Traces count too, so that a number people have seen is not used again if the history is lost.
    known = catalogue.keys | losses.ever_published(catalogue.site, date)
    return max((key.number for key in known if key.date == date), default=0)


def _finish(catalogue: Catalogue, day: Day, draw: Draw | None) -> list[str]:
    """Do what this run and any interrupted one have left, and flag the plans that this one outdates."""
    others = folders.unfinished_dates(catalogue.site) - {day.date}
    return [
        *copies.finish_dates(catalogue, others, day.settings.report, draw),
        *copies.update_history(catalogue),
        *stale_plans(catalogue, day.date),
        *(ignored_leftovers(catalogue, day.date) if day.settings.dock.carry_over else []),
    ]

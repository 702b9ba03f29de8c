"""Make an audited plan its date's current version.

The folder is written out of sight, the version is committed to the journal, the folder is swapped in,
and the database catches up. A failure before the commit changes nothing; after it, the next run
finishes the job.
"""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.options import PlanOptions
from schemas.plan import Commitments, Plan, Version
from schemas.settings import Settings
from schemas.site import Site
from tasks.publish import copies
from tasks.publish.staging import Draw, stage, with_presentation
from tasks.publish.stale_plans import ignored_leftovers, stale_plans
from tasks.store import Catalogue, Key, codec, folders, journal, losses
from tasks.store.errors import Damaged, StorageFailed
from tasks.store.locks import writer_lock


class Overtaken(InputRefused):
    """Another person or the night has published since the version that this change was meant for."""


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
        return _commit(catalogue, Version(next_number(catalogue, day.date), day, plan, options), draw)


def publish_chosen(site: Site, version: Version, *, draw: Draw | None = None) -> Published:
    """Publish a draft or an earlier version as it is, under the next number."""
    with _writing(site, version.day.date) as catalogue:
        return _commit(catalogue, replace(version, number=next_number(catalogue, version.day.date)), draw)


def keep(site: Site, current: Version, settings: Settings, *, draw: Draw | None = None) -> Published:
    """Leave the current version in force, with its folder and the history put right."""
    with _writing(site, current.day.date) as catalogue:
        return _keep(catalogue, with_presentation(current, settings), draw)


def refuse_if_overtaken(site: Site, date: dt.date, seen_version: int | None) -> None:
    """`seen_version` is what a person was looking at: 0 for no plan, or None for no check."""
    if seen_version is None:
        return
    key = Catalogue(site).find(date)
    if (number := key.number if key else 0) != seen_version:
        raise Overtaken(
            Phrase(
                "Version {number} of {date} has been published in the meantime, so nothing was changed. "
                "Look at it, and try again if you still mean to replace it.",
                number=number,
                date=date,
            )
        )


def next_number(catalogue: Catalogue, date: dt.date) -> int:
    # Traces count too, so that a number people have seen is not used again if the history is lost.
    known = catalogue.keys | losses.ever_published(catalogue.site, date)
    return max((key.number for key in known if key.date == date), default=0) + 1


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


def _commit(catalogue: Catalogue, version: Version, draw: Draw | None) -> Published:
    site, day = catalogue.site, version.day
    last = Key(day.date, version.number - 1)
    if last not in catalogue.keys and losses.picks_file(site, last):
        losses.write_off(site, last)
    record = codec.encode(version)
    with folders.drafting(site, day.date) as staged:
        warnings = stage(staged, catalogue, version, record.header["published_utc"], draw)
        journal.write(site, record)
        catalogue.keys.add(record.key)
        folder, blocked = folders.install(site, record.key, staged)
    warnings += blocked + folders.clear_away(site, day.date, folder)
    return Published(version, folder, True, warnings + _finish(catalogue, day, draw))


def _confirm_current(
    catalogue: Catalogue, day: Day, options: PlanOptions, commitments: Commitments | None, draw: Draw | None
) -> Published | None:
    key = catalogue.find(day.date, next_number(catalogue, day.date) - 1)
    try:
        current = catalogue.load(key) if key else None
    except (Damaged, StorageFailed):
        return None  # A version that cannot be read must not keep the dock from getting the next.
    if not (key and current):
        return None
    if not codec.answers(current, catalogue.header(key)["product_version"], day, options, commitments):
        return None
    return _keep(catalogue, replace(current, day=day), draw)


def _keep(catalogue: Catalogue, current: Version, draw: Draw | None) -> Published:
    day = current.day
    folder, warnings = copies.restore_folder(catalogue, Key(day.date, current.number), day.settings, draw)
    return Published(current, folder, False, warnings + _finish(catalogue, day, draw))


def _finish(catalogue: Catalogue, day: Day, draw: Draw | None) -> list[str]:
    """Do what this run and any interrupted one have left, and flag the plans that this one outdates."""
    others = folders.unfinished_dates(catalogue.site) - {day.date}
    return [
        *copies.finish_dates(catalogue, others, day.settings, draw),
        *copies.update_history(catalogue),
        *stale_plans(catalogue, day.date),
        *(ignored_leftovers(catalogue, day.date) if day.settings.dock.carry_over else []),
    ]

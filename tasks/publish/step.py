"""Make an audited plan its date's current version.

The folder is written out of sight, the version is committed to the journal, the folder is swapped in,
and the database catches up. A failure before the commit changes nothing; after it, the next run
finishes the job.
"""

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import metadata
from pathlib import Path

from schemas.columns import frame
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.options import PlanOptions
from schemas.other_days import WAS_OUT
from schemas.outputs import EXCEPTIONS
from schemas.plan import Commitments, Plan, Version
from schemas.settings import Settings
from schemas.site import Site
from tasks.actuals import refuse_if_contradicted
from tasks.changed_inputs import changed_inputs
from tasks.failures import failure_cause
from tasks.publish import copies, folders
from tasks.publish.held_goods import sends_held_goods, with_holds_enforced
from tasks.publish.presentation import with_presentation
from tasks.publish.staging import Draw, write_folder
from tasks.publish.stale_plans import ignored_leftovers, mark_stale_plans
from tasks.store import (
    Catalogue,
    Damaged,
    Key,
    StorageFailed,
    commit_version,
    ever_published,
    update_history,
    utc_stamp,
    writer_lock,
)


class Overtaken(InputRefused):
    """Another person or the night has published since the version that this change was meant for."""


@dataclass(frozen=True)
class Published:
    """A version that is in force or saved as a draft, and where its files are."""

    version: Version
    folder: Path
    """plans/DATE, or the folder beside it where that could not be swapped."""
    is_new: bool
    warnings: list[Phrase]
    stale_warning: Phrase | None = None
    """The one of `warnings` that tells of stale plans, if there is one."""


def publish(site: Site, day: Day, plan: Plan, options: PlanOptions, *, draw: Draw | None = None) -> Published:
    """Publish the next version, unless the current one was planned from the same inputs."""
    with _writing(site, day.date) as catalogue:
        if same := _confirm_current(catalogue, day, options, plan.commitments, draw):
            return same
        return _commit(catalogue, Version(next_number(catalogue, day.date), day, plan, options), draw)


def publish_chosen(site: Site, version: Version, *, draw: Draw | None = None) -> Published:
    """Publish a draft or an earlier version as it is, under the next number."""
    with _writing(site, version.day.date) as catalogue:
        # A draft's sentences are in the language that the site had when it was made.
        version = with_presentation(version, version.day.settings)
        return _commit(catalogue, replace(version, number=next_number(catalogue, version.day.date)), draw)


def keep(site: Site, current: Version, settings: Settings, *, draw: Draw | None = None) -> Published:
    """Leave the current version in force, with its folder and the history put right."""
    with _writing(site, current.day.date) as catalogue:
        with_holds_enforced(catalogue, current)
        return _keep(catalogue, with_presentation(current, settings), draw)


def refuse_if_overtaken(site: Site, date: dt.date, seen_version: int | None) -> None:
    """Refuse unless the current version is the one that a person saw: 0 for no plan, None for no check."""
    if seen_version is None:
        return
    key = Catalogue(site).find(date)
    if (number := key.number if key else 0) != seen_version:
        raise Overtaken(
            Phrase(
                "Version {number} of {date} has been published in the meantime, so nothing was changed. "
                "Look at it, and try again if you still mean to replace it.",
                number=str(number),
                date=date,
            )
        )


def next_number(catalogue: Catalogue, date: dt.date) -> int:
    """Give the number of a date's next version."""
    # Traces count too, so that a number people have seen is not used again if the history is lost.
    known = catalogue.keys | ever_published(catalogue.site, date)
    return max((key.number for key in known if key.date == date), default=0) + 1


def unchanged(
    site: Site, day: Day, options: PlanOptions, commitments: Commitments | None, *, draw: Draw | None = None
) -> Published | None:
    """Keep the current version, as `keep` does, if it was planned from these inputs."""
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
                Phrase(
                    "The plan of {date} could not be published: {cause}. Check the disk's free space and the "
                    "site's permissions, then run again. {folder} is as it was.",
                    date=date,
                    cause=failure_cause(error),
                    folder=site.plan(date),
                )
            ) from error


def _commit(catalogue: Catalogue, version: Version, draw: Draw | None) -> Published:
    version = with_holds_enforced(catalogue, version)
    site, date, published_utc = catalogue.site, version.day.date, utc_stamp()
    if actuals := catalogue.load_actuals(date):
        refuse_if_contradicted(actuals, version)
    with folders.scratch_folder(site, date) as scratch:
        warnings = write_folder(scratch, catalogue, version, published_utc, draw)
        key = commit_version(catalogue, version, published_utc)
        folder, blocked = folders.install(site, key, scratch)
    warnings += blocked + folders.remove_old_folders(site, date, folder)
    return _finish(catalogue, Published(version, folder, True, warnings), draw)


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
    is_same = (
        replace(current.options, skip_bad_rows=options.skip_bad_rows) == options  # It shows in the tables.
        and current.plan.commitments == commitments
        and not changed_inputs(current.day, day)
        # Another release matches holds in another way, and notes other things.
        and not sends_held_goods(catalogue, current)
        and (
            catalogue.header(key)["product_version"] != metadata.version("crossdock")
            or _same_remarks(current.day, day)
        )
    )
    return (
        _keep(catalogue, replace(with_presentation(current, day.settings), day=day), draw)
        if is_same
        else None
    )


def _same_remarks(stored: Day, day: Day) -> bool:
    """Did reading the files give the same remarks, in whatever language? Formats 1 and 2 have no phrases."""
    old, new = (
        frame(EXCEPTIONS, remarks[remarks["cause"] != WAS_OUT]).reset_index(drop=True)
        for remarks in (stored.remarks, day.remarks)
    )
    ignored = ["message"] if (old["message_phrase"] != "").any() else ["message", "message_phrase"]
    return old.drop(columns=ignored).equals(new.drop(columns=ignored))


def _keep(catalogue: Catalogue, current: Version, draw: Draw | None) -> Published:
    day = current.day
    folder, warnings = copies.restore_folder(catalogue, Key(day.date, current.number), day.settings, draw)
    return _finish(catalogue, Published(current, folder, False, warnings), draw)


def _finish(catalogue: Catalogue, published: Published, draw: Draw | None) -> Published:
    """Do what this run and any interrupted one have left, and mark the plans that this one outdates."""
    day = published.version.day
    others = folders.unfinished_dates(catalogue.site) - {day.date}
    warnings = [*published.warnings, *copies.restore_dates(catalogue, others, day.settings, draw)]
    warnings += update_history(catalogue)
    if stale := mark_stale_plans(catalogue, day.date, day.settings.dock.language):
        warnings.append(stale)
    if day.settings.dock.carry_over:
        warnings += ignored_leftovers(catalogue, day.date)
    return replace(published, warnings=warnings, stale_warning=stale)

"""Repairing a site: put right all that can be, and name all that cannot."""

import datetime as dt
from collections.abc import Callable

from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Joined, Phrase
from schemas.settings import Settings
from schemas.site import Site
from tasks.publish.copies import restore_dates
from tasks.publish.folders import unfinished_dates
from tasks.publish.staging import Draw
from tasks.store import (
    Catalogue,
    StorageFailed,
    ever_published,
    folder_fault,
    folder_is_newer,
    repair_history,
    writer_lock,
)


def repair_site(
    site: Site,
    dates: set[dt.date],
    settings: Settings,
    draw: Draw | None,
    say: Callable[[Phrase], object] = lambda done: None,
) -> list[Phrase]:
    """Restore the history, and the folders of these dates or else of all. Returns warnings; a loss raises."""
    if not (site.history_file.exists() or ever_published(site) or Catalogue(site).keys):
        raise CrossdockError(
            Phrase("{site} has no plans yet, so there is nothing to repair.", site=site.root)
        )
    with writer_lock(site):
        known = ever_published(site) | Catalogue(site).keys
        if unplanned := sorted(dates - {key.date for key in known}):
            raise InputRefused(
                Phrase("There is no plan for {date} to restore. Nothing was changed.", date=unplanned[0])
            )
        try:
            warnings, faults = repair_history(site, known)
        except StorageFailed:
            _restore_folders(Catalogue(site), dates, settings, draw, say)
            raise
        folder_warnings, folder_faults = _restore_folders(Catalogue(site), dates, settings, draw, say)
    warnings, faults = warnings + folder_warnings, folder_faults + faults
    if faults:
        raise CrossdockError(Joined("\n", [*warnings, *faults, Phrase("Everything else is restored.")]))
    return warnings


def restore_day(site: Site, date: dt.date, settings: Settings, draw: Draw | None) -> list[Phrase]:
    """Put one date's folder right. Returns warnings."""
    with writer_lock(site):
        return restore_dates(Catalogue(site), {date}, settings, draw)


def _restore_folders(
    catalogue: Catalogue,
    dates: set[dt.date],
    settings: Settings,
    draw: Draw | None,
    say: Callable[[Phrase], object],
) -> tuple[list[Phrase], list[Phrase]]:
    """Restore each folder, and tell of those that were damaged. Returns warnings, and what is still wrong."""
    site = catalogue.site
    current = {key.date: key for key in catalogue.current()}
    warnings, faults = [], []
    for date in sorted((dates or current.keys()) | unfinished_dates(site)):
        key = current.get(date)
        was_damaged = key and folder_fault(catalogue, key)
        warnings += restore_dates(catalogue, {date}, settings, draw)
        if not (key and was_damaged) or folder_is_newer(site, key):
            continue
        if fault := folder_fault(catalogue, key):
            faults.append(fault)
        else:
            say(Phrase("Restored the folder of {version}.", version=key.phrase))
    return warnings, faults

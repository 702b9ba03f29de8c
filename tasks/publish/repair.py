"""`crossdock history repair`: put right all that can be, and name all that cannot."""

import datetime as dt
from collections.abc import Callable

from schemas.errors import CrossdockError, InputRefused
from schemas.settings import Settings
from schemas.site import Site
from tasks.publish.copies import finish_dates
from tasks.publish.staging import Draw
from tasks.store import Catalogue, Key, folders, journal, losses, sync
from tasks.store.errors import StorageFailed
from tasks.store.locks import writer_lock
from tasks.store.standing import folder_fault


def repair_site(
    site: Site,
    dates: set[dt.date],
    settings: Settings,
    draw: Draw | None,
    say: Callable[[str], object] = lambda done: None,
) -> list[str]:
    """Restore the history, and the folders of these dates or else of all. Returns warnings; a loss raises."""
    if not (site.history_file.exists() or journal.filed(site) or losses.ever_published(site)):
        raise CrossdockError(f"{site.root} has no plans yet, so there is nothing to repair.")
    with writer_lock(site):
        traced = losses.ever_published(site) | Catalogue(site).keys
        if unplanned := sorted(dates - {key.date for key in traced}):
            raise InputRefused(f"There is no plan for {unplanned[0]} to restore. Nothing was changed.")
        try:
            warnings = sync.catch_up(site, thorough=True)
        except StorageFailed:
            _restore_folders(Catalogue(site), dates, settings, draw, say)
            raise
        known_before = journal.written_off(site)
        lost = losses.lost(traced, Catalogue(site).keys - journal.unsound_keys(site))
        for key in lost:
            losses.write_off(site, key)
        catalogue = Catalogue(site)
        noted, faults = _restore_folders(catalogue, dates, settings, draw, say)
    warnings += noted
    for key in lost:
        # A loss fails the repair until it has been both told and made good.
        is_settled = key in known_before and losses.is_replaced(key, catalogue.keys)
        (warnings if is_settled else faults).append(_loss(catalogue, key))
    if unarchived := sorted(catalogue.keys - (catalogue.archived or set())):
        faults.append(f"{site.history_file} still lacks {', '.join(map(str, unarchived))}.")
    if faults:
        raise CrossdockError("\n".join([*warnings, *faults, "Everything else is restored."]))
    return warnings


def restore_day(site: Site, date: dt.date, settings: Settings, draw: Draw | None) -> list[str]:
    """Put one date's folder right. Returns warnings."""
    with writer_lock(site):
        return finish_dates(Catalogue(site), {date}, settings, draw)


def _restore_folders(
    catalogue: Catalogue,
    dates: set[dt.date],
    settings: Settings,
    draw: Draw | None,
    say: Callable[[str], object],
) -> tuple[list[str], list[str]]:
    """Returns warnings, and what is still wrong."""
    site = catalogue.site
    current = {key.date: key for key in catalogue.current()}
    warnings, faults = [], []
    for date in sorted((dates or current.keys()) | folders.unfinished_dates(site)):
        key = current.get(date)
        was_spoilt = key and folder_fault(catalogue, key)
        warnings += finish_dates(catalogue, {date}, settings, draw)
        if not (key and was_spoilt) or losses.shows_later(site, key):
            continue
        if fault := folder_fault(catalogue, key):
            faults.append(f"{fault}.")
        else:
            say(f"Restored the folder of {key}.")
    return warnings, faults


def _loss(catalogue: Catalogue, key: Key) -> str:
    words = f"Lost: {key} is in neither the journal nor the database, and a recall cannot trace it."
    if picks := losses.picks_file(catalogue.site, key):
        words += f" Its files are kept in {picks.parent}."
    if not losses.is_replaced(key, catalogue.keys):
        words += f" Unpack a backup that has it and repair again, or run `crossdock plan {key.date}`."
    return words

"""Bringing plan folders into line with the journal. Hold the writer lock."""

import datetime as dt
from pathlib import Path

from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.settings import Settings
from tasks.failures import failure_cause
from tasks.publish import folders
from tasks.publish.presentation import has_untranslatable_sentences, with_presentation
from tasks.publish.staging import Draw, presentation_digest, write_folder
from tasks.store import Catalogue, Key, folder_is_newer, read_manifest


def restore_folder(
    catalogue: Catalogue, key: Key, settings: Settings, draw: Draw | None
) -> tuple[Path, list[Phrase]]:
    """Rewrite a version's folder unless it is whole and drawn as the settings ask. Returns where it is."""
    site, published_utc = catalogue.site, catalogue.header(key)["published_utc"]
    home, warnings = site.plan(key.date), []
    found = read_manifest(home)
    if not (
        found
        and (found.version, found.published_utc) == (key.number, published_utc)
        and (draw is None or found.drawn_with == presentation_digest(settings))
        and found.is_whole(home)
    ):
        stored = catalogue.load(key)
        with folders.scratch_folder(site, key.date) as scratch:
            warnings = write_folder(
                scratch, catalogue, with_presentation(stored, settings), published_utc, draw
            )
            home, blocked = folders.install(site, key, scratch)
        warnings += blocked
        if stored.day.settings.dock.language != settings.dock.language and has_untranslatable_sentences(
            stored
        ):
            warnings.append(
                Phrase(
                    "An earlier release of crossdock made {version}, so some of its messages stay in the "
                    "language that it was planned in. The plan is unchanged.",
                    version=key.phrase,
                )
            )
    return home, warnings + folders.remove_old_folders(site, key.date, home)


def restore_dates(
    catalogue: Catalogue, dates: set[dt.date], settings: Settings, draw: Draw | None
) -> list[Phrase]:
    """Restore the folders of these dates. Trouble with one is a warning, and stops nothing else."""
    site, warnings = catalogue.site, []
    for date in sorted(dates):
        try:
            key = catalogue.find(date)
            if key and not folder_is_newer(site, key):
                warnings += restore_folder(catalogue, key, settings, draw)[1]
            else:
                warnings += folders.remove_old_folders(site, date, site.plan(date))
        except (CrossdockError, OSError) as error:
            warnings.append(
                Phrase(
                    "{folder} is out of date, and could not be put right: {cause}",
                    folder=site.plan(date),
                    cause=failure_cause(error),
                )
            )
    return warnings

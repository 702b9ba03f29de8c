"""Bringing plan folders and the database into line with the journal. Hold the writer lock."""

import datetime as dt
from pathlib import Path

from schemas.errors import CrossdockError
from schemas.settings import Settings
from tasks.publish.staging import Draw, report_digest, stage, with_presentation
from tasks.store import Catalogue, Key, folders, losses, manifest, sync


def restore_folder(
    catalogue: Catalogue, key: Key, settings: Settings, draw: Draw | None
) -> tuple[Path, list[str]]:
    """See that a version is whole in its date's folder, or alongside. Returns where it is."""
    site, published_utc = catalogue.site, catalogue.header(key)["published_utc"]
    home, warnings = site.plan(key.date), []
    found = manifest.read(home)
    if not (
        found
        and (found.version, found.published_utc) == (key.number, published_utc)
        and (draw is None or found.drawn_with == report_digest(settings))
        and found.is_whole(home)
    ):
        version = with_presentation(catalogue.load(key), settings)
        with folders.drafting(site, key.date) as draft:
            warnings = stage(draft, catalogue, version, published_utc, draw)
            home, blocked = folders.install(site, key, draft)
        warnings += blocked
    return home, warnings + folders.clear_away(site, key.date, home)


def finish_dates(
    catalogue: Catalogue, dates: set[dt.date], settings: Settings, draw: Draw | None
) -> list[str]:
    """Restore the folders of these dates. Trouble with one is a warning, and stops nothing else."""
    warnings = []
    for date in sorted(dates):
        try:
            key = catalogue.find(date)
            if key and not losses.shows_later(catalogue.site, key):
                warnings += restore_folder(catalogue, key, settings, draw)[1]
            else:
                warnings += folders.clear_away(catalogue.site, date, catalogue.site.plan(date))
        except (CrossdockError, OSError) as error:
            warnings.append(
                f"{catalogue.site.plan(date)} is out of date, and could not be put right: {error}"
            )
    return warnings


def update_history(catalogue: Catalogue) -> list[str]:
    """Let the database catch up if it can. The plan is already safe, so a failure is a warning."""
    try:
        return sync.catch_up(catalogue.site) if sync.is_behind(catalogue) else []
    except (CrossdockError, OSError) as error:
        return [f"The history was not updated. {error} Nothing is lost: it catches up on a later run."]

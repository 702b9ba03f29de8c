"""Writing all the files of a version into a folder that nobody sees yet."""

import datetime as dt
import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.plan import Plan, Version
from schemas.settings import Settings
from schemas.told import Told
from tasks.explain import changes
from tasks.failures import failure_cause
from tasks.publish.plan_files import write_plan_files
from tasks.publish.presentation import in_language
from tasks.store import Catalogue, Key, costs_of, told_before, write_manifest

Recent = Sequence[tuple[dt.date, dict[str, float]]]
Draw = Callable[[Path, Version, pd.DataFrame | None, Recent, Plan | None, Told], list[Phrase]]

RECENT_DAYS = 13


class Comparisons(NamedTuple):
    """What a version's papers compare it with: the version before, and the costs of recent days."""

    changes: pd.DataFrame | None = None
    recent: Recent = ()
    previous: Plan | None = None


def comparisons(catalogue: Catalogue, version: Version) -> Comparisons:
    """Load what a version is compared with, and list its changes."""
    recent, dock = _recent(catalogue, version.day.date), version.day.settings.dock
    if (key := catalogue.find(version.day.date, version.number - 1)) is None:
        return Comparisons(recent=recent)
    previous = catalogue.load_plan(key)
    changed = changes(
        previous, version.plan, dock.language, currency=dock.currency, is_draft=bool(version.draft)
    )
    return Comparisons(changed, recent, previous)


def write_folder(
    folder: Path, catalogue: Catalogue, version: Version, published_utc: str, draw: Draw | None
) -> list[Phrase]:
    """Write a version's files, papers and manifest. Only the files must succeed: other failures warn."""
    against, warnings = Comparisons(), []
    try:
        against = comparisons(catalogue, version)
    except Exception as error:
        warnings.append(
            Phrase(
                "What changed since the last version could not be listed: {cause}", cause=failure_cause(error)
            )
        )
    write_plan_files(folder, version, against.changes)
    told = told_before(catalogue, Key(version.day.date, version.number))
    failures = _draw(draw, folder, version, against, told) if draw else []
    drawn_with = presentation_digest(version.day.settings) if draw and not failures else None
    write_manifest(folder, version.number, published_utc, drawn_with)
    return warnings + failures


def presentation_digest(settings: Settings) -> str:
    """Hash the settings that change how papers look, to tell when they must be drawn again."""
    return hashlib.sha256(f"{settings.dock.language}{settings.report.model_dump_json()}".encode()).hexdigest()


def _recent(catalogue: Catalogue, date: dt.date) -> Recent:
    earlier = [key for key in catalogue.current() if key.date < date]
    recent = []
    for key in earlier[-RECENT_DAYS:]:
        with suppress(CrossdockError):
            recent.append((key.date, costs_of(catalogue.header(key))))
    return recent


def _draw(draw: Draw, folder: Path, version: Version, against: Comparisons, told: Told) -> list[Phrase]:
    plan_files = set(folder.iterdir())
    try:
        return draw(
            folder, in_language(version, version.day.settings.dock.language, at_desk=True), *against, told
        )
    except Exception as error:
        for unfinished in set(folder.iterdir()) - plan_files:
            unfinished.unlink()
        return [
            Phrase(
                "The report could not be drawn ({cause}). The plan's CSV files are whole.",
                cause=failure_cause(error),
            )
        ]

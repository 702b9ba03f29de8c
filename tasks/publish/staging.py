"""Writing all the files of a version into a folder that nobody sees yet."""

import datetime as dt
import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from schemas.errors import CrossdockError
from schemas.plan import Plan, Version
from schemas.settings import Settings
from tasks.explain import changes
from tasks.publish.plan_files import write_plan_files
from tasks.store import Catalogue, manifest
from tasks.store.codec import decode_plan
from tasks.store.record import costs_of

Recent = Sequence[tuple[dt.date, dict[str, float]]]
Draw = Callable[[Path, Version, pd.DataFrame | None, Recent, Plan | None], list[str]]

RECENT_DAYS = 13


class Backdrop(NamedTuple):
    """What a version's papers show it against."""

    changes: pd.DataFrame | None = None
    recent: Recent = ()
    previous: Plan | None = None


def backdrop(catalogue: Catalogue, version: Version) -> Backdrop:
    recent, dock = _recent(catalogue, version.day.date), version.day.settings.dock
    if (key := catalogue.find(version.day.date, version.number - 1)) is None:
        return Backdrop(recent=recent)
    previous = decode_plan(catalogue.record(key, travel=False))
    changed = changes(
        previous, version.plan, dock.language, currency=dock.currency, is_draft=bool(version.draft)
    )
    return Backdrop(changed, recent, previous)


def stage(
    folder: Path, catalogue: Catalogue, version: Version, published_utc: str, draw: Draw | None
) -> list[str]:
    """Fill and seal the folder. Only the plan's own files must succeed: other failures are warnings."""
    against, warnings = Backdrop(), []
    try:
        against = backdrop(catalogue, version)
    except Exception as error:
        warnings.append(f"What changed since the last version could not be listed: {error}")
    write_plan_files(folder, version, against.changes)
    failures = _draw(draw, folder, version, against) if draw else []
    drawn_with = report_digest(version.day.settings) if draw and not failures else None
    manifest.seal(folder, version.number, published_utc, drawn_with)
    return warnings + failures


def with_presentation(version: Version, settings: Settings) -> Version:
    """Give a stored version the site's present `[report]` settings, which are never stored."""
    settings = version.day.settings.model_copy(update={"report": settings.report})
    return replace(version, day=replace(version.day, settings=settings))


def report_digest(settings: Settings) -> str:
    return hashlib.sha256(settings.report.model_dump_json().encode()).hexdigest()


def _recent(catalogue: Catalogue, date: dt.date) -> Recent:
    earlier = [key for key in catalogue.current() if key.date < date]
    recent = []
    for key in earlier[-RECENT_DAYS:]:
        with suppress(CrossdockError):
            recent.append((key.date, costs_of(catalogue.header(key))))
    return recent


def _draw(draw: Draw, folder: Path, version: Version, against: Backdrop) -> list[str]:
    plan_files = set(folder.iterdir())
    try:
        return draw(folder, version, *against)
    except Exception as error:
        for unfinished in set(folder.iterdir()) - plan_files:
            unfinished.unlink()
        return [f"The report could not be drawn ({error}). The plan's CSV files are whole."]

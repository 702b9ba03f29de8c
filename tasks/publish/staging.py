"""Writing all the files of a version into a draft folder."""

import datetime as dt
import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pandas as pd

from schemas.errors import CrossdockError
from schemas.plan import Version
from schemas.settings import Report
from tasks.explain import changes
from tasks.publish.plan_files import write_plan_files
from tasks.store import manifest
from tasks.store.codec import decode_plan
from tasks.store.record import costs_of
from tasks.store.versions import Catalogue

Recent = list[tuple[dt.date, dict[str, float]]]
Draw = Callable[[Path, Version, pd.DataFrame | None, Recent], list[str]]

RECENT_DAYS = 13


def stage(
    draft: Path, catalogue: Catalogue, version: Version, published_utc: str, draw: Draw | None
) -> list[str]:
    """Fill and seal the draft. Only the plan's own files must succeed: other failures are warnings."""
    changed, warnings = None, []
    try:
        changed = _changes(catalogue, version)
    except Exception as error:
        warnings.append(f"What changed since the last version could not be listed: {error}")
    write_plan_files(draft, version, changed)
    failures = _draw(draw, draft, version, changed, _recent(catalogue, version.day.date)) if draw else []
    drawn_with = report_digest(version.day.settings.report) if draw and not failures else None
    manifest.seal(draft, version.number, published_utc, drawn_with)
    return warnings + failures


def report_digest(settings: Report) -> str:
    return hashlib.sha256(settings.model_dump_json().encode()).hexdigest()


def _changes(catalogue: Catalogue, version: Version) -> pd.DataFrame | None:
    previous = catalogue.find(version.day.date, version.number - 1)
    if previous is None:
        return None
    return changes(
        decode_plan(catalogue.record(previous, travel=False)),
        version.plan,
        version.day.settings.dock.language,
    )


def _recent(catalogue: Catalogue, date: dt.date) -> Recent:
    earlier = [key for key in catalogue.current() if key.date < date]
    recent = []
    for key in earlier[-RECENT_DAYS:]:
        with suppress(CrossdockError):
            recent.append((key.date, costs_of(catalogue.header(key))))
    return recent


def _draw(
    draw: Draw, draft: Path, version: Version, changed: pd.DataFrame | None, recent: Recent
) -> list[str]:
    plan_files = set(draft.iterdir())
    try:
        return draw(draft, version, changed, recent)
    except Exception as error:
        for unfinished in set(draft.iterdir()) - plan_files:
            unfinished.unlink()
        return [f"The report could not be drawn ({error}). The plan's CSV files are whole."]

"""Published versions, as the pages need them."""

import datetime as dt
import tempfile
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from crossdock.desk.context import templates
from flows.night.plan import dock_minutes, is_past, is_under_way
from schemas.clock import LAST_MINUTE
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.plan import Version
from schemas.settings import Settings
from tasks.clock import Clock
from tasks.publish import comparisons, in_language, presentation_digest, with_presentation, write_folder
from tasks.report import draw, plan_values
from tasks.settings import load_settings
from tasks.store import Catalogue, Key

VERSIONS_KEPT = 6
REDRAWN_KEPT = 2


@dataclass(frozen=True)
class _Stored:
    key: Key
    header: str
    catalogue: Catalogue = field(compare=False)


def version_of(catalogue: Catalogue, date: dt.date, number: int | None = None) -> Version:
    """Load that version, or else the current one. A version never changes, so the last few stay loaded."""
    key = catalogue.find(date, number)
    if key is None:
        raise InputRefused(Phrase("There is no such plan. Choose a day in the calendar, and plan it first."))
    return _load(_stored(catalogue, key))


def report_of(catalogue: Catalogue, version: Version, language: str, trouble: str = "") -> str:
    """Draw the report's sections as HTML. The last few are kept, since a large day takes a second.

    `trouble` is said in place of "Ready to load".
    """
    return _draw(
        _stored(catalogue, Key(version.day.date, version.number)),
        language,
        trouble,
        catalogue.is_closed(version.day.date),
        frozenset(catalogue.keys),
    )


def redrawn_files(catalogue: Catalogue, key: Key, settings: Settings) -> dict[str, bytes]:
    """Draw a version's files, by name, in the site's present language. Its folder is left as it is."""
    return _redraw(_stored(catalogue, key), presentation_digest(settings))


def is_on_the_road(catalogue: Catalogue, date: dt.date) -> bool:
    """Might a plain plan move goods that are loaded or gone? A day that is over may be planned afresh."""
    if not catalogue.find(date):
        return False
    version = version_of(catalogue, date)
    return is_under_way(version, Clock()) and not is_past(version, Clock())


def time_of_replan(version: Version) -> int | None:
    """Give the time that a re-plan made now would have: 00:00 before the day begins, None once it is over."""
    clock, fixed = dock_minutes(version.day, Clock()), version.plan.commitments
    return max(0, clock, fixed.now if fixed else 0) if clock <= LAST_MINUTE * 3 // 4 else None


def _stored(catalogue: Catalogue, key: Key) -> _Stored:
    """Make a version's cache key. The header tells it from one with the same number in a backup."""
    return _Stored(key, f"{catalogue.site.root} {catalogue.header(key)}", catalogue)


@lru_cache(VERSIONS_KEPT)
def _draw(
    stored: _Stored, language: str, trouble: str, is_closed: bool, _compared_with: frozenset[Key]
) -> str:
    version = in_language(_load(stored), language, at_desk=True)
    values = plan_values(version, *comparisons(stored.catalogue, version))
    parts = map(templates(language).get_template, ("report/contents.html", "report/sections.html"))
    return "".join(part.render(values, trouble=trouble, is_closed=is_closed) for part in parts)


@lru_cache(REDRAWN_KEPT)
def _redraw(stored: _Stored, _presentation: str) -> dict[str, bytes]:
    catalogue = stored.catalogue
    version = with_presentation(_load(stored), load_settings(catalogue.site))
    with tempfile.TemporaryDirectory(prefix="crossdock-") as folder:
        write_folder(Path(folder), catalogue, version, catalogue.header(stored.key)["published_utc"], draw)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@lru_cache(VERSIONS_KEPT)
def _load(stored: _Stored) -> Version:
    return stored.catalogue.load(stored.key)

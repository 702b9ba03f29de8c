"""Plans that were built on an earlier day's plan which has since changed."""

import datetime as dt
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.settings import Settings
from tasks.other_days import EarlierPlans, follows_earlier_days, is_outdated, plans_in_reach
from tasks.store import STALE_MARK, Catalogue, Key, manifest
from tasks.store.codec import decode_day


def stale_plans(catalogue: Catalogue, date: dt.date) -> list[str]:
    """Mark the folders of the plans that this date's outdates, and no others. Hold the writer lock."""
    stale = []
    with suppress(CrossdockError):
        for key, language, since in _standings(catalogue, date):
            stale += [key.date] if since else []
            with suppress(OSError):  # The warning still tells of it.
                if since:
                    words = _mark_words(since, key.date).render(language)
                    _mark(catalogue, key).write_text(f"{words}\n", "utf-8-sig")
                else:
                    _mark(catalogue, key).unlink(missing_ok=True)
    if not stale:
        return []
    first, last = stale[0], stale[-1]
    knock_on = f", and so are the plans that drew on it, up to {last}" if last != first else ""
    return [
        f"The plan of {first} is stale{knock_on}: it was built on an earlier day's plan that has since "
        f"changed. Plan again with `crossdock backfill {first} {last}`."
    ]


def _standings(catalogue: Catalogue, date: dt.date) -> Iterator[tuple[Key, str, dt.date | None]]:
    """This date's plan and those that it can reach: each with its language, and since when it is stale."""
    earlier, since = EarlierPlans(catalogue), None
    keys = [key for key in catalogue.current() if key.date >= date]
    for distance, key in enumerate(keys):
        header, is_marked = catalogue.header(key), _mark(catalogue, key).exists()
        settings = Settings.model_validate(json.loads(header["settings"]))
        if not (since and follows_earlier_days(settings)):
            if distance > plans_in_reach(settings) and not is_marked:
                return
            # One published since was checked then.
            is_checked = (
                header["published_utc"] > catalogue.header(keys[0])["published_utc"] and not is_marked
            )
            since = key.date if not is_checked and _took_other_figures(catalogue, key, earlier) else None
        yield key, settings.dock.language, since


def _took_other_figures(catalogue: Catalogue, key: Key, earlier: EarlierPlans) -> bool:
    return catalogue.is_outdated(key) or is_outdated(decode_day(catalogue.record(key, travel=False)), earlier)


def _mark(catalogue: Catalogue, key: Key) -> Path:
    return catalogue.site.plan(key.date) / STALE_MARK


def _mark_words(first: dt.date, date: dt.date) -> Phrase:
    return Phrase(
        "This plan is stale: it was built on an earlier day's plan that has since changed. If its trucks "
        "have not left, plan again with `crossdock backfill {first} {last}`.",
        first=first,
        last=date,
    )


def ignored_leftovers(catalogue: Catalogue, date: dt.date) -> list[str]:
    """Leftovers are carried from the stored plan. Say so if the file that people see may differ from it."""
    files = catalogue.site.plans.glob("????-??-??/leftover.csv")
    file = max((path for path in files if path.parent.name < date.isoformat()), default=None)
    source = catalogue.before(date)
    source_name = source.date.isoformat() if source else ""
    if file is None or file.parent.name < source_name:
        return []
    if file.parent.name > source_name:
        return [
            f"{file} belongs to no plan in the history, so it was not carried over. If the goods are at the "
            f"dock, copy it into {catalogue.site.inbox(date)} as arrivals-leftover.csv and plan again."
        ]
    if (published := manifest.read(file.parent)) and not published.vouches_for(file):
        return [
            f"{file} has been edited, but the leftovers were carried over as planned. To correct a pallet, "
            "list it in today's arrivals with the quantity that is really there, and plan again."
        ]
    return []

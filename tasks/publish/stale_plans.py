"""Plans that were built on an earlier day's plan which has since changed."""

import datetime as dt
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from schemas.errors import CrossdockError
from schemas.i18n import Advice, Joined, Phrase
from schemas.settings import Settings
from tasks.other_days import EarlierPlans, follows_earlier_days, is_outdated, plans_in_reach
from tasks.store import STALE_MARK, Catalogue, Key, read_manifest


def mark_stale_plans(catalogue: Catalogue, date: dt.date, language: str) -> Phrase | None:
    """Mark the folders of the plans that this date's outdates, and no others. Hold the writer lock.

    Returns a warning if any is stale.
    """
    stale = []
    with suppress(CrossdockError):
        for key, since in _stale_since(catalogue, date):
            stale += [key.date] if since else []
            with suppress(OSError):  # The warning still tells of it.
                if since:
                    words = _mark_words(since, key.date).render(language)
                    _mark(catalogue, key).write_text(f"{words}\n", "utf-8-sig")
                else:
                    _mark(catalogue, key).unlink(missing_ok=True)
    return stale_warning(stale[0], stale[-1]) if stale else None


def stale_dates(catalogue: Catalogue, date: dt.date) -> list[dt.date]:
    """List in order the dates to plan again so that this one's plan is not stale. Empty if it is not."""
    dates: list[dt.date] = []
    key = catalogue.find(date)
    while key and (_mark(catalogue, key).exists() or catalogue.is_outdated(key)):
        dates.insert(0, key.date)
        key = catalogue.before(key.date)
    return dates


def stale_warning(first: dt.date, last: dt.date) -> Phrase:
    """Say that the plans of a range of dates are stale, and what to do."""
    if first == last:
        news = Phrase(
            "The plan of {first} is stale: it was built on an earlier day's plan that has since changed.",
            first=first,
        )
        at_desk = Phrase("Press “Plan again” on that day's plan.")
    else:
        news = Phrase(
            "The plan of {first} is stale, and so are the plans that drew on it, up to {last}: it was built "
            "on an earlier day's plan that has since changed.",
            first=first,
            last=last,
        )
        at_desk = Phrase(
            "Press “Plan again” on the plan of {last}, which plans them all in order.", last=last
        )
    remedy = Advice(
        terminal=Phrase("Plan again with `crossdock backfill {first} {last}`.", first=first, last=last),
        desk=at_desk,
    )
    return Joined(" ", [news, remedy])


def _stale_since(catalogue: Catalogue, date: dt.date) -> Iterator[tuple[Key, dt.date | None]]:
    """Yield this date's plan and those that it can affect, each with the date since which it is stale."""
    earlier, since = EarlierPlans(catalogue), None
    keys = [key for key in catalogue.current() if key.date >= date]
    for distance, key in enumerate(keys):
        header, is_marked = catalogue.header(key), _mark(catalogue, key).exists()
        settings = Settings.model_validate(json.loads(header["settings"]))
        if not (since and follows_earlier_days(settings)):
            if distance > plans_in_reach(settings) and not is_marked:
                return
            # One published since was checked then.
            is_checked = header["published_utc"] > _last_change(catalogue, keys[0]) and not is_marked
            since = key.date if not is_checked and _took_other_figures(catalogue, key, earlier) else None
        yield key, since


def _last_change(catalogue: Catalogue, key: Key) -> str:
    recorded = catalogue.actuals_header(key.date)
    return str(max(catalogue.header(key)["published_utc"], recorded["recorded_utc"] if recorded else ""))


def _took_other_figures(catalogue: Catalogue, key: Key, earlier: EarlierPlans) -> bool:
    return catalogue.is_outdated(key) or is_outdated(catalogue.load_day(key, travel=False), earlier)


def _mark(catalogue: Catalogue, key: Key) -> Path:
    return catalogue.site.plan(key.date) / STALE_MARK


def _mark_words(first: dt.date, date: dt.date) -> Phrase:
    return Advice(
        terminal=Phrase(
            "This plan is stale: it was built on an earlier day's plan that has since changed. If its trucks "
            "have not left, plan again with `crossdock backfill {first} {last}`.",
            first=first,
            last=date,
        ),
        desk=stale_warning(first, date),
    )


def ignored_leftovers(catalogue: Catalogue, date: dt.date) -> list[Phrase]:
    """Warn if the last leftover.csv differs from the stored plan, from which leftovers are carried."""
    files = catalogue.site.plans.glob("????-??-??/leftover.csv")
    file = max((path for path in files if path.parent.name < date.isoformat()), default=None)
    source = catalogue.before(date)
    source_name = source.date.isoformat() if source else ""
    if file is None or file.parent.name < source_name:
        return []
    if file.parent.name > source_name:
        return [
            Phrase(
                "{file} belongs to no plan in the history, so it was not carried over. If the goods are at "
                "the dock, copy it into {inbox} as arrivals-leftover.csv and plan again.",
                file=file,
                inbox=catalogue.site.inbox(date),
            )
        ]
    if (manifest := read_manifest(file.parent)) and not manifest.matches(file):
        return [
            Phrase(
                "{file} has been edited, but the leftovers were carried over as planned. To correct a "
                "pallet, list it in today's arrivals with the quantity that is really there, and plan again.",
                file=file,
            )
        ]
    return []

"""Warnings about the chain of plans that carry leftovers from one day to the next."""

import datetime as dt
from contextlib import suppress

from schemas.errors import CrossdockError
from tasks.store import manifest
from tasks.store.versions import Catalogue


def stale_plans(catalogue: Catalogue, date: dt.date) -> list[str]:
    """Flag the later plans that were made without this date's current version."""
    later = [key for key in catalogue.current() if key.date > date]
    with suppress(CrossdockError):
        if later and catalogue.is_outdated(later[0]):
            first, last = later[0].date, later[-1].date
            knock_on = f", and so are the plans that drew on it, up to {last}" if last != first else ""
            return [
                f"The plan of {first} is stale{knock_on}: {date} has been planned since it took over the "
                f"leftovers. Plan again with `crossdock backfill {first} {last}`."
            ]
    return []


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

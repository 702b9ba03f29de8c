"""Where a date's amendments are: with its current version, or waiting for its first plan."""

import datetime as dt
from pathlib import Path

from schemas.amendments import AMENDMENT, Amendment
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.disk import write_atomically
from tasks.store import Catalogue, Damaged


def current_amendments(site: Site, date: dt.date) -> tuple[Amendment, ...]:
    """List the amendments that the date's next plan must follow."""
    catalogue = Catalogue(site)
    if key := catalogue.find(date):
        return catalogue.load_amendments(key)
    return _waiting(site, date)


def keep_for_the_night(site: Site, date: dt.date, amendment: Amendment) -> None:
    """Add an amendment to a date that has no plan yet. Hold the day's lock, so that none is being made."""
    path = _waiting_file(site, date)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(
        path, b"".join(AMENDMENT.dump_json(entry) + b"\n" for entry in (*_waiting(site, date), amendment))
    )


def _waiting(site: Site, date: dt.date) -> tuple[Amendment, ...]:
    path = _waiting_file(site, date)
    try:
        return tuple(map(AMENDMENT.validate_json, path.read_bytes().splitlines()))
    except (FileNotFoundError, NotADirectoryError):
        return ()
    except ValueError as error:
        raise Damaged(
            Phrase(
                "{file} is damaged. It holds what was phoned in for {date}. Delete it, and enter those "
                "changes again.",
                file=path,
                date=date,
            )
        ) from error


def _waiting_file(site: Site, date: dt.date) -> Path:
    return site.journal / "waiting" / f"{date}.jsonl"

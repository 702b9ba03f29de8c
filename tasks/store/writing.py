"""Storing a version or a day's actuals in the journal, and a draft as a single file."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from tasks.store import actuals, journal, losses
from tasks.store.record import Key, utc_stamp
from tasks.store.versions import Catalogue

if TYPE_CHECKING:
    from schemas.actuals import Actuals
    from schemas.plan import Version


def commit_version(catalogue: Catalogue, version: Version, published_utc: str) -> Key:
    """Add a version to the journal, which is what publishes it. Hold the writer lock."""
    from tasks.store.codec import encode  # pandas

    site, record = catalogue.site, encode(version, published_utc)
    # If the version before is lost, the folder that is about to be replaced is all that is left of it.
    last = Key(version.day.date, version.number - 1)
    if last not in catalogue.keys and losses.picks_file(site, last):
        losses.mark_lost(site, last)
    journal.write(site, record)
    catalogue.keys.add(record.key)
    return record.key


def commit_actuals(catalogue: Catalogue, happened: Actuals) -> Actuals:
    """Add actuals to the journal as their date's next record, and number them. Hold the writer lock."""
    from tasks.store.codec import encode_actuals

    known = catalogue.actuals_keys | actuals.ever_recorded(catalogue.site)
    number = max((key.number for key in known if key.date == happened.date), default=0) + 1
    numbered = replace(happened, number=number, recorded_utc=utc_stamp())
    key = actuals.ActualsKey(happened.date, number)
    actuals.write(catalogue.site, key, encode_actuals(numbered))
    catalogue.actuals_keys.add(key)
    return numbered


def pack_version(version: Version, **extra_header: object) -> bytes:
    """Make the content of a file that holds a whole version. `read_file_header` gives the extras back."""
    from tasks.store.codec import encode

    record = encode(version, utc_stamp())
    return journal.pack(record.header | extra_header, record.tables)


def read_version_file(path: Path) -> Version:
    """Read a file whose content `pack_version` made."""
    from tasks.store.codec import decode

    return decode(journal.read_file(path))

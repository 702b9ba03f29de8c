"""One version of a plan as it is stored: the same in the journal and in the database."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from schemas.i18n import Phrase

if TYPE_CHECKING:
    import pyarrow as pa

COST_PARTS = ("fixed", "travel", "hours", "early", "late", "under", "over", "change", "leftover", "total")

Header = dict[str, Any]
"""A row of `archive.versions`, as JSON values."""


class Key(NamedTuple):
    """What identifies a version: its date and its number."""

    date: dt.date
    number: int

    @property
    def phrase(self) -> Phrase:
        """Its name, as a value for a sentence."""
        return Phrase("version {number} of {date}", number=str(self.number), date=self.date)

    def __str__(self) -> str:
        return str(self.phrase)


@dataclass(frozen=True)
class Record:
    """A version's header and tables."""

    header: Header
    tables: dict[str, pa.Table]
    """Blank cells are null, and times are minutes."""

    @property
    def key(self) -> Key:
        return Key(dt.date.fromisoformat(self.header["plan_date"]), self.header["version"])


def utc_stamp() -> str:
    """Write the present time as a header's `published_utc`."""
    return f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M:%S}"


def costs_of(header: Header) -> dict[str, float]:
    """Read a version's costs, as `Plan.costs` has them."""
    return {part: header[f"{part}_cost"] for part in COST_PARTS if header.get(f"{part}_cost") is not None}


def carried_from(header: Header) -> Key | None:
    """Name the version whose leftovers this one took over, if any."""
    if header["carried_from_date"] is None:
        return None
    return Key(dt.date.fromisoformat(header["carried_from_date"]), header["carried_from_version"])

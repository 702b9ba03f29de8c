"""One version of a plan as it is stored: the same in the journal and in the database."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pyarrow as pa

COST_PARTS = ("fixed", "travel", "hours", "early", "late", "under", "over", "change", "leftover", "total")

Header = dict[str, Any]
"""A row of `archive.versions`, as JSON values."""


class Key(NamedTuple):
    date: dt.date
    number: int

    def __str__(self) -> str:
        return f"version {self.number} of {self.date}"


@dataclass(frozen=True)
class Record:
    header: Header
    tables: dict[str, pa.Table]
    """Blank cells are null, and times are minutes."""

    @property
    def key(self) -> Key:
        return Key(dt.date.fromisoformat(self.header["plan_date"]), self.header["version"])


def costs_of(header: Header) -> dict[str, float]:
    return {part: header[f"{part}_cost"] for part in COST_PARTS if header.get(f"{part}_cost") is not None}


def carried_from(header: Header) -> Key | None:
    if header["carried_from_date"] is None:
        return None
    return Key(dt.date.fromisoformat(header["carried_from_date"]), header["carried_from_version"])

"""Read and write times of day, held as minutes from 00:00 of the delivery date on the dock's clock."""

import re
import unicodedata

from schemas.errors import BadValue
from schemas.i18n import Phrase

DAY_MINUTES = 24 * 60
LAST_MINUTE = 48 * 60

_MORNING = ("am", "a.m.", "sa", "sáng")
_AFTERNOON = ("pm", "p.m.", "ch", "chiều", "tối")
_CLOCK = re.compile(
    r"(?P<hours>\d{1,2}) ?"
    r"(?:(?P<mark>:|h|g|giờ) ?"
    r"(?:(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d+)?)| ?(?:p|ph|phút|m|h|'))?)?)?"
    rf" ?(?P<half>{'|'.join(map(re.escape, _MORNING + _AFTERNOON))})?"
)


def format_clock(minutes: int) -> str:
    """Write 1530 as 25:30."""
    return f"{minutes // 60:02d}:{minutes % 60:02d}"


def parse_clock(text: str) -> int:
    """Read 06:30, 6h30, 6:30 AM or 25:30 as minutes from 00:00. Raises `BadValue` for anything else."""
    seconds = clock_seconds(text)
    if seconds is None:
        raise BadValue(Phrase("'{text}' is not a time from 00:00 to 48:00. Write it like 06:30.", text=text))
    return seconds // 60


def clock_seconds(text: str) -> int | None:
    """Read a time as seconds from 00:00, or return None if it is no time from 00:00 to 48:00."""
    found = _CLOCK.fullmatch(" ".join(unicodedata.normalize("NFKC", text).lower().split()))
    if not found or not (found["mark"] or found["half"]) or (found["mark"] == ":" and not found["minutes"]):
        return None
    hours, minutes, seconds = int(found["hours"]), int(found["minutes"] or 0), float(found["seconds"] or 0)
    if minutes > 59 or seconds >= 60 or (found["half"] in _MORNING and hours > 12):
        return None
    if found["half"] and hours <= 12:
        hours = hours % 12 + (12 if found["half"] in _AFTERNOON else 0)
    total = (hours * 60 + minutes) * 60 + round(seconds)
    return total if total <= LAST_MINUTE * 60 else None

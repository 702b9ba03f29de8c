"""Times of day as people type them. Light enough for the command line to import."""

import re

from schemas.clock import LAST_MINUTE

_MORNING = ("am", "a.m.", "sa", "sáng")
_AFTERNOON = ("pm", "p.m.", "ch", "chiều", "tối")
_CLOCK = re.compile(
    r"(?P<hours>\d{1,2}) ?"
    r"(?:(?P<mark>:|h|g|giờ) ?(?:(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d+)?)| ?(?:p|ph|phút|m|h))?)?)?"
    rf" ?(?P<half>{'|'.join(map(re.escape, _MORNING + _AFTERNOON))})?"
)


def parse_clock(text: str) -> int:
    """Minutes from 00:00 for 06:30, 6h30, 6:30 AM or 25:30. Raises ValueError for anything else."""
    wrong = ValueError(f"'{text}' is not a time from 00:00 to 48:00. Write it like 06:30.")
    found = _CLOCK.fullmatch(" ".join(text.lower().split()))
    if not found or not (found["mark"] or found["half"]):
        raise wrong
    hours, minutes, seconds = int(found["hours"]), int(found["minutes"] or 0), float(found["seconds"] or 0)
    if found["half"] in _AFTERNOON and hours < 12:
        hours += 12
    elif found["half"] in _MORNING and hours >= 12:
        if hours > 12:
            raise wrong
        hours = 0
    total = hours * 60 + minutes + (seconds >= 30)
    if minutes > 59 or seconds >= 60 or total > LAST_MINUTE:
        raise wrong
    return total

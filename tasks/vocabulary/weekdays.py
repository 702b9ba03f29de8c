"""Read days of the week, in lists and ranges."""

import re

from schemas.nightly import WEEKDAYS
from tasks.names import id_key, unaccented

_ENGLISH = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_VIETNAMESE = ("hai", "ba", "tu", "nam", "sau", "bay")
_DAYS = {name[:length]: day for day, name in enumerate(_ENGLISH) for length in range(3, len(name) + 1)}
_DAYS |= {"cn": 6}
_DAYS |= {f"t{name}": day for day in range(6) for name in (day + 2, _VIETNAMESE[day])}
_NUMBERED = {str(day + 2): day for day in range(6)}
_ORDINAL = re.compile(rf"\b(?:thu|th|t) ?([2-7]|{'|'.join(_VIETNAMESE)})\b")
_RANGE = re.compile(r" ?(?:->|[-–—~→]|\.\.|\bto\b|\bden\b) ?")
_BETWEEN = re.compile(r"[ ,;/&+.]+")


def parse_weekdays(text: str) -> str | None:
    """Read `Mon-Wed` or `thứ 2, 3, 4` as `mon, tue, wed`. Returns None if any part is not a day."""
    # Without its accent, a `thứ` that names no day would pass for Thursday.
    plain = unaccented(id_key(text).replace("thứ", "t")).replace("chu nhat", "cn")
    plain = _ORDINAL.sub(r"t\1", plain).removeprefix("tu ").removeprefix("from ")
    # A bare 2 is Monday only in the Vietnamese way of counting.
    known = _DAYS | _NUMBERED if re.search(r"\bt[2-7]", plain) else _DAYS
    days: set[int] = set()
    for part in _BETWEEN.split(_RANGE.sub("-", plain)):
        if part in ("", "and", "va"):
            continue
        ends = part.split("-")
        if len(ends) > 2 or not all(end in known for end in ends):
            return None
        first, last = known[ends[0]], known[ends[-1]]
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return ", ".join(WEEKDAYS[day] for day in sorted(days)) or None

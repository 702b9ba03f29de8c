"""Read dates, and arrival times that may carry one."""

import calendar
import datetime as dt
import re
from zoneinfo import ZoneInfo

from schemas.clock import DAY_MINUTES, LAST_MINUTE, clock_seconds, format_clock
from schemas.settings import DateOrder, Settings
from tasks.names import id_key
from tasks.vocabulary import TYPED

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FORMS = [
    re.compile(rf"(?<![\d:./-]){form}(?![\d:])")
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        rf"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark){_YEAR}",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?)[- ]?{_NAME}[-, ]*{_YEAR}",
        rf"{_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
        rf"(ngày )?(?P<day>\d\d?)[- ](tháng|thg) ?(?P<month>\d\d?)[-, ]+(năm )?{_YEAR}",
    )
]
_MONTH_FORMS = [
    re.compile(form)
    for form in (
        r"(t|th|thg|tháng)? ?(?P<month>\d\d?)( ?[-/.] ?| năm )(?P<year>20\d\d)",
        r"(?P<year>20\d\d)[-/](?P<month>\d\d?)",
        rf"{_NAME}[-/, ]*(?P<year>\d{{4}})",
        rf"{_NAME}-(?P<year>\d\d)",
    )
]
_SPAN = re.compile(r"(?:từ |from )?(.+?) ?(?:->|[-–—~→]|đến|tới|to) ?(.+)")
_NO_YEAR = re.compile(r"(?<![\d/.:\x01-])(\d\d?)[-/.](\d\d?)(?![\d/.:-])")
_SERIAL = re.compile(r"[3-7]\d{4}([.,]\d+)?")
_OFFSET = re.compile(
    r" ?\(?(?P<zone>z|utc|gmt)? ?((?P<sign>[-+])(?P<hours>[01]?\d):?(?P<minutes>[0-5]\d)?)?( utc)?\)?$"
)
_BEFORE = re.compile(
    r"(?:giao |nhận )?(?:trước|truoc|đến|tới|before|by|until|till|<=?|≤) ?(.+)|(.+) trở về trước"
)
_AFTER = re.compile(
    r"(?:giao |nhận )?(?:sau|từ|tu|after|from|>=?|≥) ?(.+?)(?: trở đi| onwards?)?|(.+) (?:trở đi|onwards?)"
)
_DURATION = re.compile(
    r"(\d{1,4}) ?(tháng|thang|th|months?|mths?|năm|nam|years?|ngày|ngay|days?)\b( (kể )?từ .*| from .*)?"
)
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)


def parse_date(text: str, order: DateOrder) -> dt.date | None:
    """Read a date, ignoring a time beside it. Returns None if the text holds anything else."""
    date, rest = _split(text, order)
    return date if not rest or clock_seconds(_without_offset(rest, text)[0]) is not None else None


def on_the_docks_clock(text: str, settings: Settings) -> str:
    """Rewrite a date and time that has a UTC offset in the dock's own time. Any other text stays as it is."""
    date, rest = _split(text, settings.reading.date_order)
    time, zone = _without_offset(rest, text)
    if not zone or not date or not 1900 < date.year < 3000 or (seconds := clock_seconds(time)) is None:
        return text
    moment = dt.datetime.combine(date, dt.time(), zone) + dt.timedelta(seconds=seconds)
    return f"{moment.astimezone(ZoneInfo(settings.dock.timezone)):%Y-%m-%d %H:%M:%S}"


def shelf_life(text: str) -> tuple[int, int] | None:
    """Read `12 tháng`, `2 years` or `90 ngày` as months and days."""
    if not (found := _DURATION.fullmatch(id_key(text[:100]))):
        return None
    count, unit = int(found[1]), found[2]
    return (0, count) if unit.startswith(("ng", "d")) else (count * (12 if unit[0] in "ny" else 1), 0)


def date_in(text: str, order: DateOrder, near: dt.date) -> dt.date | None:
    """Find the date in a text such as `Thứ hai 04/01/2027`. With no year, take the one nearest `near`."""
    if (date := _split(text, order)[0]) or not (found := _NO_YEAR.search(text)):
        return date
    dates = (_split(f"{found[1]}/{found[2]}/{near.year + step}", order)[0] for step in (0, -1, 1))
    return min(filter(None, dates), key=lambda date: abs(date - near), default=None)


def has_time(text: str, order: DateOrder) -> bool:
    """Whether the text is a time of day, alone or beside a date."""
    return clock_seconds(_split(text, order)[1]) is not None


def parse_expiry(text: str, order: DateOrder) -> dt.date | None:
    """Read an expiry date. Goods marked with only a month keep until its last day."""
    found = next(filter(None, (form.fullmatch(id_key(text)) for form in _MONTH_FORMS)), None)
    if not found:
        return parse_date(text, order)
    year, month = _year_and_month(found.groupdict())
    return dt.date(year, month, calendar.monthrange(year, month)[1]) if year and 1 <= month <= 12 else None


def split_hours(text: str) -> tuple[str, str] | None:
    """Split `6h-8h30` or `từ 06:00 đến 08:00` into two times. In `6-8h` both take the `h`.

    `trước 8h` starts at 00:00, and `sau 8h` ends at 48:00.
    """
    parts = re.split(r" ?[,;&] ?| và | and | (?=trước|before)", id_key(text[:50]))
    start, end = limit_in(parts[0], is_end=False), limit_in(parts[-1], is_end=True)
    if (len(parts) == 1 and (start or end)) or (len(parts) == 2 and start and end):
        return start or format_clock(0), end or format_clock(LAST_MINUTE)
    found = _SPAN.fullmatch(id_key(text[:50]))
    if not found or clock_seconds(found[2]) is None:
        return None
    start = f"{found[1]}h" if found[1].isdigit() and re.search(r"[hg]\d*$", found[2]) else found[1]
    return None if clock_seconds(start) is None else (start, found[2])


def limit_in(text: str, *, is_end: bool) -> str:
    """Return the time in `trước 8h` if it is to be an end, or in `sau 8h` if a start. Otherwise a blank."""
    found = (_BEFORE if is_end else _AFTER).fullmatch(id_key(text[:50]))
    time = found[1] or found[2] if found else ""
    return "" if clock_seconds(time) is None else time


def swapped_by_excel(texts: list[str], order: DateOrder) -> list[str]:
    """Find the date cells whose day and month Excel has probably swapped.

    An Excel set to the other date order makes a date of every text that it can, with day and month swapped,
    and leaves the rest as text.
    """
    typed = {text: date for text in texts if text.startswith(TYPED) and (date := _split(text, order)[0])}
    left = [
        date
        for text in texts
        if not text.startswith(TYPED) and _FORMS[1].search(text)
        if (date := _split(text, order)[0])
    ]
    if not left or any(date.day <= 12 for date in left) or any(date.day > 12 for date in typed.values()):
        return []
    return [text for text, date in typed.items() if date.day != date.month]


def order_is_ambiguous(texts: list[str]) -> bool:
    """Whether the order of day and month matters to these dates, and none of them shows it."""
    pairs = [
        (int(found["first"]), int(found["second"])) for text in texts if (found := _FORMS[1].search(text))
    ]
    return all(max(pair) <= 12 for pair in pairs) and any(first != second for first, second in pairs)


def fits_other_order(text: str, order: DateOrder) -> bool:
    """Whether the text is a date only when read the other way round, like 03/25/2027 for day-first."""
    other: DateOrder = "month-first" if order == "day-first" else "day-first"
    return _split(text, order)[0] is None and _split(text, other)[0] is not None


def time_seconds(text: str) -> int | None:
    """Read a time as seconds from 00:00, whether typed or held by Excel as a fraction of a day."""
    if text.startswith(f"{TYPED}0."):
        return round(float(text[1:]) * DAY_MINUTES * 60)
    return clock_seconds(id_key(text))


def parse_arrival(text: str, delivery: dt.date, settings: Settings) -> int | None:
    """Read an arrival as minutes from 00:00 of the delivery date, rounded up, and negative before it."""
    if (seconds := time_seconds(text)) is not None:
        the_evening_before = settings.dock.evening_from <= seconds // 60 < DAY_MINUTES
        return -(-seconds // 60) - DAY_MINUTES * the_evening_before
    date, rest = _split(on_the_docks_clock(text, settings), settings.reading.date_order)
    if date is None or not 1900 < date.year < 3000:
        return None
    # A workbook cannot tell midnight from no time, and on an earlier day the hour does not matter.
    if not rest and (text.startswith(TYPED) or date < delivery):
        rest = "00:00"
    if (seconds := clock_seconds(rest)) is None:
        return None
    moment = dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=seconds)
    return -((dt.datetime.combine(delivery, dt.time()) - moment) // dt.timedelta(minutes=1))


def _without_offset(time: str, whole: str) -> tuple[str, dt.timezone | None]:
    """Split a time, which is part of the `whole` cell, from the UTC offset after it."""
    found = _OFFSET.search(time)
    if not found or not (found["zone"] or found["sign"]):
        return time, None
    bare = time[: found.start()]
    # As people write it, `06:00-08:00` is a span of hours.
    if found["sign"] == "-" and not (found["zone"] or bare.count(":") == 2 or re.search(r"\d[Tt]\d", whole)):
        return time, None
    ahead = dt.timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    return bare, dt.timezone(-ahead if found["sign"] == "-" else ahead)


def _split(text: str, order: DateOrder) -> tuple[dt.date | None, str]:
    """Split a text into its date and what stands before or after it."""
    text = id_key(text.removeprefix(TYPED)[:100])
    if _SERIAL.fullmatch(text):
        moment = _EXCEL_EPOCH + dt.timedelta(seconds=round(float(text.replace(",", ".")) * DAY_MINUTES * 60))
        return moment.date(), "" if text.isdigit() else moment.time().isoformat()
    found = next(filter(None, (form.search(text) for form in _FORMS)), None)
    if not found:
        return None, text
    parts = found.groupdict()
    if "first" in parts:
        names = ("day", "month") if order == "day-first" else ("month", "day")
        parts |= zip(names, (parts["first"], parts["second"]), strict=True)
    year, month = _year_and_month(parts)
    rest = f"{text[: found.start()]} {text[found.end() :].removeprefix('t')}".strip(" ,")
    try:
        return dt.date(year, month, int(parts["day"])), rest
    except ValueError:
        return None, rest


def _year_and_month(parts: dict[str, str]) -> tuple[int, int]:
    month = _MONTHS.index(parts["name"]) + 1 if "name" in parts else int(parts["month"])
    return int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0), month

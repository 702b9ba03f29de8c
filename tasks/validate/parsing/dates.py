"""Dates, and arrival times that may carry one."""

import datetime as dt
import re
from zoneinfo import ZoneInfo

from schemas.clock import DAY_MINUTES, clock_seconds
from schemas.settings import DateOrder, Settings
from tasks.ingest import TYPED
from tasks.names import id_key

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
_SERIAL = re.compile(r"[3-7]\d{4}([.,]\d+)?")
_OFFSET = re.compile(r" ?(z|utc|(?P<sign>[-+])(?P<hours>[01]\d):?(?P<minutes>[0-5]\d)?)$")
_EXCEL_EPOCH = dt.datetime(1899, 12, 30)


def parse_date(text: str, order: DateOrder) -> dt.date | None:
    """A time beside the date is ignored."""
    date, rest = _split(text, order)
    return date if not rest or clock_seconds(_OFFSET.sub("", rest)) is not None else None


def contradicts(text: str, order: DateOrder) -> bool:
    """Whether the text is a date only when read the other way round, like 03/25/2027 for day-first."""
    other: DateOrder = "month-first" if order == "day-first" else "day-first"
    return _split(text, order)[0] is None and _split(text, other)[0] is not None


def time_seconds(text: str) -> int | None:
    """A time of day as typed, or as the fraction of a day that an unformatted Excel cell holds."""
    if text.startswith(f"{TYPED}0."):
        return round(float(text[1:]) * DAY_MINUTES * 60)
    return clock_seconds(text)


def parse_arrival(text: str, delivery: dt.date, settings: Settings) -> int | None:
    """Minutes from 00:00 of the delivery date, rounded up, and negative before it."""
    if (seconds := time_seconds(text)) is not None:
        the_evening_before = settings.dock.evening_from <= seconds // 60 < DAY_MINUTES
        return -(-seconds // 60) - DAY_MINUTES * the_evening_before
    date, rest = _split(text, settings.reading.date_order)
    if date is None or not 1900 < date.year < 3000:
        return None
    # A workbook cannot tell midnight from no time, and on an earlier day the hour does not matter.
    if not rest and (text.startswith(TYPED) or date < delivery):
        rest = "00:00"
    if (seconds := clock_seconds(_OFFSET.sub("", rest))) is None:
        return None
    moment = dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=seconds)
    if offset := _OFFSET.search(rest):
        ahead = dt.timedelta(hours=int(offset["hours"] or 0), minutes=int(offset["minutes"] or 0))
        moment = moment.replace(tzinfo=dt.timezone(-ahead if offset["sign"] == "-" else ahead))
        moment = moment.astimezone(ZoneInfo(settings.dock.timezone)).replace(tzinfo=None)
    return -((dt.datetime.combine(delivery, dt.time()) - moment) // dt.timedelta(minutes=1))


def _split(text: str, order: DateOrder) -> tuple[dt.date | None, str]:
    """The date in a text, and what stands before or after it."""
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
    month = _MONTHS.index(parts["name"]) + 1 if "name" in parts else int(parts["month"])
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    rest = f"{text[: found.start()]} {text[found.end() :].removeprefix('t')}".strip(" ,")
    try:
        return dt.date(year, month, int(parts["day"])), rest
    except ValueError:
        return None, rest

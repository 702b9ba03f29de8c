"""Turn a workbook's values into the text that Excel shows, where the number format changes their meaning."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from tasks.ingest.formats.conditions import StrikingRule, apply_rule
from tasks.ingest.grid import Formatting
from tasks.names import id_key
from tasks.vocabulary import TYPED
from tasks.vocabulary.units import UNIT_WORDS

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%", 17: "mmm-yy"}
"""Those of Excel's numbered formats that change a meaning."""

LAST_SERIAL = 2_957_000
"""Near the end of the year 9999. A cell that is formatted as a date may hold a number beyond it."""

_ODS_LONG_TIME = re.compile(r"PT(\d+)H(\d\d)M([\d.]+)S")
_EXACT_DIGITS = 15
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(general|.)', re.IGNORECASE)


class CellStyle(NamedTuple):
    """The parts of a cell's style that bear on its meaning."""

    number_format: str = ""
    is_struck: bool = False


@dataclass
class SheetDetails:
    """A sheet's formatting, number formats and error cells, which calamine does not give.

    Without them an error would be read as a blank, and 80% as 0.8.
    """

    formatting: Formatting = field(default_factory=Formatting)
    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and column, what to show instead of the value."""
    formats: dict[int, dict[int, str]] = field(default_factory=dict)
    rules: list[StrikingRule] = field(default_factory=list)

    def style(self, row: int, column: int, style: CellStyle) -> None:
        """Record a cell's style, if it changes the cell's meaning."""
        if style.is_struck:
            self.formatting.struck.add((row, column))
        if changes_meaning(style.number_format):
            self.formats.setdefault(row, {})[column] = style.number_format

    def show(self, row: int, column: int, text: str) -> None:
        """Record a text to give in place of a cell's value."""
        self.texts.setdefault(row, {})[column] = text

    def rows(self, values: Sequence[Sequence[object]]) -> Iterator[list[str]]:
        """Yield the sheet's values as rows of text, with these details applied."""
        for rule in self.rules:
            apply_rule(rule, values, self.formatting)
        for index in range(max(len(values), max(self.texts, default=-1) + 1)):
            row = values[index] if index < len(values) else ()
            cells = list(map(plain_text, row))
            for column, code in self.formats.get(index, {}).items():
                if column < len(row):
                    cells[column] = displayed_text(row[column], code)
            for column, text in self.texts.get(index, {}).items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            yield cells


class _NumberFormat(NamedTuple):
    is_percent: bool = False
    is_month: bool = False
    unit: str = ""
    minus: str = ""
    padded: tuple[str | None, ...] = ()
    """For an id: its fixed text, with None for each digit."""


def changes_meaning(code: str) -> bool:
    """Whether a number format adds a percent sign, a unit, a minus or leading zeros, or hides the day."""
    return _parse_format(code) != _NumberFormat()


def displayed_text(value: object, code: str) -> str:
    """Write a value under its number format: 0.8 under `0%` is `80%`."""
    form = _parse_format(code)
    if isinstance(value, dt.date) and form.is_month and value.day == 1:
        return f"{value:%m/%Y}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return plain_text(value)
    if form.is_percent:
        return f"{value * 100:.10g}%"
    if form.padded and 0 <= value < 10**_EXACT_DIGITS and value == int(value):
        places = form.padded.count(None)
        digits = f"{int(value):0{places}d}"
        fill = iter([digits[: len(digits) - places + 1], *digits[len(digits) - places + 1 :]])
        return "".join(next(fill) if part is None else part for part in form.padded)
    return f"{plain_text(-value if form.minus and value > 0 else value)} {form.unit}".rstrip()


@lru_cache(maxsize=1024)
def _parse_format(code: str) -> _NumberFormat:
    """Parse a format code's first section. The others are for negative numbers, zero and text."""
    parts: list[str | None] = []
    symbols = ""
    for token in _TOKEN.finditer(code):
        quoted, escaped, bare = token.groups("")
        if bare == ";":
            break
        symbols += bare.lower().replace("general", "#")
        is_number = bare.lower() in ("0", "#", "?", ".", ",", "general")
        parts.append(None if is_number else quoted + escaped + bare)
    if None not in parts or "y" in symbols.replace("khay", ""):
        return _NumberFormat(is_month="y" in symbols and "m" in symbols and "d" not in symbols)
    if "%" in symbols:
        return _NumberFormat(is_percent=True)
    words = id_key("".join(filter(None, parts))).strip(" ()")
    minus = "-" if id_key("".join(filter(None, parts[: parts.index(None)]))) in ("-", "âm") else ""
    # A comma after the digits shows thousands, so the unit beside them is not the value's own.
    if (words in UNIT_WORDS or words == "°f") and not re.search(r"[0#],(?![0#])", symbols):
        return _NumberFormat(unit=words)
    if not minus and symbols.count("0") > 1 and not set(symbols) & set("#?.,e:"):
        return _NumberFormat(padded=tuple(parts))
    return _NumberFormat(minus=minus)


def plain_text(value: object) -> str:
    """Write a value that has no number format. Fractions and dates start with `TYPED`."""
    match value:
        case str() if long_time := _ODS_LONG_TIME.fullmatch(value):
            return ":".join(long_time.groups())
        case str():
            return value.replace(TYPED, "")
        case bool():
            return str(value).upper()
        case int() | float():
            # Excel keeps 15 digits: beyond them lies rounding noise, or the lost end of a long id.
            text = f"{value:.{_EXACT_DIGITS}g}"
            return TYPED + text if "." in text else text
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
        case dt.time():
            return plain_text(dt.datetime.combine(dt.date.min, value) - dt.datetime.min)
        case dt.datetime() if value.year <= 1904:
            # A time past 24:00 arrives as a moment in the first days of Excel's calendar.
            return plain_text(
                value - (dt.datetime(1904, 1, 1) if value.year == 1904 else dt.datetime(1899, 12, 31))
            )
        case dt.datetime():
            moment = (value + dt.timedelta(milliseconds=500)).isoformat(" ", "seconds")
            return TYPED + moment.removesuffix(" 00:00:00")
        case dt.date():
            return plain_text(dt.datetime.combine(value, dt.time()))
    return str(value)

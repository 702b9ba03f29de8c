"""Guess what a column holds from its cells."""

import datetime as dt
import re
from collections.abc import Callable

from tasks.ingest.layout.context import ReadingContext
from tasks.names import id_key, mentions
from tasks.vocabulary import SIGNS, TYPED, WORDS, YES_NO, listed
from tasks.vocabulary.dates import fits_other_order, parse_date, parse_expiry, split_hours, time_seconds
from tasks.vocabulary.status import cancels, status_of
from tasks.vocabulary.units import KG_IN, UNIT_WORDS, UNITS

_TEMPERATURE = re.compile(
    r"(?P<minus>[-−–] ?|âm |am )?\+?\d\d?([.,]\d+)? ?(?P<sign>([°º⁰o]|độ)? ?[cf]|[°º⁰]|độ)?"
)
_LOT = re.compile(r"(lot|lô|lo|batch)[-_ .#]*\w*\d.*|l[-_]?\d{4,}.*")
_CLUES = {column: listed(words) for column, words in WORDS["clues"].items()}
_SHELF_LIFE = re.compile(r"\d+ ?(tháng|năm|ngày|months?|years?|days?)")
_POINT = re.compile(r"\(?-?\d+[.,]\d+°?[,; ]+-?\d+[.,]\d+°?\)?")
_AMOUNT = re.compile(r"[\d.,]+(e-\d+)?( ?(min|mins|minutes|phút|phut))?")
_NEAR = dt.timedelta(days=7)


class ColumnSniffer:
    """Tests whether a column's distinct filled cells look like dates, units, temperatures and so on."""

    def __init__(self, header: str, texts: list[str], context: ReadingContext) -> None:
        self._header, self._texts, self._context = header, texts, context
        self._order = context.settings.reading.date_order

    def confirms(self, column: str) -> bool:
        """Whether the cells bear out a synonym for `column`. `Đơn vị` may be a company, `HSD` 24 months."""
        match column:
            case "unit":
                is_sure = mentions(self._header, _CLUES["unit"]) and self._any(_may_be_a_unit)
                return is_sure or self._any(lambda text: re.split(r"[ /(\d]", id_key(text))[0] in UNIT_WORDS)
            case "best_before" | "temperature_c":
                return self._any(
                    lambda text: re.search(r"\d|^#", text) and not _SHELF_LIFE.fullmatch(id_key(text))
                )
            case "delivery_date" | "arrival_date":
                return self._any(lambda text: re.search(r"\d", text))
            case "arrives_at":
                return self._any(lambda text: _is_time(text) or self._is_date(text))
            case "earliest" | "latest":
                return self._any(lambda text: _is_time(text) or split_hours(text))
            case "opening_hours":
                return self._any(_holds_hours)
            case "pack_volume" | "capacity_volume" | "break_minutes" | "min_shelf_days":
                return self._mostly(lambda text: _AMOUNT.fullmatch(id_key(text.removeprefix(TYPED))))
            case "coordinates":
                return self._any(lambda text: _POINT.fullmatch(text) or text.startswith("http"))
            case "cancelled":
                return self._mostly(lambda text: id_key(text) in YES_NO or status_of(text))
            case "shelf_life":
                return self._any(lambda text: re.search(r"\d", text))
            case "gross_kg":
                return False
        return bool(self._texts)

    def suggests(self, column: str) -> bool:
        """Whether the cells seem to be `column`, with values that could change the plan if left unread."""
        if (
            column in ("temperature_c", "best_before")
            and mentions(self._header, _CLUES[column])
            and self.could_be(column)
        ):
            return True
        match column:
            case "unit":
                is_other = self._any(lambda text: id_key(text) in UNITS and KG_IN.get(id_key(text)) != 1)
                return is_other and self._mostly(lambda text: id_key(text) in UNIT_WORDS)
            case "best_before":
                if not self._any(self._is_far_from_the_day):
                    return False
                return self._mostly(lambda text: self._is_date(text) and not text.isdigit()) or (
                    self._mostly(self._is_date) and self._mostly(lambda text: len(text) == 8)
                )
            case "temperature_c":
                found = [_TEMPERATURE.fullmatch(text.removeprefix(TYPED).lower()) for text in self._texts]
                is_cold = any(
                    match["minus"] or re.search("[°º⁰đ]", match[0]) for match in filter(None, found)
                )
                return is_cold and 2 * sum(map(bool, found)) > len(found)
            case "lot":
                is_named = mentions(self._header, _CLUES["lot"]) and self._any(
                    lambda text: re.search(r"\d", text)
                )
                return is_named or self._mostly(lambda text: _LOT.fullmatch(id_key(text)))
            case "delivery_date":
                dates = {parse_date(text, self._order) for text in self._texts if not text.isdigit()} - {None}
                today = self._context.date
                is_due = any(today <= date <= today + _NEAR for date in filter(None, dates))
                return is_due and dates != {today} and self._mostly(self._is_date)
            case "status":
                return self._any(cancels)
            case "arrives_at":
                return self._mostly(_is_time)
            case "opening_hours":
                return self._mostly(lambda text: _holds_hours(text) or _is_time(text))
        return False

    def is_value_of(self, column: str) -> bool:
        """Whether a value in a title is one of `column`. `Giờ giao: sáng` is only a remark."""
        if column == "temperature_c":
            return self.could_be(column)
        return self._any(_is_time if column == "arrives_at" else self._is_date)

    def could_be(self, column: str) -> bool:
        """Whether the cells could be temperatures at all, or for any other `column`, dates."""
        if column == "temperature_c":
            return self._mostly(lambda text: _TEMPERATURE.fullmatch(text.removeprefix(TYPED).lower()))
        return self._mostly(lambda text: self._is_date(text) or re.fullmatch(r"\d{6}|\d\d?[-/.]\d\d?", text))

    def _is_far_from_the_day(self, text: str) -> bool:
        """Whether it is other than a date on which the goods may have been sent or received."""
        date = parse_date(text, self._order)
        return not date or abs((date - self._context.date).days) > 1

    def _is_date(self, text: str) -> bool:
        return bool(parse_expiry(text, self._order)) or fits_other_order(text, self._order)

    def _any(self, holds: Callable[[str], object]) -> bool:
        return any(map(holds, self._texts))

    def _mostly(self, holds: Callable[[str], object]) -> bool:
        return 2 * sum(bool(holds(text)) for text in self._texts) > len(self._texts)


def _may_be_a_unit(text: str) -> bool:
    return text[0].isalpha() and id_key(text) not in SIGNS["money"]


def _is_time(text: str) -> bool:
    # A fraction is a time only in a column that is known to hold times.
    return not text.startswith(TYPED) and time_seconds(text) is not None


def _holds_hours(text: str) -> bool:
    return any(map(split_hours, re.split(r"[,;&\n]| và | and ", text)))

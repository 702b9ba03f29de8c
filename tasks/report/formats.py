"""Dates and figures as the readers of one language write them."""

import datetime as dt
from dataclasses import dataclass

from tasks.language import Phrase, format_fixed, format_number

_VIETNAMESE_WEEKDAYS = ("Thứ Hai", "Thứ Ba", "Thứ Tư", "Thứ Năm", "Thứ Sáu", "Thứ Bảy", "Chủ Nhật")


@dataclass(frozen=True)
class Formats:
    language: str

    def say(self, template: str, /, **values: object) -> str:
        return Phrase(template, **values).render(self.language)

    def show(self, value: object) -> object:
        return value.render(self.language) if isinstance(value, Phrase) else value

    def plural(self, one: str, several: str, count: int, /, **values: object) -> str:
        return self.say(one if count == 1 else several, count=count, **values)

    def number(self, value: float, decimals: int = 3) -> str:
        return format_number(value, self.language, decimals)

    def fixed(self, value: float, decimals: int) -> str:
        """Keep trailing zeros, so that a column of figures lines up."""
        return format_fixed(value, self.language, decimals)

    def kg(self, weight: float) -> str:
        """For a glance, so without grams, unless they are all there is."""
        return self.number(weight, 3 if abs(weight) < 1 else 1 if abs(weight) < 1000 else 0)

    def km(self, length: float, is_estimate: bool) -> str:
        figure = self.number(length, 1 if length < 10 else 0)
        return f"{'≈' if is_estimate else ''}{figure}\N{NO-BREAK SPACE}km"

    def percent(self, share: float | None, decimals: int = 0) -> str:
        """Only what is really full reads 100%."""
        if share is None:
            return "–"
        ceiling = 100 - 10**-decimals if share < 1 - 1e-9 else float("inf")
        return f"{self.fixed(min(100 * share, ceiling), decimals)}%"

    def long_date(self, date: dt.date) -> str:
        if self.language == "vi":
            return f"{_VIETNAMESE_WEEKDAYS[date.weekday()]}, {date:%d/%m/%Y}"
        return f"{date:%A} {date.day} {date:%B %Y}"

    def date(self, date: dt.date) -> str:
        return f"{date:%d/%m/%Y}" if self.language == "vi" else f"{date.day} {date:%b %Y}"

    def short_date(self, date: dt.date) -> str:
        return f"{date:%d/%m}" if self.language == "vi" else f"{date.day} {date:%b}"

    def month(self, date: dt.date) -> str:
        return f"{date:%m/%Y}" if self.language == "vi" else f"{date:%b %Y}"

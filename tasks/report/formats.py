"""Dates and figures as the readers of one language write them."""

import datetime as dt
from dataclasses import dataclass

from schemas.i18n import Phrase, Plural, format_date, format_fixed, format_number


@dataclass(frozen=True)
class Formats:
    """The templates' functions and filters for one language. Advice has its desk wording."""

    language: str

    def say(self, template: str, /, **values: object) -> str:
        return Phrase(template, **values).render(self.language, at_desk=True)

    def show(self, value: object) -> object:
        return value.render(self.language, at_desk=True) if isinstance(value, Phrase) else value

    def plural(self, one: str, several: str, count: int, /, **values: object) -> str:
        return Plural(one, several, count, **values).render(self.language, at_desk=True)

    def number(self, value: float, decimals: int = 3) -> str:
        return format_number(value, self.language, decimals)

    def fixed(self, value: float, decimals: int) -> str:
        """Write a number with trailing zeros, so that a column of figures lines up."""
        return format_fixed(value, self.language, decimals)

    def kg(self, weight: float) -> str:
        """Write a weight without grams, unless they are all there is."""
        return self.number(weight, 3 if abs(weight) < 1 else 1 if abs(weight) < 1000 else 0)

    def km(self, length: float, is_estimate: bool) -> str:
        figure = self.number(length, 1 if length < 10 else 0)
        return f"{'≈' if is_estimate else ''}{figure}\N{NO-BREAK SPACE}km"

    def percent(self, share: float | None, decimals: int = 0) -> str:
        """Write a share as a percentage. Only what is really full reads 100%."""
        if share is None:
            return "–"
        ceiling = 100 - 10**-decimals if share < 1 - 1e-9 else float("inf")
        return f"{self.fixed(min(100 * share, ceiling), decimals)}%"

    def long_date(self, date: dt.date) -> str:
        return format_date(date, self.language, "long")

    def date(self, date: dt.date) -> str:
        return format_date(date, self.language)

    def short_date(self, date: dt.date) -> str:
        return format_date(date, self.language, "short")

    def month(self, date: dt.date) -> str:
        return format_date(date, self.language, "month")

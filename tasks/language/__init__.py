"""Sentences for people, in English or Vietnamese.

A sentence is written once, in English, where it is used. The files in `vi/` map each English
template to its Vietnamese one.
"""

import tomllib
from functools import cache
from importlib.resources import files
from numbers import Real

from tasks.language.money import Money

__all__ = ["Money", "Phrase", "format_fixed", "format_money", "format_number", "translate", "vietnamese"]

_SWAP_MARKS = str.maketrans(",.", ".,")


class Phrase:
    """A template and its values. Numbers take the language's marks, so pass ids and row numbers as text."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.template = template
        self.values = values

    def render(self, language: str = "en") -> str:
        values = {name: _render_value(value, language) for name, value in self.values.items()}
        return translate(self.template, language).format(**values)

    def __str__(self) -> str:
        return self.render()


def translate(template: str, language: str) -> str:
    return vietnamese().get(template, template) if language == "vi" else template


def format_fixed(value: float, language: str, decimals: int) -> str:
    """Group the thousands: 1,250.50 in English is 1.250,50 in Vietnamese."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.translate(_SWAP_MARKS) if language == "vi" else text


def format_number(value: float, language: str, decimals: int = 3) -> str:
    """Without trailing zeros."""
    text = format_fixed(value, language, decimals)
    return text.rstrip("0").rstrip(".,") if decimals else text


def format_money(amount: float, currency: str, language: str) -> str:
    """The figure alone. A `Money` in a `Phrase` is followed by its currency."""
    return format_fixed(amount, language, Money(amount, currency).decimals)


@cache
def vietnamese() -> dict[str, str]:
    catalogue: dict[str, str] = {}
    for file in (files(__name__) / "vi").iterdir():
        catalogue |= tomllib.loads(file.read_text("utf-8"))
    return catalogue


def _render_value(value: object, language: str) -> str:
    if isinstance(value, Phrase):
        return value.render(language)
    if isinstance(value, Money):
        return f"{format_money(*value, language)} {value.currency}".strip()
    if isinstance(value, Real):
        return format_number(float(value), language)
    return str(value)

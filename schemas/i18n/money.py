"""Amounts of money, with hundredths only in a currency that has them."""

from typing import NamedTuple

from schemas.i18n.numbers import format_fixed

# The currency is a label that the site types, so the dong has many spellings.
_WITHOUT_HUNDREDTHS = {"vnd", "vnđ", "đ", "₫", "dong", "đồng", "jpy", "krw", "idr", "khr", "lak", "clp"}
_LARGE_AMOUNT = 10_000


class Money(NamedTuple):
    """A value in a `Phrase`, written as its amount and then its currency."""

    amount: float
    currency: str

    @property
    def decimals(self) -> int:
        """How many decimals to show. Where the site names no currency, the amount decides."""
        if label := self.currency.strip().casefold():
            return 0 if label in _WITHOUT_HUNDREDTHS else 2
        return 0 if abs(self.amount) >= _LARGE_AMOUNT or self.amount == round(self.amount) else 2


def format_money(amount: float, currency: str, language: str) -> str:
    """Write the amount alone, with as many decimals as the currency has."""
    return format_fixed(amount, language, Money(amount, currency).decimals)

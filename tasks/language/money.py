"""Amounts of money, with hundredths only in a currency that has them."""

from typing import NamedTuple

# The currency is a label that the site types, so the dong has many spellings.
_WITHOUT_HUNDREDTHS = {"vnd", "vnđ", "đ", "₫", "dong", "đồng", "jpy", "krw", "idr", "khr", "lak", "clp"}
_LARGE_AMOUNT = 10_000


class Money(NamedTuple):
    amount: float
    currency: str

    @property
    def decimals(self) -> int:
        """Where the site names no currency, the amount must decide."""
        if label := self.currency.strip().casefold():
            return 0 if label in _WITHOUT_HUNDREDTHS else 2
        return 0 if abs(self.amount) >= _LARGE_AMOUNT or self.amount == round(self.amount) else 2

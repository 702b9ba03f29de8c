"""Sentences, numbers and dates for people, in English or Vietnamese.

A sentence is written once, in English, where it is used, and stays a `Phrase` until it is shown. Its English
text is its key in the gettext catalogue, `vi.po`.
"""

from schemas.i18n.dates import DateStyle, LocalDate, format_date
from schemas.i18n.money import Money, format_money
from schemas.i18n.numbers import format_fixed, format_number
from schemas.i18n.phrase import Advice, Joined, Phrase, Plural, Verbatim, any_of
from schemas.i18n.stored import decode_phrase, encode_phrase, is_translatable

__all__ = [
    "Advice",
    "DateStyle",
    "Joined",
    "LocalDate",
    "Money",
    "Phrase",
    "Plural",
    "Verbatim",
    "any_of",
    "decode_phrase",
    "encode_phrase",
    "format_date",
    "format_fixed",
    "format_money",
    "format_number",
    "is_translatable",
]

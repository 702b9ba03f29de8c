"""Numbers with a language's thousands and decimal marks."""

from functools import cache

from schemas.i18n.catalogue import SOURCE_LANGUAGE


def format_fixed(value: float, language: str, decimals: int) -> str:
    """Write a number with exactly that many decimals: 1,250.50 in English is 1.250,50 in Vietnamese."""
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text if language == SOURCE_LANGUAGE else text.translate(_marks(language))


def format_number(value: float, language: str, decimals: int = 3) -> str:
    """Write a number with at most that many decimals, and no trailing zeros."""
    text = format_fixed(value, language, decimals)
    return text.rstrip("0").rstrip(".,") if decimals else text


@cache
def _marks(language: str) -> dict[int, str]:
    # Only the marks are Babel's. Its own formatting is too slow for the tables of a large day.
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord(","): get_group_symbol(language), ord("."): get_decimal_symbol(language)}

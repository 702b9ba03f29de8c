"""Write values to CSV cells so that Excel opens them as they were meant."""

from decimal import Decimal

_FORMULA_SIGNS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def as_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    would_run = text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_SIGNS)
    return f"'{text}" if would_run else text


def plain_number(value: float) -> str:
    """Write 1e-05 as 0.00001, 12.0 as 12 and 0.1 + 0.2 as 0.3."""
    return format(Decimal(f"{round(value, 6) + 0.0:.15g}"), "f")

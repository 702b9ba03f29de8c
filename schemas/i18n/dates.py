"""Dates as the readers of a language write them."""

import datetime as dt
from typing import Literal, NamedTuple

from schemas.i18n.catalogue import translations

DateStyle = Literal["long", "medium", "short", "month"]


class LocalDate(NamedTuple):
    """A value in a `Phrase`, written as its reader would. A bare date stays like 2027-01-04."""

    date: dt.date
    style: DateStyle = "medium"


def format_date(date: dt.date, language: str, style: DateStyle = "medium") -> str:
    """Write a date. In English the styles give Monday 4 January 2027, 4 Jan 2027, 4 Jan and Jan 2027."""
    from babel import dates

    _ = translations(language).gettext
    patterns = {
        # Translators: a CLDR date pattern, as in Monday 4 January 2027.
        "long": _("EEEE d MMMM y"),
        # Translators: a CLDR date pattern, as in 4 Jan 2027.
        "medium": _("d MMM y"),
        # Translators: a CLDR date pattern, as in 4 Jan.
        "short": _("d MMM"),
        # Translators: a CLDR date pattern, as in Jan 2027.
        "month": _("MMM y"),
    }
    return dates.format_date(date, patterns[style], locale=language)

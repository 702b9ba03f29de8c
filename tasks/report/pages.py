"""Filling the HTML templates. Every value is escaped."""

import datetime as dt
from functools import cache

import jinja2

from schemas.clock import DAY_MINUTES, LAST_MINUTE, format_clock
from schemas.i18n import format_money
from schemas.settings import Settings
from tasks.report.edition import edition
from tasks.report.formats import Formats


def render(template: str, settings: Settings, **values: object) -> bytes:
    """Fill a template in the site's language."""
    page = environment(settings.dock.language).get_template(template)
    return page.render({"dock": settings.dock} | values).encode()


@cache
def environment(language: str, *packages: str) -> jinja2.Environment:
    """Make the Jinja environment for a language, with the report's functions and filters."""
    formats = Formats(language)
    templates = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(name) for name in (*packages, "tasks.report")]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # Sentences are Phrases here too, so they are said in the page's language.
        finalize=formats.show,
    )
    templates.globals |= {
        "_": formats.say,
        "plural": formats.plural,
        "language": language,
        "edition": edition,
    }
    templates.globals |= {"DAY_MINUTES": DAY_MINUTES, "LAST_MINUTE": LAST_MINUTE}
    templates.filters |= {
        "number": formats.number,
        "fixed": formats.fixed,
        "kg": formats.kg,
        "money": jinja2.pass_context(
            lambda page, amount: format_money(amount, page["dock"].currency, language)
        ),
        "km": lambda way: formats.km(*way),
        "percent": formats.percent,
        "long_date": formats.long_date,
        "date": formats.date,
        "short_date": formats.short_date,
        "month": formats.month,
        "iso_date": lambda text: formats.date(dt.date.fromisoformat(text)),
        "clock": format_clock,
        "hours": lambda period: f"{format_clock(period.start)}–{format_clock(period.end)}",
        "css_share": lambda share: f"{100 * share:.2f}%",
    }
    return templates

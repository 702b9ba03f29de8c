"""Read every day of a simulation before any is planned, so that a fault costs no waiting."""

import datetime as dt
from dataclasses import replace
from typing import NamedTuple

from flows.day.other_days import has_inbox
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.options import PlanOptions
from schemas.simulation import Source
from schemas.site import Site
from solver.solution import OnProgress, Progress
from tasks.amend import amend, current_amendments
from tasks.ingest import ingest
from tasks.settings import load_settings
from tasks.simulation import drawn_day, same_weekdays
from tasks.store import Catalogue, Key
from tasks.validate import validate


class SimulatedDay(NamedTuple):
    """A date's inputs, and whether they come from its inbox, its published plan or a forecast."""

    source: Source
    variants: list[Day]
    """One for each week that a forecast draws on. Otherwise just the day."""


def read_range(
    site: Site,
    dates: list[dt.date],
    catalogue: Catalogue,
    options: PlanOptions,
    weeks: int,
    on_progress: OnProgress | None,
) -> dict[dt.date, SimulatedDay]:
    """Read the inputs of each date that has any, or that can be forecast."""
    nightly, planned = load_settings(site).nightly, catalogue.current()
    days: dict[dt.date, SimulatedDay] = {}
    travel = None
    for date in dates:
        source: Source
        if has_inbox(site, date):
            filed = validate(ingest(site, date), skip_bad_rows=options.skip_bad_rows, skip_bad_pins=True)
            source, variants = "inbox", [amend(filed, current_amendments(site, date))]
        elif own := catalogue.find(date):
            source, variants = "history", _drawn(site, date, catalogue, [own])
        elif planned and date > planned[-1].date and nightly.is_working_day(date):
            source, variants = (
                "forecast",
                _drawn(site, date, catalogue, same_weekdays(catalogue, date, weeks)),
            )
        else:
            continue
        if variants:
            # A large travel table is held once, not once a day.
            travel = (
                travel if travel is not None and travel.equals(variants[0].travel) else variants[0].travel
            )
            days[date] = SimulatedDay(source, [replace(day, travel=travel) for day in variants])
        if on_progress:
            on_progress(Progress(False, 0, None))
    if not days:
        raise InputRefused(
            Phrase(
                "No day from {first} to {last} has an inbox, or a planned day of its weekday to be forecast "
                "from. Choose other dates.",
                first=dates[0],
                last=dates[-1],
            )
        )
    return days


def _drawn(site: Site, date: dt.date, catalogue: Catalogue, sources: list[Key]) -> list[Day]:
    """Give the site's master tables the orders and arrivals of each of these published plans."""
    raw = ingest(site, date)
    return [drawn_day(raw, catalogue, source) for source in sources]

"""Put a plan that a person has chosen in force: publish a draft, or restore an earlier version."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from flows.day.check import read_day
from flows.day.chosen_version import restored_version_warnings
from flows.day.outcome import Outcome
from schemas.day import Day
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.plan import Version
from schemas.request import Replan
from schemas.settings import Settings
from schemas.site import Site
from tasks.amend import current_amendments
from tasks.changed_inputs import changed_inputs, name_inputs
from tasks.explain import in_order, remarks_on
from tasks.publish import (
    Overtaken,
    keep,
    load_draft,
    next_number,
    publish_chosen,
    refuse_if_overtaken,
    with_presentation,
)
from tasks.report import draw
from tasks.settings import load_settings
from tasks.solve import has_left, next_commitments
from tasks.store import Catalogue, day_lock, load_version, plan_status


def publish_draft(site: Site, date: dt.date, name: str) -> Outcome:
    """Publish a draft as the next version, if the inputs and version are still those it was made from."""
    draft = load_draft(site, date, name)
    with day_lock(site, date):
        current = load_version(site, date)
        if current and (current.number, current.from_draft) == (draft.number, draft.draft):
            if plan_status(site, date).is_whole:
                raise Overtaken(
                    Phrase(
                        "The draft {name} is published already, as version {number}.",
                        name=name,
                        number=str(current.number),
                    )
                )
            return Outcome(keep(site, current, _present_settings(site, current), draw=draw))
        if (number := next_number(Catalogue(site), date)) != draft.number:
            raise Overtaken(
                Phrase(
                    "Version {number} of {date} has been published since the draft {name} was made, so "
                    "nothing was changed. Make the draft again, to see how it differs from that version.",
                    number=str(number - 1),
                    date=date,
                    name=name,
                )
            )
        # Its own list may have more than the day's, such as the lapse of a pin, but must not lack any.
        own, days = draft.day.amendments, current_amendments(site, date)
        amendments = own if own[: len(days)] == days else days
        day = read_day(site, date, skip_bad_rows=draft.options.skip_bad_rows, amendments=amendments)
        if changed := changed_inputs(draft.day, day):
            raise _made_from_other_inputs(name, changed)
        return Outcome(publish_chosen(site, as_published(draft, day), draw=draw), current)


def as_published(draft: Version, day: Day) -> Version:
    """Make a draft a version of `day`, which has its inputs, but notes that name the site's own files."""
    exceptions = draft.plan.exceptions
    if not draft.day.remarks.equals(day.remarks):
        own = exceptions[~exceptions["message"].isin(draft.day.remarks["message"])]
        exceptions = in_order(pd.concat([own, remarks_on(day, draft.plan)]))
    plan = replace(draft.plan, exceptions=exceptions)
    return Version(draft.number, day, plan, draft.options, from_draft=draft.draft)


def restore_version(site: Site, date: dt.date, number: int, *, seen_version: int | None = None) -> Outcome:
    """Publish an earlier version again as the next, with its own inputs, departed trips and trucks out."""
    if (wanted := load_version(site, date, number)) is None:
        numbers = sorted(key.number for key in Catalogue(site).keys if key.date == date)
        held = (
            Phrase("It has: {numbers}.", numbers=", ".join(map(str, numbers)))
            if numbers
            else Phrase("It has no plan yet.")
        )
        raise InputRefused(
            Phrase("{date} has no version {number}. {others}", date=date, number=str(number), others=held)
        )
    settings = _present_settings(site, wanted)
    with day_lock(site, date):
        refuse_if_overtaken(site, date, seen_version)
        current = load_version(site, date)
        if current and number in (current.number, current.restored_from):
            return Outcome(keep(site, current, settings, draw=draw))
        restored = with_presentation(replace(wanted, from_draft=None, restored_from=number), settings)
        outcome = Outcome(publish_chosen(site, restored, draw=draw), current)
    # Files that cannot be read are no reason to withhold a plan that was good.
    with suppress(CrossdockError, OSError):
        return outcome.with_warnings(
            *restored_version_warnings(outcome.version, read_day(site, date, skip_bad_rows=True))
        )
    return outcome


def trips_gone(site: Site, date: dt.date, replan: Replan) -> pd.DataFrame:
    """Give the routes of the current plan that this re-plan would take to have left."""
    if (current := load_version(site, date)) is None:
        raise InputRefused(Phrase("There is no plan for {date} to change. Plan the day first.", date=date))
    commitments = next_commitments(current.day, current, replan)
    assert commitments
    return current.plan.routes[has_left(current.plan.routes, commitments)]


def _present_settings(site: Site, version: Version) -> Settings:
    """Load the site's settings. While they have a fault, those of the version do."""
    with suppress(InputRefused):
        return load_settings(site)
    return version.day.settings


def _made_from_other_inputs(name: str, changed: list[str]) -> InputRefused:
    fault = Phrase(
        "The draft {name} was not made from the site's present inputs, so nothing was changed. They differ "
        "in: {inputs}. Make the draft again from the site's files.",
        name=name,
        inputs=name_inputs(changed),
    )
    remedy = Advice(
        terminal=Phrase("If it was made --with a folder, put that folder's changes into the site first."),
        desk=Phrase("If it tried out other tables or settings, put those into the site first."),
    )
    return InputRefused(Joined(" ", [fault, remedy]))

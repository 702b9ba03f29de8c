"""A person's say over which plan is in force: publish a draft, or bring an earlier version back."""

import datetime as dt
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from flows.day.check import read_day
from flows.day.chosen_version import restored_version_warnings
from flows.day.outcome import Outcome
from schemas.day import Day
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase
from schemas.plan import Version
from schemas.request import Replan
from schemas.settings import Settings
from schemas.site import Site
from tasks.changed_inputs import changed_inputs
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
from tasks.solve import commit, has_left
from tasks.store import Catalogue, day_lock, load_version
from tasks.store.standing import standing


def publish_draft(site: Site, date: dt.date, name: str) -> Outcome:
    """That very plan as the next version, if the site's inputs and version are still those of the draft."""
    draft = load_draft(site, date, name)
    with day_lock(site, date):
        current = load_version(site, date)
        if current and (current.number, current.from_draft) == (draft.number, draft.draft):
            if standing(site, date).is_whole:
                raise Overtaken(f"The draft {name} is published already, as version {current.number}.")
            return Outcome(keep(site, current, _present_settings(site, current), draw=draw))
        if (number := next_number(Catalogue(site), date)) != draft.number:
            raise Overtaken(
                Phrase(
                    "Version {number} of {date} has been published since the draft {name} was made, so "
                    "nothing was changed. Make the draft again, to see how it differs from that version.",
                    number=number - 1,
                    date=date,
                    name=name,
                )
            )
        day = read_day(site, date, skip_bad_rows=draft.options.skip_bad_rows)
        if differing := changed_inputs(draft.day, day):
            raise InputRefused(
                Phrase(
                    "The draft {name} was not made from the site's present inputs, so nothing was changed. "
                    "They differ in: {inputs}. Make the draft again from the site's files. If it was made "
                    "--with a folder, put that folder's changes into the site first.",
                    name=name,
                    inputs=", ".join(differing),
                )
            )
        return Outcome(publish_chosen(site, as_published(draft, day), draw=draw), current)


def as_published(draft: Version, day: Day) -> Version:
    """`day` has the draft's inputs, but from the site's own files, which its notes must name."""
    exceptions = draft.plan.exceptions
    if not draft.day.remarks.equals(day.remarks):
        own = exceptions[~exceptions["message"].isin(draft.day.remarks["message"])]
        exceptions = pd.concat([own, day.remarks]).sort_values(
            "kind", key=lambda kinds: kinds == "note", kind="stable", ignore_index=True
        )
    plan = replace(draft.plan, exceptions=exceptions)
    return Version(draft.number, day, plan, draft.options, from_draft=draft.draft)


def restore_version(site: Site, date: dt.date, number: int, *, seen_version: int | None = None) -> Outcome:
    """That version again as the next one, with its own inputs, pinned trips and excluded trucks."""
    if (wanted := load_version(site, date, number)) is None:
        numbers = sorted(key.number for key in Catalogue(site).keys if key.date == date)
        held = f"It has: {', '.join(map(str, numbers))}." if numbers else "It has no plan yet."
        raise InputRefused(f"{date} has no version {number}. {held}")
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
    """The routes of the current plan that this re-plan would take to have left."""
    if (current := load_version(site, date)) is None:
        raise InputRefused(f"There is no plan for {date} to change. Run `crossdock plan {date}` first.")
    commitments = commit(current.day, current, replan)
    assert commitments
    return current.plan.routes[has_left(current.plan.routes, commitments)]


def _present_settings(site: Site, version: Version) -> Settings:
    """Load the site's settings. While they have a fault, those of the version do."""
    with suppress(InputRefused):
        return load_settings(site)
    return version.day.settings

"""Publishing a draft by hand, with its pins left in the day's inbox so that a later run keeps them."""

from collections.abc import Callable, Sequence

from flows.day.check import read_day
from flows.day.edit import HandDraft
from flows.day.outcome import Outcome
from flows.day.publish import as_published
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.changed_inputs import changed_inputs, name_inputs
from tasks.edit import PINS_FILE, pins_workbook, without_pins_to
from tasks.publish import publish_chosen, refuse_if_overtaken
from tasks.report import draw
from tasks.store import day_lock

PutInInbox = Callable[[str, bytes], object]
"""Takes a file's name and content, and keeps any other file of pins where it will not be read."""


def publish_by_hand(draft: HandDraft, put_in_inbox: PutInInbox) -> Outcome:
    """Publish the edited plan as the next version, and remove the draft."""
    site, date = draft.site, draft.published.day.date
    if not draft.steps:
        raise InputRefused(Phrase("Nothing has been changed yet."))
    with day_lock(site, date):
        refuse_if_overtaken(site, date, draft.made_on)
        draft.expect(draft.revision)
        version, day = draft.finished(), read_day(site, date, skip_bad_rows=True)
        # The pins go first: a run that stops between the two can then be repeated.
        if changed_inputs(version.day, day) == ["pins"]:
            put_in_inbox(PINS_FILE, pins_workbook(version.day.pins))
            day = read_day(site, date, skip_bad_rows=True)
        if differing := changed_inputs(version.day, day):
            raise InputRefused(
                Phrase(
                    "The day's files have changed since this plan was made, in: {inputs}. Nothing was "
                    "published. Put them back, or plan the day again: your pins can then be taken over.",
                    inputs=name_inputs(differing),
                )
            )
        published = publish_chosen(site, as_published(version, day), draw=draw)
        draft.discard()
    return Outcome(published, draft.published)


def lift_pins(day: Day, truck_ids: Sequence[str], put_in_inbox: PutInInbox) -> None:
    """Free the customers of trucks that have broken down. Their pinned quantities stay."""
    if day.pins["truck_id"].isin(truck_ids).any():
        put_in_inbox(PINS_FILE, pins_workbook(without_pins_to(day.pins, truck_ids)))

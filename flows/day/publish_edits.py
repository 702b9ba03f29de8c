"""Publish a plan that was edited by hand. Its amendments are stored with it, and no file is touched."""

from flows.day.check import read_day
from flows.day.edit import HandDraft
from flows.day.outcome import Outcome
from flows.day.publish import as_published
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.changed_inputs import changed_inputs, name_inputs
from tasks.publish import publish_chosen, refuse_if_overtaken
from tasks.report import draw
from tasks.store import day_lock


def publish_by_hand(draft: HandDraft) -> Outcome:
    """Publish the edited plan as the next version, and remove the draft."""
    site, date = draft.site, draft.published.day.date
    if not draft.steps:
        raise InputRefused(Phrase("Nothing has been changed yet."))
    with day_lock(site, date):
        refuse_if_overtaken(site, date, draft.made_on)
        draft.expect(draft.revision)
        version = draft.finished()
        day = read_day(site, date, skip_bad_rows=True, amendments=version.day.amendments)
        if changed := changed_inputs(version.day, day):
            raise InputRefused(
                Phrase(
                    "The day's files have changed since this plan was made, in: {inputs}. Nothing was "
                    "published. Put them back, or plan the day again: your pins can then be taken over.",
                    inputs=name_inputs(changed),
                )
            )
        published = publish_chosen(site, as_published(version, day), draw=draw)
        draft.discard()
    return Outcome(published, draft.published)

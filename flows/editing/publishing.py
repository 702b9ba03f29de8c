"""Publishing a draft by hand, with its pins left in the day's inbox so that a later run keeps them."""

import io
from collections.abc import Callable, Sequence

import pandas as pd
import xlsxwriter

from flows.daily import Outcome, read_day
from flows.editing.draft import HandDraft
from flows.editing.layout import IN_PLACE
from flows.versions import as_published
from schemas.columns import frame
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.inputs import PINS
from tasks.language import Phrase
from tasks.publish import publish_chosen, refuse_if_overtaken
from tasks.report import draw
from tasks.store.codec import differences
from tasks.store.locks import day_lock

PINS_FILE = "pins.xlsx"
PutInInbox = Callable[[str, bytes], object]
"""Takes a file's name and content, and keeps any other file of pins where it will not be read."""


def publish_by_hand(draft: HandDraft, put_in_inbox: PutInInbox) -> Outcome:
    site, date = draft.site, draft.published.day.date
    if not draft.steps:
        raise InputRefused(Phrase("Nothing has been changed yet."))
    with day_lock(site, date):
        refuse_if_overtaken(site, date, draft.made_on)
        draft.expect(draft.revision)
        version, day = draft.finished(), read_day(site, date, skip_bad_rows=True)
        # The pins go first: a run that stops between the two can then be repeated.
        if differences(version.day, day) == ["pins"]:
            put_in_inbox(PINS_FILE, _workbook(version.day.pins))
            day = read_day(site, date, skip_bad_rows=True)
        if differing := differences(version.day, day):
            raise InputRefused(
                Phrase(
                    "The day's files have changed since this plan was made, in: {inputs}. Nothing was "
                    "published. Put them back, or plan the day again: your pins can then be taken over.",
                    inputs=", ".join(differing),
                )
            )
        published = publish_chosen(site, as_published(version, day), draw=draw)
        draft.discard()
    return Outcome(published, draft.published)


def lift_pins(day: Day, truck_ids: Sequence[str], put_in_inbox: PutInInbox) -> None:
    """Free the customers of trucks that have broken down. Their pinned quantities stay."""
    is_lifted = day.pins["truck_id"].isin(truck_ids)
    if is_lifted.any():
        quantities = frame(
            PINS, day.pins[is_lifted & (day.pins["product_id"] != "")].drop(columns=list(IN_PLACE))
        )
        put_in_inbox(PINS_FILE, _workbook(pd.concat([day.pins[~is_lifted], quantities])))


def _workbook(pins: pd.DataFrame) -> bytes:
    """Unlike a CSV file's, its cells keep ids as text and numbers as numbers, whatever the site's marks."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("pins")
        sheet.set_column(0, len(pins.columns) - 1, 14)
        shown = pins.assign(unit=pins["unit"].where(pins["product_id"] != "", ""))
        for row, cells in enumerate([list(shown), *shown.to_numpy(object).tolist()]):
            for column, cell in enumerate(cells):
                if pd.notna(cell) and cell != "":
                    (sheet.write_string if isinstance(cell, str) else sheet.write_number)(row, column, cell)
    return content.getvalue()

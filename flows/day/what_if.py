"""Drafts made `--with` a folder of other tables and settings. They are never published as they are."""

from dataclasses import replace

import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.i18n import Advice, Phrase
from schemas.outputs import EXCEPTIONS
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.publish import draft_folder
from tasks.wording import exception


def check_what_if(site: Site, request: PlanRequest) -> None:
    """Refuse a bad draft name, or an overlay with no draft, before the search and not after it."""
    if request.draft is not None:
        draft_folder(site, request.date, request.draft)
    elif site.overlay:
        raise InputRefused(
            Advice(
                terminal=Phrase(
                    "--with needs --draft NAME, since only the site's own files are published. To publish a "
                    "change, make it in the site."
                ),
                desk=Phrase("Only the site's own files are published. Make the change in the site."),
            )
        )


def with_overlay_note(site: Site, day: Day) -> Day:
    """Add a note that names the folder which the day was read with."""
    if site.overlay is None:
        return day
    message = Phrase("This was planned with the tables and settings in {folder}.", folder=site.overlay)
    note = frame(EXCEPTIONS, [exception("note", "what_if", message, day.settings.dock.language)])
    return replace(day, remarks=pd.concat([note, day.remarks], ignore_index=True))

"""A plan made `--with` a folder is only ever a draft, and says what it was made with."""

import datetime as dt
from dataclasses import replace

import pandas as pd

from schemas.columns import frame
from schemas.day import Day
from schemas.errors import InputRefused
from schemas.outputs import EXCEPTIONS
from schemas.site import Site
from tasks.language import Phrase
from tasks.publish import draft_folder
from tasks.wording import exception


def check_what_if(site: Site, date: dt.date, draft: str | None) -> None:
    """Refuse a bad name or a missing one before the search, and not after it."""
    if draft is not None:
        draft_folder(site, date, draft)
    elif site.overlay:
        raise InputRefused(
            "--with needs --draft NAME, since only the site's own files are published. To publish a change, "
            "make it in the site."
        )


def noting_overlay(site: Site, day: Day) -> Day:
    if site.overlay is None:
        return day
    message = Phrase("This was planned with the tables and settings in {folder}.", folder=site.overlay)
    note = frame(EXCEPTIONS, [exception("note", "what_if", message, day.settings.dock.language)])
    return replace(day, remarks=pd.concat([note, day.remarks], ignore_index=True))

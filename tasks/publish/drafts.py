"""drafts/DATE/NAME/: a whole plan folder that is not published, with the record to publish it from."""

import datetime as dt
import re
import shutil
import unicodedata
import uuid
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from schemas.errors import InputRefused
from schemas.plan import Version
from schemas.site import Site
from tasks.faults import quoted, some_of
from tasks.publish.staging import Draw, stage
from tasks.publish.step import Published
from tasks.store import Catalogue, codec, folders, journal, manifest
from tasks.store.errors import StorageFailed

_RECORD = ".draft.zip"
_NAME = re.compile(r"\w([\w .-]{0,58}\w)?")


def draft_folder(site: Site, date: dt.date, name: str) -> Path:
    name = unicodedata.normalize("NFC", name)
    if not _NAME.fullmatch(name) or ".." in name or PureWindowsPath(name).is_reserved():
        raise InputRefused(
            f"{quoted(name)} cannot name a draft. Use up to 60 letters and digits, with spaces, points or "
            "hyphens only between them, like one-truck-fewer."
        )
    return site.drafts(date) / name


def save_draft(site: Site, version: Version, *, draw: Draw | None = None) -> Published:
    """Write the folder, in place of any draft of that name. Nothing else in the site is touched."""
    home, record = draft_folder(site, version.day.date, version.draft or ""), codec.encode(version)
    ready = home.with_name(f".{uuid.uuid4().hex[:8]}")
    try:
        try:
            ready.mkdir(parents=True)
            (ready / _RECORD).write_bytes(journal.pack(record.header, record.tables))
            warnings = stage(ready, Catalogue(site), version, record.header["published_utc"], draw)
        except BaseException:
            shutil.rmtree(ready, ignore_errors=True)
            raise
        return Published(version, home, True, warnings + folders.replace_folder(ready, home))
    except OSError as error:
        raise StorageFailed(
            f"{home} could not be written: {error}. Close any of its files that is open in Excel, check the "
            "disk's free space, and run again. The published plan is as it was."
        ) from error


def load_draft(site: Site, date: dt.date, name: str) -> Version:
    """Refused if its tables were edited, since the edits would be lost without a word."""
    folder = draft_folder(site, date, name)
    if not (sealed := manifest.read(folder)):
        others = [path.parent.name for path in site.drafts(date).glob(f"[!.]*/{_RECORD}")]
        hint = (
            f"It has: {some_of(others)}."
            if others
            else f"Make one with `crossdock plan {date} --draft NAME`."
        )
        raise InputRefused(f"{date} has no draft {quoted(name)}. {hint}")
    remedy = "Make the draft again"
    if not sealed.vouches_for(folder / _RECORD):
        raise InputRefused(f"{folder / _RECORD} is missing or damaged. {remedy}.")
    version = codec.decode(journal.read_file(folder / _RECORD))
    if version.day.date != date:
        raise InputRefused(f"{folder} is a draft of {version.day.date}. {remedy} for {date}.")
    if edited := [
        path.name
        for path in folder.glob("*.csv")
        if path.name in sealed.files and not sealed.vouches_for(path)
    ]:
        raise InputRefused(
            f"{folder}: {some_of(edited)} has been edited, and edits there are not planned. To move stops by "
            f"hand, save stops.csv as pins.csv in {site.inbox(date)}. {remedy}, and publish that."
        )
    return replace(version, draft=folder.name)

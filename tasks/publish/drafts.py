"""drafts/DATE/NAME/: a whole plan folder that is not published, with the record to publish it from."""

import datetime as dt
import re
import shutil
import unicodedata
import uuid
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from schemas.plan import Version
from schemas.site import Site
from tasks.failures import failure_cause
from tasks.faults import quoted, some_of
from tasks.publish.folders import replace_folder
from tasks.publish.staging import Draw, write_folder
from tasks.publish.step import Published
from tasks.store import Catalogue, StorageFailed, pack_version, read_manifest, read_version_file, utc_stamp

_RECORD = ".draft.zip"
_NAME = re.compile(r"\w([\w .-]{0,58}\w)?")


def draft_folder(site: Site, date: dt.date, name: str) -> Path:
    """Name a draft's folder. A name that is no safe folder name on Windows is refused."""
    name = unicodedata.normalize("NFC", name)
    if not _NAME.fullmatch(name) or ".." in name or PureWindowsPath(name).is_reserved():
        raise InputRefused(
            Phrase(
                "{name} cannot name a draft. Use up to 60 letters and digits, with spaces, points or "
                "hyphens only between them, like one-truck-fewer.",
                name=quoted(name),
            )
        )
    return site.drafts(date) / name


def save_draft(site: Site, version: Version, *, draw: Draw | None = None) -> Published:
    """Write a draft's folder, in place of any draft of that name. Nothing else in the site is touched."""
    home, stamp = draft_folder(site, version.day.date, version.draft or ""), utc_stamp()
    ready = home.with_name(f".{uuid.uuid4().hex[:8]}")
    try:
        try:
            ready.mkdir(parents=True)
            (ready / _RECORD).write_bytes(pack_version(version, published_utc=stamp))
            warnings = write_folder(ready, Catalogue(site), version, stamp, draw)
        except BaseException:
            shutil.rmtree(ready, ignore_errors=True)
            raise
        return Published(version, home, True, warnings + replace_folder(ready, home))
    except OSError as error:
        raise StorageFailed(
            Phrase(
                "{folder} could not be written: {cause}. Close any of its files that is open in Excel, check "
                "the disk's free space, and run again. The published plan is as it was.",
                folder=home,
                cause=failure_cause(error),
            )
        ) from error


def load_draft(site: Site, date: dt.date, name: str) -> Version:
    """Load a draft. It is refused if its CSV files were edited, since the edits would be lost."""
    folder = draft_folder(site, date, name)
    if not (manifest := read_manifest(folder)):
        raise InputRefused(_no_such_draft(site, date, name))
    if not manifest.matches(folder / _RECORD):
        raise InputRefused(
            Phrase("{path} is missing or damaged. Make the draft again.", path=folder / _RECORD)
        )
    version = read_version_file(folder / _RECORD)
    if version.day.date != date:
        raise InputRefused(
            Phrase(
                "{folder} is a draft of {other}. Make the draft again for {date}.",
                folder=folder,
                other=version.day.date,
                date=date,
            )
        )
    if edited := [
        path.name
        for path in folder.glob("*.csv")
        if path.name in manifest.files and not manifest.matches(path)
    ]:
        raise InputRefused(
            Phrase(
                "{folder}: {files} has been edited, and edits there are not planned. To move stops by hand, "
                "save stops.csv as pins.csv in {inbox}. Make the draft again, and publish that.",
                folder=folder,
                files=some_of(edited),
                inbox=site.inbox(date),
            )
        )
    return replace(version, draft=folder.name)


def _no_such_draft(site: Site, date: dt.date, name: str) -> Phrase:
    if others := [path.parent.name for path in site.drafts(date).glob(f"[!.]*/{_RECORD}")]:
        hint = Phrase("It has: {names}.", names=some_of(others))
    else:
        hint = Advice(
            terminal=Phrase("Make one with `crossdock plan {date} --draft NAME`.", date=date),
            desk=Phrase("To try a change, open the day's plan and press “Change it by hand”."),
        )
    return Joined(" ", [Phrase("{date} has no draft {name}.", date=date, name=quoted(name)), hint])

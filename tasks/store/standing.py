"""Is a date's plan published and whole? Nothing here writes to the site."""

import datetime as dt
from dataclasses import dataclass

from schemas.site import Site
from tasks.store import folders, losses, manifest
from tasks.store.record import Key
from tasks.store.versions import Catalogue


@dataclass(frozen=True)
class Standing:
    is_whole: bool
    words: str
    published: dt.datetime | None = None


def standing(site: Site, date: dt.date) -> Standing:
    traced = losses.ever_published(site, date)
    catalogue = Catalogue(site)
    key = catalogue.find(date)
    last = max(filter(None, (key, *traced)), default=None)
    if last is None:
        return Standing(False, f"There is no plan for {date}. Make one with `crossdock plan {date}`.")
    if last != key:
        return Standing(False, f"The history lacks {last}. Run `crossdock history repair`.")
    header = catalogue.header(last)
    published = dt.datetime.fromisoformat(f"{header['published_utc']}Z")
    if fault := folder_fault(catalogue, last):
        return Standing(False, f"{fault}. Run `crossdock history repair {date}`.", published)
    words = f"{date} version {last.number} is published and whole: {header['status']}"
    return Standing(True, f"{words}\nFiles: {folders.holding(site, last)}", published)


def folder_fault(catalogue: Catalogue, key: Key) -> str | None:
    folder = folders.holding(catalogue.site, key)
    found = manifest.read(folder) if folder else None
    if not (folder and found and found.published_utc == catalogue.header(key)["published_utc"]):
        return f"{catalogue.site.plan(key.date)} does not hold {key}"
    spoilt = [name for name in found.files if not found.vouches_for(folder / name)]
    return f"Missing or changed in {folder}: {', '.join(spoilt)}" if spoilt else None

"""Checking that a date's plan is published and whole. Nothing here writes to the site."""

import datetime as dt
from dataclasses import dataclass

from schemas.i18n import Advice, Joined, Phrase
from schemas.site import Site
from tasks.store.errors import REPAIR_ADVICE
from tasks.store.losses import ever_published
from tasks.store.manifest import read_manifest
from tasks.store.plan_folders import folder_of
from tasks.store.record import Key
from tasks.store.versions import Catalogue


@dataclass(frozen=True)
class PlanStatus:
    """Whether trucks can be loaded from a date's folder, and the words that say so."""

    is_whole: bool
    words: Phrase
    published: dt.datetime | None = None


def plan_status(site: Site, date: dt.date, catalogue: Catalogue | None = None) -> PlanStatus:
    """Check that the date's last version is in the history, and that its folder is as published."""
    traced = ever_published(site, date)
    catalogue = catalogue or Catalogue(site)
    key = catalogue.find(date)
    last = max(filter(None, (key, *traced)), default=None)
    if last is None:
        no_plan = Advice(
            terminal=Phrase("There is no plan for {date}. Make one with `crossdock plan {date}`.", date=date),
            desk=Phrase("There is no plan for {date}. Open the day and plan it.", date=date),
        )
        return PlanStatus(False, no_plan)
    if last != key:
        lacking = Phrase("The history lacks {version}.", version=last.phrase)
        return PlanStatus(False, Joined(" ", [lacking, REPAIR_ADVICE]))
    header = catalogue.header(last)
    published = dt.datetime.fromisoformat(f"{header['published_utc']}Z")
    if fault := folder_fault(catalogue, last):
        remedy = Advice(
            terminal=Phrase("Run `crossdock history repair {date}`.", date=date),
            desk=Phrase("Open the day's plan, and press “Write them again”."),
        )
        return PlanStatus(False, Joined(" ", [fault, remedy]), published)
    whole = Phrase(
        "{date} version {number} is published and whole: {status}\nFiles: {folder}",
        date=date,
        number=str(last.number),
        status=header["status"],
        folder=folder_of(site, last),
    )
    return PlanStatus(True, whole, published)


def folder_fault(catalogue: Catalogue, key: Key) -> Phrase | None:
    """Say what is wrong with a version's folder, if anything is."""
    folder = folder_of(catalogue.site, key)
    found = read_manifest(folder) if folder else None
    if not (folder and found and found.published_utc == catalogue.header(key)["published_utc"]):
        return Phrase(
            "{folder} does not hold {version}.", folder=catalogue.site.plan(key.date), version=key.phrase
        )
    if changed := ", ".join(name for name in found.files if not found.matches(folder / name)):
        return Phrase("Missing or changed in {folder}: {files}.", folder=folder, files=changed)
    return None

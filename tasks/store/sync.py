"""Giving the database and the journal each the versions that only the other has."""

from schemas.site import Site
from tasks.store import archive, database, journal
from tasks.store.errors import Damaged
from tasks.store.record import Key
from tasks.store.versions import Catalogue


def is_behind(catalogue: Catalogue) -> bool:
    site = catalogue.site
    return catalogue.archived != journal.keys(site) or not journal.is_complete(site)


def catch_up(site: Site) -> list[str]:
    """Returns warnings, and raises if the database cannot be written. Hold the writer lock."""
    try:
        return _exchange_versions(site)
    except Damaged:
        aside = database.set_aside(site.history_file)
        rebuilt = (
            f"{site.history_file} was damaged, and is rebuilt from the journal. The old file is {aside.name}."
        )
        return [rebuilt, *_exchange_versions(site)]


def _exchange_versions(site: Site) -> list[str]:
    warnings = []
    with database.writing(site.history_file) as db:
        archived, journalled = archive.keys(db), journal.keys(site)
        for key in sorted(archived - journalled):
            journal.write(site, archive.read(db, key))
        journal.mark_complete(site)
        for key in sorted(journalled - archived):
            warnings += _archive(site, db, key)
    return warnings


def _archive(site: Site, db: database.Connection, key: Key) -> list[str]:
    try:
        travel_id = journal.read_header(site, key)["travel_id"]
        record = journal.read(site, key, travel=not archive.has_travel(db, travel_id))
    except Damaged as error:
        return [f"The history lacks {key}: {error}"]
    archive.insert(db, record)
    return []

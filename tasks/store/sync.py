"""Giving the database and the journal each the versions that only the other has. Hold the writer lock."""

import shutil

import duckdb

from schemas.site import Site
from tasks.store import archive, database, journal
from tasks.store.errors import Damaged
from tasks.store.record import Key
from tasks.store.versions import Catalogue


def is_behind(catalogue: Catalogue) -> bool:
    site = catalogue.site
    # A log is left by a writer that was killed. Until it is folded in, the file alone lacks its versions.
    has_log = database.log_of(site.history_file).exists()
    return has_log or catalogue.archived != journal.keys(site) or not journal.is_complete(site)


def catch_up(site: Site, *, thorough: bool = False) -> list[str]:
    """Returns warnings, and raises if the database cannot be written.

    `thorough` reads every byte of both copies, to find damage that no run has met yet.
    """
    try:
        return _exchange_versions(site, thorough)
    except Damaged:
        aside = database.set_aside(site.history_file)
        rebuilt = (
            f"{site.history_file} was damaged, and is rebuilt from the journal. The old file is {aside.name}."
        )
        return [rebuilt, *_exchange_versions(site, thorough)]


def _exchange_versions(site: Site, thorough: bool) -> list[str]:
    warnings = []
    with database.writing(site.history_file) as db:
        archived, journalled = archive.keys(db), journal.keys(site)
        unsound = journal.unsound_keys(site) if thorough else set()
        for key in sorted((archived - journalled) | (archived & unsound)):
            journal.write(site, archive.read(db, key))
        found_again = journal.filed(site) - unsound | archived if thorough else archived
        for key in journal.written_off(site) & found_again:
            shutil.rmtree(journal.remains(site, key))
        journal.mark_complete(site)
        if thorough:
            archive.read_everything(db)
            _require_same_versions(site, db, archived)
        for key in sorted(journal.keys(site) - archived - unsound):
            warnings += _archive(site, db, key)
    journal.enrol(site, journal.keys(site))
    return warnings


def _require_same_versions(site: Site, db: database.Connection, archived: set[Key]) -> None:
    """Copies from two backups can hold different plans under one number. The journal's is the one."""
    published = archive.publication_times(db)
    for key in archived:
        if journal.read_header(site, key)["published_utc"] != published[key]:
            raise Damaged(f"{site.history_file} holds another {key} than the journal.")


def _archive(site: Site, db: database.Connection, key: Key) -> list[str]:
    """One version that cannot be added must not hold up those after it."""
    try:
        travel_id = journal.read_header(site, key)["travel_id"]
        archive.insert(db, journal.read(site, key, travel=not archive.has_travel(db, travel_id)))
    except Damaged as error:
        return [f"The history lacks {key}: {error}"]
    except (duckdb.DataError, duckdb.ProgrammingError) as error:
        db.rollback()
        return [f"The history lacks {key}: {error}"]
    return []

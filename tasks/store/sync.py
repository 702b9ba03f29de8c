"""Giving the database and the journal each the records that only the other has. Hold the writer lock."""

import shutil

import duckdb

from schemas.errors import CrossdockError
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.failures import failure_cause, failure_message
from tasks.store import actuals, archive, database, journal
from tasks.store.errors import Damaged
from tasks.store.record import Key
from tasks.store.versions import Catalogue


def update_history(catalogue: Catalogue) -> list[Phrase]:
    """Let the database catch up if it can. The plan is already safe, so a failure is a warning."""
    try:
        return catch_up(catalogue.site) if _is_behind(catalogue) else []
    except (CrossdockError, OSError) as error:
        return [
            Phrase(
                "The history was not updated. {fault} Nothing is lost: it catches up on a later run.",
                fault=failure_message(error),
            )
        ]


def _is_behind(catalogue: Catalogue) -> bool:
    site = catalogue.site
    # A log is left by a writer that was killed. Until it is folded in, the file alone lacks its versions.
    has_log = database.log_of(site.history_file).exists()
    differs = catalogue.archived != journal.keys(site) or catalogue.archived_actuals != actuals.journalled(
        site
    )
    return has_log or differs or not journal.is_complete(site)


def catch_up(site: Site, *, thorough: bool = False) -> list[Phrase]:
    """Copy versions both ways, and rebuild a damaged database. Returns warnings; raises if it cannot write.

    `thorough` reads every byte of both copies, to find damage that no run has met yet.
    """
    try:
        return _exchange_versions(site, thorough)
    except Damaged:
        aside = database.set_aside(site.history_file)
        rebuilt = Phrase(
            "{path} was damaged, and is rebuilt from the journal. The old file is {name}.",
            path=site.history_file,
            name=aside.name,
        )
        return [rebuilt, *_exchange_versions(site, thorough)]


def _exchange_versions(site: Site, thorough: bool) -> list[Phrase]:
    warnings = []
    with database.writing(site.history_file) as db:
        archived, journalled = archive.keys(db), journal.keys(site)
        damaged = journal.damaged_keys(site) if thorough else set()
        for key in sorted((archived - journalled) | (archived & damaged)):
            journal.write(site, archive.read(db, key))
        found_again = journal.keys_with_file(site) - damaged | archived if thorough else archived
        for key in journal.marked_lost(site) & found_again:
            shutil.rmtree(journal.lost_folder(site, key))
        actuals.refill_journal(site, db, thorough)
        journal.mark_complete(site)
        if thorough:
            archive.read_everything(db)
            _require_same_versions(site, db, archived)
        for key in sorted(journal.keys(site) - archived - damaged):
            warnings += _archive(site, db, key)
        warnings += actuals.refill_database(site, db)
    journal.add_to_index(site, journal.keys(site))
    return warnings


def _require_same_versions(site: Site, db: database.Connection, archived: set[Key]) -> None:
    """Raise if the database has another plan under a number than the journal, as after mixing backups."""
    published = archive.publication_times(db)
    for key in archived:
        if journal.read_header(site, key)["published_utc"] != published[key]:
            raise Damaged(
                Phrase(
                    "{path} holds another {version} than the journal.",
                    path=site.history_file,
                    version=key.phrase,
                )
            )


def _archive(site: Site, db: database.Connection, key: Key) -> list[Phrase]:
    """Add a version to the database. A failure is a warning, so as not to hold up those after it."""
    try:
        travel_id = journal.read_header(site, key)["travel_id"]
        archive.insert(db, journal.read(site, key, travel=not archive.has_travel(db, travel_id)))
    except (Damaged, duckdb.DataError, duckdb.ProgrammingError) as error:
        if isinstance(error, duckdb.Error):
            db.rollback()
        return [
            Phrase("The history lacks {version}: {cause}", version=key.phrase, cause=failure_cause(error))
        ]
    return []

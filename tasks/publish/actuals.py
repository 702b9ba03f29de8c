"""Make a record of what happened its date's current one: first in the journal, then in the database."""

from schemas.actuals import Actuals
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.failures import failure_cause
from tasks.publish.stale_plans import mark_stale_plans
from tasks.store import Catalogue, StorageFailed, commit_actuals, update_history, writer_lock


def record_actuals(site: Site, actuals: Actuals, language: str) -> tuple[Actuals, list[Phrase]]:
    """Store actuals, unless the current record says the same. Returns the record in force, and warnings."""
    with writer_lock(site):
        catalogue = Catalogue(site)
        current = catalogue.load_actuals(actuals.date)
        try:
            stored = current if current and _is_same(current, actuals) else commit_actuals(catalogue, actuals)
        except OSError as error:
            raise StorageFailed(
                Phrase(
                    "{date} could not be recorded: {cause}. Check the disk's free space and the site's "
                    "permissions, then try again.",
                    date=actuals.date,
                    cause=failure_cause(error),
                )
            ) from error
        warnings = update_history(catalogue)
        stale = mark_stale_plans(catalogue, actuals.date, language)
    return stored, [*warnings, stale] if stale else warnings


def _is_same(one: Actuals, other: Actuals) -> bool:
    return one.is_closed == other.is_closed and all(
        getattr(one, name).equals(getattr(other, name)) for name in ("reported", "picks", "stops", "lines")
    )

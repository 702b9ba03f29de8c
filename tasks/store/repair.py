"""Mending the journal and the database from each other, and naming what neither holds."""

from schemas.i18n import Advice, Joined, Phrase
from schemas.site import Site
from tasks.store import actuals, journal, losses, sync
from tasks.store.record import Key
from tasks.store.versions import Catalogue


def repair_history(site: Site, known: set[Key]) -> tuple[list[Phrase], list[Phrase]]:
    """Check both copies byte by byte, and mark as lost the `known` versions that neither can give back.

    Returns warnings, and what is still wrong. Hold the writer lock.
    """
    warnings, faults = sync.catch_up(site, thorough=True), list[Phrase]()
    reported_before = journal.marked_lost(site)
    lost = losses.lost_versions(known, Catalogue(site).keys - journal.damaged_keys(site))
    for key in lost:
        losses.mark_lost(site, key)
    catalogue = Catalogue(site)
    for key in lost:
        # A loss fails the repair until it has been both told and made good.
        is_made_good = key in reported_before and losses.is_replaced(key, catalogue.keys)
        (warnings if is_made_good else faults).append(_describe_loss(catalogue, key))
    if unarchived := sorted(catalogue.keys - (catalogue.archived or set())):
        versions = Joined(", ", (key.phrase for key in unarchived))
        faults.append(Phrase("{path} still lacks {versions}.", path=site.history_file, versions=versions))
    return warnings, faults + actuals.mark_losses(site, catalogue.archived_actuals)


def _describe_loss(catalogue: Catalogue, key: Key) -> Phrase:
    sentences = [
        Phrase(
            "Lost: {version} is in neither the journal nor the database, and a recall cannot trace it.",
            version=key.phrase,
        )
    ]
    if picks := losses.picks_file(catalogue.site, key):
        sentences.append(Phrase("Its files are kept in {folder}.", folder=picks.parent))
    if not losses.is_replaced(key, catalogue.keys):
        remedy = Advice(
            terminal=Phrase(
                "Unpack a backup that has it and repair again, or run `crossdock plan {date}`.", date=key.date
            ),
            desk=Phrase("Have it brought back from a backup, or plan {date} again.", date=key.date),
        )
        sentences.append(remedy)
    return Joined(" ", sentences)

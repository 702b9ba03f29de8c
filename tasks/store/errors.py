"""What can go wrong with what is stored."""

from pathlib import Path

from schemas.errors import CrossdockError
from schemas.i18n import Advice, Phrase

REPAIR_ADVICE = Advice(
    terminal=Phrase("Run `crossdock history repair`."),
    desk=Phrase("Ask whoever looks after crossdock to repair the history."),
)


class StorageFailed(CrossdockError, OSError):
    """A file could not be read or written. Trying again may help."""


class HistoryBusy(StorageFailed):
    """Another program holds history.duckdb."""


class Damaged(CrossdockError):
    """A stored file is there, but its contents cannot be read."""


class NewerFormat(CrossdockError):
    """A later release wrote the file. Nothing may be read from it, or added."""


def newer_format(path: Path, found: int, known: int) -> NewerFormat:
    return NewerFormat(
        Phrase(
            "{path} has format {found}, from a newer release of crossdock; this one reads up to "
            "format {known}. Upgrade crossdock. Nothing was changed.",
            path=path,
            found=found,
            known=known,
        )
    )

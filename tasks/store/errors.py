"""What can go wrong with what is stored."""

from schemas.errors import CrossdockError


class StorageFailed(CrossdockError, OSError):
    """A file could not be read or written. Trying again may help."""


class HistoryBusy(StorageFailed):
    """Another program holds history.duckdb."""


class Damaged(CrossdockError):
    """A stored file is there, but its contents cannot be read."""


class NewerFormat(CrossdockError):
    """A later release wrote this. Nothing may be read from it, or added."""

    def __init__(self, what: object, found: int, known: int) -> None:
        super().__init__(what, found, known)

    def __str__(self) -> str:
        what, found, known = self.args
        return (
            f"{what} has format {found}, from a newer release of crossdock; this one reads up to "
            f"format {known}. Upgrade crossdock. Nothing was changed."
        )

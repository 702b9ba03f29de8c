"""How every paper says which plan it shows."""

from typing import TYPE_CHECKING

from schemas.i18n import Phrase

# The trends share the templates, and must load without pandas.
if TYPE_CHECKING:
    from schemas.plan import Version


def edition(version: "Version") -> Phrase:
    """Name a version as its papers do: its number and origin, or that it is a draft."""
    if version.draft:
        return Phrase("DRAFT {name}: not published. Do not load from it.", name=version.draft)
    number = str(version.number)
    if version.restored_from:
        return Phrase(
            "version {number}, restored from version {old}", number=number, old=str(version.restored_from)
        )
    if version.from_draft:
        return Phrase("version {number}, from draft {name}", number=number, name=version.from_draft)
    return Phrase("version {number}", number=number)

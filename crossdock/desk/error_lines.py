"""What the desk says of a failure: in the site's language, wherever the product has it so."""

from schemas.i18n import Phrase
from tasks.failures import failure_message
from tasks.faults import FaultsFound

Words = Phrase | str


def words_of(error: BaseException) -> list[Words]:
    """Line by line."""
    if isinstance(error, FaultsFound):
        return list(error.lines)
    return [failure_message(error)]

"""A failure as the lines that a page lists."""

from schemas.i18n import Joined, Phrase, Verbatim
from tasks.failures import failure_message
from tasks.faults import FaultsFound


def error_lines(error: BaseException) -> list[Phrase]:
    """Say what went wrong and what to do, with a phrase for each line."""
    return list(error.lines) if isinstance(error, FaultsFound) else _lines(failure_message(error))


def _lines(message: object) -> list[Phrase]:
    if isinstance(message, Joined) and "\n" in message.separator:
        return [line for part in message.parts if part for line in _lines(part)]
    return [message if isinstance(message, Phrase) else Verbatim(str(message))]

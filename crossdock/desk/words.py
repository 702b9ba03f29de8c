"""What the desk says of a failure: in the site's language, wherever the product has it so."""

from flows.failures import explain
from schemas.errors import CrossdockError
from tasks.faults import FaultsFound
from tasks.language import Phrase
from tasks.language.sentence import Sentence

Words = Phrase | str


def translatable(text: str) -> Words:
    return text.phrase if isinstance(text, Sentence) else text


def words_of(error: BaseException) -> list[Words]:
    """Line by line."""
    if isinstance(error, FaultsFound):
        return list(error.lines)
    if isinstance(error, CrossdockError) and error.args and isinstance(error.args[0], Phrase):
        return [error.args[0]]
    return [line.strip().removeprefix("- ") for line in explain(error).splitlines()]

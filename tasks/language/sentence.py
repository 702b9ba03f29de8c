"""Phrases where plain text is expected, and phrases made of several choices."""

from collections.abc import Sequence
from typing import Self

from tasks.language import Phrase


class Sentence(str):
    """A warning or note, in English for scripts. The desk says its `phrase` in the site's language."""

    phrase: Phrase

    @classmethod
    def of(cls, phrase: Phrase) -> Self:
        sentence = cls(phrase)
        sentence.phrase = phrase
        return sentence


def any_of(choices: Sequence[str]) -> Phrase | str:
    return (
        Phrase("{one} or {other}", one=any_of(choices[:-1]), other=choices[-1]) if choices[1:] else choices[0]
    )

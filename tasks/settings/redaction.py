"""Keep addresses out of messages. One may hold a password, and may be typed anywhere in crossdock.toml."""

import re
from copy import copy

from schemas.i18n import Joined, Phrase

_ADDRESS = re.compile(r"[^\s'\"]*(?::/|//|@)[^\s'\"]*")
_PLACEHOLDER = Phrase("(an address)")


def without_addresses(text: str) -> str:
    """Replace each address in a text with a placeholder."""
    return _ADDRESS.sub(str(_PLACEHOLDER), text)


def redacted(phrase: Phrase) -> Phrase:
    """Copy a phrase, with a placeholder for each address among its values, however deep."""
    safe = copy(phrase)
    safe.values = {name: _redacted_value(value) for name, value in phrase.values.items()}
    if isinstance(safe, Joined):
        safe.parts = list(map(_redacted_value, safe.parts))
    return safe


def _redacted_value(value: object) -> object:
    if isinstance(value, Phrase):
        return redacted(value)
    if not isinstance(value, str) or not _ADDRESS.search(value):
        return value
    first, *rest = _ADDRESS.split(value)
    return Joined("", [first, *(part for text in rest for part in (_PLACEHOLDER, text))])

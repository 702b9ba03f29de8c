"""Read the status of a row, such as cancelled or confirmed."""

import re
from functools import lru_cache
from typing import Literal

from tasks.names import id_key, unaccented
from tasks.vocabulary import WORDS, listed

Status = Literal["undecided", "cancelled", "live", ""]
_KINDS: tuple[Status, ...] = ("undecided", "cancelled", "live")
_CANCELLING_REMARKS = frozenset(listed(WORDS["status"]["cancelling_remarks"]))


@lru_cache(maxsize=10_000)
def status_of(text: str) -> Status:
    """Classify a status cell, or return a blank if its words are in no list.

    Accents count where the text has any: `hỏng` is not `hồng`.
    """
    words = _words(text)
    for kind in _KINDS:
        phrases = listed(WORDS["status"][kind])
        if any(
            f" {unaccented(phrase) if words.isascii() else phrase} " in f" {words} " for phrase in phrases
        ):
            return kind
    return ""


def cancels(remark: str) -> bool:
    """Whether the whole of a remark says that its row is cancelled."""
    return _words(remark) in _CANCELLING_REMARKS


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", id_key(text[:200])))

"""Read the status of a row, such as cancelled, not OK or delivered."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Literal

from tasks.names import id_key, unaccented
from tasks.vocabulary import WORDS, listed

Status = Literal["undecided", "cancelled", "delivered", "finished", "", "live"]
"""`finished` probably means delivered, and a blank means that the words are not known."""

_BY_WEIGHT: tuple[Status, ...] = ("undecided", "cancelled", "delivered", "finished", "", "live")
# By list in words.toml, what a phrase means alone, and after a negator.
_MEANINGS: dict[str, tuple[Status, Status]] = {
    "faulty": ("cancelled", "live"),
    "cancelled": ("cancelled", ""),
    "undecided": ("undecided", ""),
    "fit": ("live", "cancelled"),
    "agreed": ("live", "undecided"),
    "live": ("live", ""),
}
_IN_TABLE: dict[str, dict[str, tuple[Status, Status]]] = {
    "orders": {
        "fit": ("live", "undecided"),
        "live_orders": ("live", ""),
        "delivered": ("delivered", "live"),
        "finished": ("finished", "live"),
    },
    "arrivals": {"delivered": ("live", ""), "finished": ("live", "")},
}
_CLAUSE_END = re.compile(r"[;,/.()\[\]]| [-–] |\b(?:but|nhưng|nên|vì)\b")
_CANCELLING_REMARKS = frozenset(listed(WORDS["status"]["cancelling_remarks"]))
_CHAT = frozenset(listed(WORDS["status"]["chat"]))
_LONGEST_PHRASE = 4


@lru_cache(maxsize=10_000)
def status_of(text: str, table: str = "") -> Status:
    """Classify a status cell of that table. Of several clauses, the worst counts.

    Accents count where a clause has any: `hỏng` is not `hồng`.
    """
    meanings = _MEANINGS | _IN_TABLE.get(table, {})
    clauses = [_words(clause) for clause in _CLAUSE_END.split(id_key(text[:500]))]
    found = [status for words in clauses for status in _statuses(words, meanings)]
    # `Đã giao cho tài xế` only looks delivered.
    if "" in found:
        found = [status for status in found if status not in ("delivered", "finished")]
    return min(found, key=_BY_WEIGHT.index, default="")


def cancels(remark: str) -> bool:
    """Whether the whole of a remark says that its row is cancelled, as `khách hủy rồi nha` does."""
    words = _words(id_key(remark[:200]))
    bare = [word for word in words if word not in _CHAT]
    return "?" not in remark and bool({" ".join(words), " ".join(bare)} & _CANCELLING_REMARKS)


def _statuses(words: list[str], meanings: dict[str, tuple[Status, Status]]) -> Iterator[Status]:
    """Yield what each phrase of a clause means."""
    kinds = [kind for kind in _kinds(words) if kind != "fillers"]
    if kinds == ["negators"]:
        # The delivery itself is the filler in `chưa giao`.
        yield "live" if "giao" in words and "live_orders" in meanings else ""
        return
    if kinds[1:] == ["negators"]:
        kinds.reverse()  # As in `Damaged: no`.
    is_negated = is_waiting = False
    for kind in kinds:
        if kind == "negators":
            is_negated = is_waiting = True
        elif kind in meanings:
            # A negator covers a run of faults, as in `not damaged or broken`, and otherwise one phrase.
            yield meanings[kind][is_waiting or (is_negated and kind == "faulty")]
            is_negated, is_waiting = is_negated and kind == "faulty", False
        else:
            yield ""
    if is_waiting:
        yield ""


def _kinds(words: list[str]) -> Iterator[str]:
    """Yield the list that each phrase is in, taking the longest first, or a blank for an unknown word."""
    known, at = _phrases(has_accents=not "".join(words).isascii()), 0
    while at < len(words):
        runs = (words[at : at + size] for size in range(_LONGEST_PHRASE, 0, -1))
        run = next((run for run in runs if " ".join(run) in known), words[at : at + 1])
        yield known.get(" ".join(run), "")
        at += len(run)


@cache
def _phrases(*, has_accents: bool) -> dict[str, str]:
    kinds = ["fillers", "negators", *_IN_TABLE["orders"], *_MEANINGS]
    return {
        phrase if has_accents else unaccented(phrase): kind
        for kind in kinds
        for phrase in listed(WORDS["status"][kind])
    }


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)

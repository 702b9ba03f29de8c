"""Find units of quantity wherever they are written: after a number, in a header or in a title."""

import re

from tasks.names import id_key
from tasks.vocabulary import WORDS, listed

KG_IN = {word: float(kg) for kg, words in WORDS["units"]["weights"].items() for word in listed(words)}
PACK_KINDS = {word: kind for kind, words in WORDS["units"]["packs"].items() for word in listed(words)}
UNITS = dict.fromkeys(KG_IN, "kg") | dict.fromkeys(PACK_KINDS, "pack")
"""Each word that can be planned with, and the `unit` that it is stored as."""
UNIT_WORDS = frozenset((*UNITS, *listed(WORDS["units"]["others"]["words"])))

_AFTER_NUMBER = re.compile(r"[^a-z]*\d\)? ?(\D+)")
_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]")
_STATED = re.compile(r"\b(?:đvt|dvt|đơn vị(?: tính)?|don vi(?: tinh)?|units?|uom|theo|bằng|in)\b[ :=]+(\w+)")


def unit_after_number(text: str) -> str:
    """Return the unit in a cell such as `12 thùng`, or a blank."""
    found = _AFTER_NUMBER.fullmatch(id_key(text[:50]))
    return found[1].strip() if found and found[1].strip() in UNIT_WORDS else ""


def unit_in_header(header: str) -> str:
    """Return the unit in a header such as `Số thùng` or `Qty (t)`, or a blank, as for `kg/thùng`."""
    text = id_key(header).replace("_", " ")
    bracketed = [word for part in _BRACKETED.findall(text) for word in re.findall(r"[^\W\d]+", part)]
    words = re.findall(r"[^\W\d]+", _BRACKETED.sub(" ", text))
    # Inside a header, a short word such as `con` or `bao` is more likely an ordinary one.
    inner = [word for word in words[:-1] if word == "kg" or (word in UNITS and len(word) > 4)]
    if re.search(r"kg ?/|/ ?kg", text) and any(word in PACK_KINDS for word in (*bracketed, *words)):
        return ""
    if counted := re.match(r"(?:số|so|sl|số lượng) (\w+) [(\[]\d", text):
        # In `Số thùng (10 kg)` the brackets give the size of a pack.
        bracketed = [counted[1]]
    return next((word for word in (*bracketed, *words[-1:], *inner) if word in UNIT_WORDS), "")


def unit_in_title(title: str) -> str:
    """Return the unit in a title such as `ĐVT: tấn`, `Orders in cartons` or `Đơn hàng (thùng)`."""
    text = id_key(title)
    words = [*_STATED.findall(text), *(word for word in _BRACKETED.findall(text) if word in UNITS)]
    words += re.findall(r"\w\W+(?<!tổng )số (\w+)$", text)
    # `Kho in Tan Binh` names no unit.
    return next(
        (
            word
            for word in words
            if word in UNIT_WORDS
            and not (word in ("tan", "ton", "case") and re.search(rf"\bin {word} \w", text))
        ),
        "",
    )

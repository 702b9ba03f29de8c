"""Match names as people type them: headers, settings and ids."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2069\ufeff"
_INVISIBLE = dict.fromkeys(map(ord, INVISIBLE))
_UNIT_WORDS = {"kg", "kgs", "kmh", "c", "pct", "percent", "minutes", "mins", "min", "time"}
_OTHER_NAMES = {
    "lat": ("latitude",),
    "lon": ("longitude", "long", "lng"),
    "min": ("minimum", "minqty", "minquantity"),
    "max": ("maximum", "maxqty", "maxquantity"),
    "quantity": ("qty",),
    "temperature_c": ("temp",),
    "lot": ("lots", "lotno", "lotid", "lotnumber"),
    "best_before": ("expiry", "expirydate", "bestbeforedate"),
    "arrives_at": ("arrival", "arrives", "arrivalat"),
}


def tidy(text: str) -> str:
    """Compose accents, collapse spaces and remove invisible characters."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def id_key(text: str) -> str:
    """Return the key by which ids are compared: tidied, and in lower case."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold()


@lru_cache(maxsize=10_000)
def lot_key(text: str) -> str:
    """Return the key by which holds and recalls compare goods, the same for `0412-Á` and `412 a`.

    Excel drops the zeros at the start of a number, and a lot that is read out on the phone loses its dashes.
    """
    key = re.sub(r"[\s\u2010-\u2015\u2212-]+", " ", unaccented(id_key(text)))
    return key.lstrip("0") or key[:1]


@lru_cache(maxsize=10_000)
def header_key(text: str) -> str:
    """Return the key by which headers are compared, the same for `Customer ID` and `customer_id`."""
    return "".join(_words(text))


def unaccented(text: str) -> str:
    """Remove the accents from lower-case text, and write đ as d."""
    letters = unicodedata.normalize("NFD", text.replace("đ", "d"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=10_000)
def plain_words(text: str) -> str:
    """Reduce text to lower-case words with no accents or punctuation: `Đã huỷ!` becomes `da huy`."""
    return unaccented(" ".join(_words(text)))


def mentions(text: str, phrases: Iterable[str]) -> bool:
    """Whether the text holds one of the phrases as whole words, with or without accents."""
    words = f" {plain_words(text)} "
    return any(f" {plain_words(phrase)} " in words for phrase in phrases)


def near_miss(name: str, known: Iterable[str]) -> str | None:
    """Find the known name of which `name` is a misspelling or a variant. `note` or `phone` is near none."""
    given = _stem(name)
    misses = [
        (_edits(header_key(name), header_key(candidate)), candidate)
        for candidate in known
        if given in (_stem(candidate), _stem(candidate.removesuffix("_id")), *_OTHER_NAMES.get(candidate, ()))
        or _is_typo(unaccented(header_key(name)), unaccented(header_key(candidate)))
    ]
    return min(misses)[1] if misses else None


def nearest(text: str, known: Iterable[str]) -> str | None:
    """Find the known id that looks most like `text`. Leading zeros do not count, since Excel drops them."""
    by_key = {unaccented(id_key(candidate)).lstrip("0"): candidate for candidate in known}
    key = unaccented(id_key(text[:100])).lstrip("0")
    close = difflib.get_close_matches(key, by_key, n=10, cutoff=0.5)
    return by_key[min(close, key=lambda candidate: _edits(key, candidate))] if close else None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", id_key(text[:200]).replace("%", " pct"))


@lru_cache(maxsize=10_000)
def _stem(name: str) -> str:
    """A name without its unit: `temperature`, `Temperature (F)` and `temperature_c` agree."""
    words = _words(re.sub(r"(?<=\w)\s*[(\[].*", "", name[:200]))
    return unaccented("".join(words[:-1] if len(words) > 1 and words[-1] in _UNIT_WORDS else words))


def _is_typo(given: str, known: str) -> bool:
    if abs(len(given) - len(known)) > 2:
        return False
    if len(known) <= 3:
        # One changed letter would make `tax` a typo of `max`, so only doubled or swapped letters count.
        return set(given) == set(known) and _edits(given, known) <= 1
    if len(known) < 10:
        return (len(known) > 4 or given[:1] == known[:1]) and _edits(given, known) <= 1
    return _edits(given, known) <= 2


def _edits(one: str, other: str) -> int:
    """Count the letters to add, drop, change or swap to turn one text into the other."""
    before: list[int] = []
    last = list(range(len(other) + 1))
    for i, letter in enumerate(one):
        row = [i + 1]
        for j, other_letter in enumerate(other):
            best = min(last[j + 1] + 1, row[j] + 1, last[j] + (letter != other_letter))
            swapped = i and j and letter == other[j - 1] and one[i - 1] == other_letter
            row.append(min(best, before[j - 1] + 1) if swapped else best)
        before, last = last, row
    return last[-1]

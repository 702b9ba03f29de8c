"""Numbers with decimal points or commas, and with thousands marks of either kind.

Most can be read only one way. `1.250` and `1,250` cannot, so the file's other numbers or the site's
setting must settle which mark is the decimal one.
"""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from schemas.settings import DecimalMark
from tasks.names import tidy
from tasks.vocabulary import SIGNS, TYPED

_WITH_POINT = r"-?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)(e[-+]?\d{1,2})?"
_WITH_COMMA = r"-?((\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d*)?|,\d+)(e[-+]?\d{1,2})?"
_SPACED_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?")
_DEGREE_SIGNS = str.maketrans("⁰º˚ᵒ", "°°°°")
_FLATTENED_DEGREE = re.compile(r"[-−–] ?[4-9]0 ?[cC]")
_LONGEST = 40


class Numbers:
    """One column's cells, read both with a decimal point and with a decimal comma."""

    def __init__(self, texts: "pd.Series[str]", signs: Sequence[str] = (), below: float = np.inf) -> None:
        """Parse the cells.

        `signs` may stand beside a number. A mark is decimal if as thousands it would reach `below`.
        """
        self._codes, distinct = pd.factorize(texts)
        written = pa.array(distinct.array, pa.large_string())
        if isinstance(written, pa.ChunkedArray):
            written = written.combine_chunks()
        typed = _mask(pc.starts_with(written, TYPED))
        bare = pc.ascii_ltrim(written, TYPED)
        has_extras = ~_fits(bare, rf"-?[0-9.,]{{0,{_LONGEST}}}")
        if has_extras.any():
            stripped = [_bare_number(text, signs) for text in bare.filter(has_extras).to_pylist()]
            bare = pc.replace_with_mask(bare, has_extras, pa.array(stripped, bare.type))

        self._point = _floats(pc.replace_substring(bare, ",", ""), _fits(bare, _WITH_POINT))
        with_point = pc.replace_substring(pc.replace_substring(bare, ".", ""), ",", ".")
        self._comma = _floats(with_point, _fits(bare, _WITH_COMMA) & ~typed)
        two_ways = np.abs(self._point - self._comma) > 0
        self._point[two_ways & (np.abs(self._point) >= below)] = np.nan
        self._comma[two_ways & (np.abs(self._comma) >= below)] = np.nan
        self._ambiguous = np.abs(self._point - self._comma) > 0
        self._ambiguous_texts = bare.filter(self._ambiguous)
        self.marks: set[DecimalMark] = set()
        """The decimal marks for which the column gives evidence."""
        if (~np.isnan(self._point) & np.isnan(self._comma) & ~typed).any():
            self.marks.add(".")
        if (np.isnan(self._point) & ~np.isnan(self._comma)).any():
            self.marks.add(",")

    @property
    def ambiguous(self) -> NDArray[np.bool_]:
        """The rows whose value depends on the decimal mark."""
        return self._ambiguous[self._codes]

    def ambiguous_all_match(self, pattern: str) -> bool:
        return bool(_fits(self._ambiguous_texts, pattern).all())

    def read(self, mark: DecimalMark | None) -> NDArray[np.float64]:
        """Return the values, with NaN where a cell is blank, is no number, or is ambiguous with no `mark`."""
        first, second = (self._comma, self._point) if mark == "," else (self._point, self._comma)
        values = np.where(np.isnan(first), second, first) + 0.0
        if mark is None:
            values[self._ambiguous] = np.nan
        return values[self._codes]


def decimal_mark(evidence: set[DecimalMark], setting: DecimalMark | None) -> DecimalMark | None:
    """Return the one mark that the evidence and the setting agree on, if there is one."""
    marks = evidence | ({setting} if setting else set())
    return marks.pop() if len(marks) == 1 else None


def _mask(flags: pa.Array) -> NDArray[np.bool_]:
    return np.asarray(flags.to_numpy(zero_copy_only=False), bool)


def _fits(texts: pa.Array, pattern: str) -> NDArray[np.bool_]:
    return _mask(pc.match_substring_regex(texts, f"^(?:{pattern})$"))


def _floats(texts: pa.Array, valid: NDArray[np.bool_]) -> NDArray[np.float64]:
    values = np.full(len(texts), np.nan)
    values[valid] = texts.filter(valid).cast(pa.float64()).to_numpy()
    return values


def _bare_number(text: str, signs: Sequence[str]) -> str:
    """Strip a unit and spaced thousands, and bring every kind of minus sign to the front."""
    text = tidy(text[: _LONGEST + 1]).translate(_DEGREE_SIGNS)
    # NFKC would turn a raised digit into an ordinary one. And -50C is more likely -5⁰C that lost its form.
    if any(unicodedata.category(letter) == "No" for letter in text) or _FLATTENED_DEGREE.fullmatch(text):
        return ""
    text = unicodedata.normalize("NFKC", text).lower()
    for sign in sorted(signs, key=len, reverse=True):
        if text.endswith(sign) or (text.startswith(sign) and sign in SIGNS["money"]):
            text = (text.removesuffix(sign) if text.endswith(sign) else text.removeprefix(sign)).strip()
            break
    text = re.sub(r"^'?([-−–—‐‑]|âm|am|minus) ?", "-", text).removeprefix("+").removeprefix("dương ")
    if accounting := re.fullmatch(r"\((.+)\)|(.+)-", text):
        text = f"-{accounting[1] or accounting[2]}"
    if _SPACED_THOUSANDS.fullmatch(text):
        text = re.sub(r"[ '’]", "", text)
    return text if text.isascii() and len(text) <= _LONGEST else ""

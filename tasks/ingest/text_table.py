"""A table as one file or sheet gives it: text under known columns, and a record of what was left out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

import numpy as np
import pandas as pd

from tasks.ingest.grid import Mask, Rows
from tasks.ingest.reading import Omitted, SheetReading


class RowMark(Enum):
    """Something about a row, besides its text, that validation must consider."""

    OVERFLOWING = auto()
    """It has more cells than the header."""
    HIDDEN = auto()
    STRUCK = auto()
    PARTLY_STRUCK = auto()
    MAYBE_STRUCK = auto()
    """A conditional format that could not be worked out may strike it through."""
    CONTINUED = auto()
    """Its customer was written once, further up."""


@dataclass(frozen=True)
class Omission:
    """A file, sheet, columns or rows that were not read, and the reason."""

    file: str
    what: Omitted
    names: Sequence[str] = ()
    """Of the columns, or of the sheet or file."""
    rows: Sequence[int] = ()
    contents: Sequence["TextTable"] = ()
    """What it would have given, so that the receipt can say how many kg were left out."""


@dataclass(frozen=True)
class TextTable:
    """The rows that one file or sheet gives to one table."""

    name: str
    file: str
    cells: pd.DataFrame
    """Text under the table's own column names. Columns that the file lacks are absent."""
    rows: Rows
    """Each row's number, as Excel shows it."""
    headers: dict[str, str]
    """Each column's header as the file has it."""
    separator: str = ""
    marks: dict[RowMark, Mask] = field(default_factory=dict)
    omissions: Sequence[Omission] = ()
    reading: SheetReading | None = None
    """The record of the sheet that it came from."""
    confirmed_words: frozenset[str] = frozenset()
    """Those of `Table.unsure_words` that a person has accepted for this layout."""

    def marked(self, mark: RowMark) -> Mask:
        """Return which rows have a mark."""
        return self.marks.get(mark, np.zeros(len(self.rows), bool))

    def only(self, keep: Mask) -> "TextTable":
        """Keep some rows, with no record of the others."""
        marks = {mark: rows[keep] for mark, rows in self.marks.items()}
        return replace(self, cells=self.cells[keep].reset_index(drop=True), rows=self.rows[keep], marks=marks)

    def without(self, omit: Mask, why: Omitted) -> "TextTable":
        """Drop some rows, and record them as an omission."""
        if not omit.any():
            return self
        rows = np.unique(self.rows[omit]).tolist()
        omission = Omission(self.file, why, rows=rows, contents=[self.only(omit)])
        return replace(self.only(~omit), omissions=[*self.omissions, omission])


def map_distinct(texts: "pd.Series[str]", convert: Callable[[str], Any], dtype: Any) -> "pd.Series[Any]":
    """Convert a column, calling `convert` once for each distinct text to keep a million rows quick."""
    codes, distinct = texts.array.factorize(use_na_sentinel=False)
    converted = pd.array([convert(text) for text in distinct.tolist()], dtype=dtype)
    return pd.Series(converted.take(codes), index=texts.index, dtype=dtype, copy=False)


def where(texts: "pd.Series[str]", holds: Callable[[str], object]) -> Mask:
    """Return which cells pass a test, calling it once for each distinct text."""
    codes, distinct = texts.array.factorize(use_na_sentinel=False)
    return np.array([bool(holds(text)) for text in distinct.tolist()], bool).take(codes)

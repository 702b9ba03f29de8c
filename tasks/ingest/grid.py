"""A sheet of text cells, whatever kind of file it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tasks.limits import check_cells
from tasks.names import INVISIBLE

Rows = NDArray[np.int64]
Mask = NDArray[np.bool_]
# Few enough rows at once that they are gone before the garbage collector would scan them.
_CELLS_AT_ONCE = 2_000


class MergedCells(NamedTuple):
    """A range of merged cells, by its first and last row and column."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Formatting:
    """What a person sees of a sheet besides its text."""

    merged: list[MergedCells] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    """Hidden by hand or by a filter. Rows folded under their subtotal are not among them."""
    struck: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each struck-through cell."""
    is_hidden: bool = False
    maybe_struck_rows: set[int] = field(default_factory=set)
    """Under a conditional format that strikes cells through, by a rule that could not be worked out."""


@dataclass(frozen=True)
class Grid:
    """A sheet's cells as text, in rows of any length that are counted from 0.

    The rows are packed end to end, so that a million of them stay small.
    """

    cells: pa.Array
    starts: Rows
    """Where each row begins in `cells`, then where the last one ends."""
    sheet: str = ""
    separator: str = ""
    formatting: Formatting = field(default_factory=Formatting)
    source_rows: Rows | None = None
    """For a grid that was rearranged, the row of the sheet that each row came from."""

    @classmethod
    def of(
        cls,
        rows: Iterable[Sequence[str]],
        sheet: str = "",
        separator: str = "",
        formatting: Formatting | None = None,
    ) -> "Grid":
        """Build a grid from rows of text, trimming each cell."""
        rows = iter(rows)
        chunks, lengths, count, height = [pa.array([], pa.large_string())], [0], 0, 1
        while chunk := list(islice(rows, height)):
            lengths += map(len, chunk)
            chunks.append(pa.array(list(chain.from_iterable(chunk)), pa.large_string()))
            count += max(len(chunks[-1]), len(chunk))
            check_cells(count)
            height = _CELLS_AT_ONCE * (len(lengths) - 1) // count + 1
        cells = _visible(pc.utf8_trim_whitespace(pa.concat_arrays(chunks)))
        return cls(cells, np.cumsum(lengths), sheet, separator, formatting or Formatting())

    @classmethod
    def split(cls, text: str, separator: str) -> "Grid | None":
        """Build a grid by splitting text, or return None if a quoted cell needs the slower CSV parser."""
        check_cells(text.count(separator) + text.count("\n"))
        lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").values
        rows = pc.split_pattern(lines, separator)
        cells = pc.utf8_trim_whitespace(rows.values)
        if '"' in text:
            if not pc.all(pc.match_substring_regex(cells, '^("[^"]*"|[^"]*)$')).as_py():
                return None
            cells = pc.utf8_trim_whitespace(pc.ascii_trim(cells, '"'))
        if any(letter in text for letter in INVISIBLE):
            cells = _visible(cells)
        return cls(cells, rows.offsets.to_numpy().astype(np.int64), separator=separator)

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def lengths(self) -> Rows:
        return np.diff(self.starts)

    def row(self, index: int) -> list[str]:
        return list(self.cells[self.starts[index] : self.starts[index + 1]].to_pylist())

    def numbers(self, rows: Rows) -> Rows:
        """Return these rows' numbers as Excel shows them."""
        return (rows if self.source_rows is None else self.source_rows[rows]) + 1

    def take(self, rows: Rows, columns: Rows | int) -> "pd.Series[str]":
        """Return the cells at these rows and columns. Those beyond the end of a row are blank."""
        places = self.starts[rows] + columns
        taken = self.cells.take(pa.array(places, mask=places >= self.starts[rows + 1]))
        return pd.Series(pd.array(taken.fill_null(""), dtype="str"))

    def filled_rows(self) -> Rows:
        """Return the rows that have any text."""
        filled = np.append(pc.not_equal(self.cells, "").to_numpy(zero_copy_only=False), False)
        return np.flatnonzero(np.logical_or.reduceat(filled, self.starts)[:-1] & (self.lengths > 0))

    def has_cells_below(self, row: int) -> bool:
        return bool(pc.any(pc.not_equal(self.cells[self.starts[row + 1] :], "")).as_py())


def _visible(cells: pa.Array) -> pa.Array:
    return pc.utf8_trim(cells, f"{INVISIBLE} \u00a0")


def column_letters(place: int) -> str:
    """Name a column as Excel does: 0 is A, and 26 is AA."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)

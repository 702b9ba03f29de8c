"""A sheet of text cells, whatever kind of file it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tasks.limits import check_cells

TYPED = "\x01"
"""Starts a cell that a workbook held as a fraction or a date, so that its form is not in doubt."""

Rows = NDArray[np.int64]
# Few enough rows at once that they are gone before the garbage collector would scan them.
_CELLS_AT_ONCE = 2_000


@dataclass(frozen=True)
class Grid:
    """Rows of any length, counted from 0, packed end to end so that a million of them stay small."""

    cells: pa.Array
    starts: Rows
    """Where each row begins in `cells`, then where the last one ends."""
    sheet: str = ""
    separator: str = ""
    merged: Sequence[tuple[int, int, int]] = ()
    """First row, last row and column of each cell that is merged downwards."""

    @classmethod
    def of(
        cls,
        rows: Iterable[Sequence[str]],
        sheet: str = "",
        separator: str = "",
        merged: Sequence[tuple[int, int, int]] = (),
    ) -> "Grid":
        rows = iter(rows)
        chunks, lengths, count, height = [pa.array([], pa.large_string())], [0], 0, 1
        while chunk := list(islice(rows, height)):
            lengths += map(len, chunk)
            chunks.append(pa.array(list(chain.from_iterable(chunk)), pa.large_string()))
            count += max(len(chunks[-1]), len(chunk))
            check_cells(count)
            height = _CELLS_AT_ONCE * (len(lengths) - 1) // count + 1
        cells = pc.utf8_trim_whitespace(pa.concat_arrays(chunks))
        return cls(cells, np.cumsum(lengths), sheet, separator, merged)

    @classmethod
    def split(cls, text: str, separator: str) -> "Grid | None":
        """Several times quicker than a CSV parser. None if a quoted cell needs one."""
        check_cells(text.count(separator) + text.count("\n"))
        lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").values
        rows = pc.split_pattern(lines, separator)
        cells = pc.utf8_trim_whitespace(rows.values)
        if '"' in text:
            if not pc.all(pc.match_substring_regex(cells, '^("[^"]*"|[^"]*)$')).as_py():
                return None
            cells = pc.utf8_trim_whitespace(pc.ascii_trim(cells, '"'))
        return cls(cells, rows.offsets.to_numpy().astype(np.int64), separator=separator)

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def lengths(self) -> Rows:
        return np.diff(self.starts)

    def row(self, index: int) -> list[str]:
        return list(self.cells[self.starts[index] : self.starts[index + 1]].to_pylist())

    def take(self, rows: Rows, columns: Rows | int) -> "pd.Series[str]":
        """The cells at these rows and columns. Those beyond the end of a row are blank."""
        places = self.starts[rows] + columns
        taken = self.cells.take(pa.array(places, mask=places >= self.starts[rows + 1]))
        return pd.Series(pd.array(taken.fill_null(""), dtype="str"))

    def has_cells_below(self, row: int) -> bool:
        return bool(pc.any(pc.not_equal(self.cells[self.starts[row + 1] :], "")).as_py())

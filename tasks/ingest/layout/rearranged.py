"""A sheet rewritten as a list with one line on each row, and the way back to the sheet's own cells."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from schemas.i18n import Phrase
from tasks.faults import Unreadable
from tasks.ingest.grid import Formatting, Grid
from tasks.ingest.known_layouts import Layout
from tasks.ingest.layout.header_rows import HeaderRows


@dataclass(frozen=True)
class ListedSheet:
    """A sheet as a list under a header, with its layout."""

    source: Grid
    grid: Grid
    """The same as `source`, unless its shape had to be rearranged."""
    header: HeaderRows
    layout: Layout
    is_literal: bool = False
    header_rows: Collection[int] = ()
    """Those of `source` that the rearranging took as headers."""
    places: list[int] | None = None
    """Where each of the layout's columns stands in a rearranged `source`."""
    moved: dict[int, int] = field(default_factory=dict)
    """For a column of a rearranged `grid`, its place in `source`."""
    fixed: dict[int, str] = field(default_factory=dict)
    """The columns of `source` that the rearranging has decided, and what it read them as."""


class ListedRow(NamedTuple):
    """One row of the list, and the row of the sheet that it came from."""

    row: int
    cells: list[str]
    struck: Collection[int] = ()
    """The places of its struck-through cells."""


def as_grid(source: Grid, lines: list[ListedRow]) -> Grid:
    """Build the list's grid, in which rows stay hidden or struck as they were."""
    old = source.formatting
    formatting = Formatting(
        hidden_rows={at for at, line in enumerate(lines) if line.row in old.hidden_rows},
        struck={(at, place) for at, line in enumerate(lines) for place in line.struck},
        is_hidden=old.is_hidden,
        maybe_struck_rows={at for at, line in enumerate(lines) if line.row in old.maybe_struck_rows},
    )
    grid = Grid.of((line.cells for line in lines), source.sheet, source.separator, formatting)
    return replace(grid, source_rows=np.array([line.row for line in lines]))


def padded_rows(grid: Grid, top: int) -> list[list[str]]:
    """Return all rows at one width. In a text file, none may be longer than the header at `top`."""
    rows = [grid.row(row) for row in range(len(grid))]
    width = max(map(len, rows))
    for row in range(top + 1, len(rows)) if grid.separator else ():
        if any(rows[row][len(rows[top]) :]):
            raise Unreadable(
                Phrase(
                    "Row {row} has more cells than the header. Put numbers with commas in quotes.",
                    row=str(row + 1),
                )
            )
    return [cells + [""] * (width - len(cells)) for cells in rows]

"""Mark the rows that are hidden, struck through or longer than the header."""

from collections import defaultdict

import numpy as np

from tasks.ingest.grid import Grid, Mask, Rows
from tasks.ingest.text_table import RowMark


def row_marks(
    grid: Grid, rows: Rows, width: int, places: dict[str, int], needed: list[str]
) -> dict[RowMark, Mask]:
    """Return which of the rows have each mark."""
    marks = {RowMark.OVERFLOWING: _overflowing(grid, rows, width)}
    if grid.formatting.hidden_rows:
        marks[RowMark.HIDDEN] = np.isin(rows, list(grid.formatting.hidden_rows))
    if grid.formatting.maybe_struck_rows:
        marks[RowMark.MAYBE_STRUCK] = np.isin(rows, list(grid.formatting.maybe_struck_rows))
    struck = defaultdict(set)
    for row, place in grid.formatting.struck:
        struck[row].add(place)
    whole: list[int] = []
    partly: list[int] = []
    for row, lines in struck.items():
        filled = {place for place, text in enumerate(grid.row(row)) if text} if row < len(grid) else set()
        # One customer may head several rows, so a line is struck out even where its customer is not.
        goods = {
            places[name] for name in needed if name in places and (name != "customer_id" or len(needed) == 1)
        } or set(places.values())
        if lines & filled & set(places.values()):
            (whole if goods & filled <= lines else partly).append(row)
    if struck:
        marks |= {RowMark.STRUCK: np.isin(rows, whole), RowMark.PARTLY_STRUCK: np.isin(rows, partly)}
    return marks


def _overflowing(grid: Grid, rows: Rows, width: int) -> Mask:
    """Find rows longer than the header, as when the comma of 1,250 splits a cell in two."""
    found = np.zeros(len(rows), bool)
    if not grid.separator or not len(rows):
        return found
    lengths = grid.lengths[rows]
    shortest = lengths.min()
    for position in np.flatnonzero(lengths > width):
        row = grid.row(rows[position])
        split_number = any(map(_is_split_number, row, row[1:])) and grid.separator == ","
        found[position] = any(row[width:]) or (split_number and len(row) > shortest)
    return found


def _is_split_number(before: str, after: str) -> bool:
    return before[-1:].isdigit() and before[:1] in "-0123456789" and after.isdigit()

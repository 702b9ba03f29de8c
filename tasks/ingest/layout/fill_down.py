"""Fill down values that are written once for several rows: merged, above ditto marks, or on the first row."""

import numpy as np
import pandas as pd

from tasks.ingest.grid import Grid, Mask, Rows
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.titles import last_value_above
from tasks.ingest.text_table import where
from tasks.vocabulary import WORDS, listed

AMOUNTS = ("quantity", "min", "low", "high", "max", "net_kg")
_DITTOS = listed(WORDS["rows"]["dittos"])
_OF_A_WHOLE_ORDER = ["order_id", "status", "cancelled", "delivery_date"]


def column_cells(grid: Grid, rows: Rows, column: str, place: int) -> "pd.Series[str]":
    """Return a column's cells. A merged cell fills all its rows, but an amount counts once."""
    merged = [cells for cells in grid.formatting.merged if cells.left == place and cells.bottom > cells.top]
    if column in AMOUNTS or not merged or not len(rows):
        return grid.take(rows, place)
    sources = np.arange(len(grid))
    for cells in merged:
        if cells.top >= rows[0]:
            sources[cells.top : cells.bottom + 1] = cells.top
    return grid.take(sources[rows], place)


def without_dittos(texts: "pd.Series[str]", column: str, context: ReadingContext) -> "pd.Series[str]":
    """Replace each ditto mark with the value above it."""
    is_ditto = texts.isin([ditto for ditto in _DITTOS if not context.knows(column, ditto)])
    return texts.mask(is_ditto).ffill().fillna(texts) if is_ditto.any() else texts


def list_boundaries(
    grid: Grid, rows: Rows, headings: dict[int, str], others: dict[int, str]
) -> dict[int, str]:
    """Map each row where a customer's list starts to that customer, and each where one ends to a blank.

    `others` are the rows that are not data, with what they have in the customer column. A blank row ends a
    list too, unless it only parts a heading from its rows.
    """
    gaps = np.setdiff1d(np.arange(rows[0], rows[-1]), grid.filled_rows()).tolist()
    headed = set(np.searchsorted(rows, list(headings)).tolist())
    ends = dict.fromkeys(gaps, "") | others
    return {row: text for row, text in ends.items() if np.searchsorted(rows, row) not in headed} | headings


def carry_customers(cells: pd.DataFrame, rows: Rows, above: dict[int, str]) -> Mask:
    """Fill in each customer that is written once, and return the rows so filled.

    `above` are the lists' boundaries. A blank is a slip, and stays blank, in a sheet that elsewhere
    repeats its customers.
    """
    written = cells["customer_id"]
    blank = (written == "").to_numpy()
    said = above | dict(zip(rows[~blank].tolist(), written[~blank], strict=True))
    filled = last_value_above(said, rows + 1)
    group = np.searchsorted(sorted(said), rows + 1)
    is_headed = np.isin(np.array([-1, *sorted(said)])[group], list(above))
    repeats = (~blank[1:] & (np.diff(rows) == 1) & (written[1:].to_numpy() == written[:-1].to_numpy())).any()
    carried = blank & (filled != "").to_numpy() & (is_headed | (not repeats))
    cells["customer_id"] = filled.where(carried, written)
    for column in cells.columns.intersection(_OF_A_WHOLE_ORDER):
        # Unless the rows below the first have cells of their own, in which case the first's is its own too.
        if where(cells[column][carried], bool).any():
            continue
        first = cells[column].groupby(group).transform("first")
        cells[column] = first.where(carried & ~is_headed, cells[column])
    return np.asarray(carried & ~is_headed)

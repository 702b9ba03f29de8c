"""Read travel from square matrices: one of minutes, and optionally one of costs and one of km."""

import re
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
import pandas as pd

from schemas.day import DOCK
from schemas.i18n import Phrase
from tasks.faults import Unreadable, quoted
from tasks.ingest.grid import Grid, column_letters
from tasks.ingest.known_layouts import KnownLayouts
from tasks.ingest.layout.header_rows import ROWS_SEARCHED
from tasks.ingest.reading import Omitted, SheetReading
from tasks.ingest.text_table import Omission, TextTable, where
from tasks.limits import check_rows
from tasks.names import id_key, unaccented
from tasks.vocabulary import WORDS, listed

DOCK_WORDS = frozenset(listed(WORDS["names"]["dock"]))
"""What people write for the dock instead of DOCK."""

_MEASURES = {
    "cost": r"costs?|chi phi|vnd",
    "km": r"km|distances?|khoang cach",
    "minutes": r"min|mins|minutes?|times?|phut|thoi gian",
}
_OTHER_UNITS = r"seconds?|hours?|giay|met(re|er)s?|miles?"


def dock_place(row: Sequence[str]) -> int:
    """Find where DOCK stands in a matrix's header, or return 0 if the row is not one."""
    places = [place for place, cell in enumerate(row) if place and _may_be_the_dock(cell)]
    return min(places, key=lambda place: row[place].upper() != DOCK, default=0)


def _may_be_the_dock(text: str) -> bool:
    return text.strip().upper() == DOCK or text.strip().lower() in DOCK_WORDS


def is_matrix(grid: Grid) -> bool:
    """Whether the sheet has a row and a column of ids that both hold DOCK."""
    return _corner(grid) is not None


def extract_matrix(grid: Grid, file: str, file_name: str, layouts: KnownLayouts) -> TextTable:
    """Turn a matrix into one row per cell, with from_id, to_id and the one measure that it holds."""
    top, left = _corner(grid) or (0, 0)
    header = grid.row(top)
    below = np.arange(top + 1, len(grid))
    rows = below[(grid.take(below, left) != "").to_numpy()]
    columns = np.array([place for place in range(left + 1, len(header)) if header[place]])
    starts = {id_key(start): start for start in grid.take(rows, left)}
    ends = {id_key(header[place]): header[place] for place in columns}
    if lone := sorted(starts.keys() ^ ends.keys()):
        raise Unreadable(
            Phrase(
                "The matrix is not square: {place} needs both a row and a column.",
                place=quoted((starts | ends)[lone[0]]),
            )
        )
    for row in rows[grid.lengths[rows] > len(header)]:
        if grid.separator and any(grid.row(row)[len(header) :]):
            raise Unreadable(
                Phrase(
                    "Row {row} has more cells than the header. Put numbers with commas in quotes.",
                    row=str(row + 1),
                )
            )
    check_rows("travel", len(rows) * len(columns))

    titles = " ".join(cell for row in range(top) for cell in grid.row(row))
    measure = _measure(header[left], grid.sheet, PurePath(file_name).stem, titles)
    each_row, each_column = np.repeat(rows, len(columns)), np.tile(columns, len(rows))
    cells = {
        "from_id": grid.take(each_row, left),
        "to_id": grid.take(np.full_like(each_row, top), each_column),
        measure: grid.take(each_row, each_column),
    }
    others = np.setdiff1d(grid.filled_rows(), [top, *rows])
    omissions = [Omission(file, Omitted.TITLE, rows=(others + 1).tolist())] if len(others) else []
    beside = np.setdiff1d(np.arange(grid.lengths[rows].max(initial=0)), [left, *columns]).tolist()
    if unread := [column_letters(place) for place in beside if (grid.take(rows, place) != "").any()]:
        omissions.append(Omission(file, Omitted.COLUMNS, unread))
    read = {left: "from_id"} | dict.fromkeys(columns.tolist(), measure)
    reading = SheetReading(
        file,
        grid.sheet,
        layouts.find("travel", "matrix", [measure]),
        {top + 1},
        columns=read,
        fixed={*read, *beside},
        rows=dict.fromkeys((others + 1).tolist(), Omitted.TITLE),
    )
    return TextTable(
        "travel", file, pd.DataFrame(cells), each_row + 1, {}, grid.separator, {}, omissions, reading
    )


def _corner(grid: Grid) -> tuple[int, int] | None:
    """Find the cell where the row of ids meets the column of ids. Both hold DOCK."""
    for top in range(min(len(grid), ROWS_SEARCHED)):
        if place := dock_place(grid.row(top)):
            below = np.arange(top + 1, len(grid))
            for left in range(min(place, 10)):
                if where(grid.take(below, left), _may_be_the_dock).any():
                    return top, left
    return None


def _measure(*labels: str) -> str:
    """Decide whether a matrix holds minutes, cost or km, by the first label that says."""
    for label in labels:
        words = unaccented(id_key(label)).replace("_", " ")
        if re.search(rf"\b({_OTHER_UNITS})\b", words):
            raise Unreadable(
                Phrase("The matrix is labelled {label}. Give it in minutes, cost or km.", label=quoted(label))
            )
        for measure, pattern in _MEASURES.items():
            if re.search(rf"\b({pattern})\b", words):
                return measure
    return "minutes"

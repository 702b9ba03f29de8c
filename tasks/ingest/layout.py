"""Cutting a table out of a sheet that also has titles, blank rows, totals and signatures."""

import re

import numpy as np
import pandas as pd

from schemas.columns import columns_of_kind, needed_columns
from schemas.inputs import INPUT_TABLES
from tasks.faults import Fault
from tasks.ingest.grid import Grid, Rows
from tasks.ingest.headers import Headers
from tasks.ingest.text_table import TextTable, map_distinct
from tasks.limits import check_rows
from tasks.names import header_key, id_key, unaccented
from tasks.words import UNITS

_TOTAL = re.compile(
    r"((grand |sub[ -]?)?totals?|sum|cộng|t[ổo]ng( c[ộo]ng| s[ốo]( l[ưu][ợo]ng)?)?) ?([:(].*)?|.+ total"
)
_UNIT_HEADERS = ("uom", "dvt", "donvi", "donvitinh", "unitofmeasure")
_AMOUNTS = ("quantity", "min", "low", "high", "max", "net_kg")


def cut_table(grid: Grid, file: str, headers: Headers) -> TextTable | list[Fault]:
    """The table's cells, or what is wrong with its header."""
    top, header = headers.find(grid)
    if not any(header):
        return [Fault(file, "The file is empty. Even a table with no rows needs its header row.")]
    rows = np.arange(top + 1, len(grid))
    places = {column: where[0] for column, where in headers.places(header).items()}
    problems = headers.problems(header)
    if not problems and "unit" in INPUT_TABLES[headers.table].columns and "unit" not in places:
        problems = _unread_units(grid, rows, header, headers)
    if problems:
        return [Fault(file, problem, top + 1) for problem in problems]

    cells = pd.DataFrame(
        {column: grid.take(_sources(grid, rows, column, place), place) for column, place in places.items()}
    )
    repeated_header = (cells == [header[place] for place in places.values()]).all(axis="columns")
    keep = (cells != "").any(axis="columns") & ~repeated_header
    keep &= ~_totals(grid, rows, cells, keep, headers.table)
    rows = rows[keep.to_numpy()]
    check_rows(headers.table, len(rows))
    return TextTable(
        file,
        cells[keep].reset_index(drop=True),
        rows + 1,
        {column: header[place] for column, place in places.items()},
        grid.separator,
        _overflowing(grid, rows, len(header)),
    )


def _unread_units(grid: Grid, rows: Rows, header: list[str], headers: Headers) -> list[str]:
    """Ignoring a column of units would read packs as kg."""
    return [
        headers.misspelt(title, "unit")
        for place, title in enumerate(header)
        if unaccented(header_key(title)) in _UNIT_HEADERS
        and not headers.ignores(title)
        and any(UNITS.get(id_key(unit)) == "pack" for unit in grid.take(rows, place).unique())
    ]


def _sources(grid: Grid, rows: Rows, column: str, place: int) -> Rows:
    """The row that holds each row's cell: a merged cell fills all its rows, but an amount counts once."""
    sources = np.arange(len(grid))
    for first, last, merged_place in grid.merged if column not in _AMOUNTS and len(rows) else ():
        if merged_place == place and first >= rows[0]:
            sources[first : last + 1] = first
    return sources[rows]


def _totals(
    grid: Grid, rows: Rows, cells: pd.DataFrame, filled: "pd.Series[bool]", table: str
) -> "pd.Series[bool]":
    """Total rows, and the signatures below the last one. A customer called Total keeps its rows."""
    schema = INPUT_TABLES[table]
    words = [*columns_of_kind(schema, "id", "text", "clock", "moment", "date"), "lat", "lon"]
    word_count = (cells.filter(items=words) != "").sum(axis="columns")
    suspect = filled & (word_count <= 1)
    if len(needed_columns(schema)) == 1:
        suspect &= np.arange(len(cells)) == np.flatnonzero(filled).max(initial=0)
    totals = pd.Series(False, index=cells.index)
    unlabelled = np.flatnonzero(suspect)
    for place in range(int(grid.lengths[rows[unlabelled]].max(initial=0))):
        labels = grid.take(rows[unlabelled], place)
        totals.iloc[unlabelled[map_distinct(labels, _is_total, bool)]] = True
        unlabelled = unlabelled[(labels == "").to_numpy()]
    if totals.any():
        amounts = cells.filter(items=columns_of_kind(schema, "number", "kg", "money", "count"))
        below = np.arange(len(cells)) > np.flatnonzero(totals)[-1]
        totals |= below & ~amounts.apply(lambda texts: texts.str.contains(r"^\W*\d")).any(axis="columns")
    return totals


def _is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(id_key(label)))


def _overflowing(grid: Grid, rows: Rows, width: int) -> list[int]:
    """Rows longer than the header, as when the comma of 1,250 splits a cell in two."""
    if not grid.separator or not len(rows):
        return []
    lengths = grid.lengths[rows]
    shortest, found = lengths.min(), []
    for position in np.flatnonzero(lengths > width):
        row = grid.row(rows[position])
        split_number = any(map(_is_split_number, row, row[1:])) and grid.separator == ","
        if any(row[width:]) or (split_number and len(row) > shortest):
            found.append(int(position))
    return found


def _is_split_number(before: str, after: str) -> bool:
    return before[-1:].isdigit() and before[:1] in "-0123456789" and after.isdigit()

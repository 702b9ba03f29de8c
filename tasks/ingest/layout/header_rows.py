"""Find a table's header, which may take several rows and may come again further down."""

import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import pandas as pd

from schemas.columns import columns_of_kind
from schemas.inputs import READ_TABLES
from tasks.ingest.grid import Grid
from tasks.ingest.known_layouts import NOT_READ
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.headers import HeaderMatcher
from tasks.ingest.text_table import where
from tasks.names import id_key
from tasks.vocabulary.units import UNIT_WORDS

ROWS_SEARCHED = 50
STARTS_AS_NUMBER = r"^\W*\d"
_MOST_ROWS = 3


class HeaderRows(NamedTuple):
    """The rows that a header takes, and its texts joined into one for each column."""

    top: int
    end: int
    """The first row below the header."""
    texts: list[str]
    chosen: Mapping[int, str] = {}
    """By place, the columns that are settled and so are not guessed: a column's name, or `NOT_READ`."""

    @property
    def read(self) -> dict[int, str]:
        """The settled columns that are read."""
        return {place: column for place, column in self.chosen.items() if column != NOT_READ}

    def is_like(self, other: "HeaderRows") -> bool:
        return all(one == two for one, two in zip_longest(self.texts, other.texts, fillvalue=""))

    def as_meant(self, headers: HeaderMatcher) -> list[str]:
        """Return the texts with the choices applied: a chosen column has its own name, and no rival."""
        own, taken = READ_TABLES[headers.table].columns, set(self.read.values())
        texts = self.texts + [""] * (max(self.chosen, default=0) + 1 - len(self.texts))
        return [
            (self.chosen[place] if self.chosen[place] in own else "")
            if place in self.chosen
            else ("" if taken and headers.meaning(text) in taken else text)
            for place, text in enumerate(texts)
        ]


def find_header(grid: Grid, headers: HeaderMatcher, context: ReadingContext) -> HeaderRows:
    """Find the rows near the top of a sheet that are most like the table's header."""
    rows = [grid.row(index) for index in range(min(len(grid), ROWS_SEARCHED))]
    if not rows:
        return HeaderRows(0, 0, [])
    fits = [(headers.fit(row), sum(map(bool, row))) for row in rows]
    best = max(fits)
    top = next(index for index, fit in enumerate(fits) if fit == best or fit[0] == best[0] > 0)
    found = _extended(grid, top, headers, context)
    if top and _is_upper_row(rows[top - 1], rows[top], headers):
        higher = _extended(grid, top - 1, headers, context, least_rows=2)
        if headers.fit(higher.texts) >= headers.fit(found.texts):
            return higher
    return found


def later_headers(
    grid: Grid, first: HeaderRows, headers: HeaderMatcher, context: ReadingContext
) -> Iterator[HeaderRows]:
    """Yield the headers below the first, as at a page break or where a second table is pasted."""
    meant = first.as_meant(headers)
    places = headers.places(meant)
    rows = np.arange(first.end, len(grid))
    if amount := needed_amount(headers):
        texts = grid.take(rows, places[amount][0])
        rows = rows[((texts != "") & ~start_as_numbers(texts)).to_numpy()]
    else:
        rows = rows[where(grid.take(rows, min(places.values())[0]), headers.meaning)]
    end = 0
    for row in rows.tolist():
        cells = grid.row(row)
        is_whole = set(headers.missing_columns(cells)) <= set(headers.missing_columns(meant))
        if row >= end and (is_whole or cells == grid.row(first.top)):
            header = _extended(grid, row, headers, context)
            end = header.end
            yield header


def start_as_numbers(texts: "pd.Series[str]") -> "pd.Series[bool]":
    """Find which cells start as a number. Comparing settles most, and is quicker than a pattern."""
    found = (texts >= "0") & (texts < ":")
    return found if found.all() else found | texts.where(~found, "").str.contains(STARTS_AS_NUMBER)


def needed_amount(headers: HeaderMatcher) -> str:
    """Name the column in which every data row has a number, or return a blank if the table has none."""
    amounts = columns_of_kind(READ_TABLES[headers.table], "number", "kg", "count")
    return next((column for column in headers.needed if column in amounts), "")


def _extended(
    grid: Grid, top: int, headers: HeaderMatcher, context: ReadingContext, least_rows: int = 1
) -> HeaderRows:
    """Extend a header downwards over the rows that belong to it."""
    texts, end = grid.row(top), top + 1
    while end < min(len(grid), top + _MOST_ROWS):
        lower = grid.row(end)
        if end < top + least_rows or _is_lower_row(texts, lower, headers, context):
            texts = _joined(texts, lower, headers)
        elif not _numbers_the_columns(lower, context):
            break
        end += 1
    return HeaderRows(top, end, texts)


def _is_upper_row(upper: list[str], lower: list[str], headers: HeaderMatcher) -> bool:
    """Whether the row above belongs to the header: it names a blank column, or the lower lacks one."""
    if any(":" in cell or re.match(STARTS_AS_NUMBER, cell) for cell in upper) or sum(map(bool, upper)) < 2:
        return False
    pairs = zip_longest(upper, lower, fillvalue="")
    return bool(headers.missing_columns(lower)) or any(above and not below for above, below in pairs)


def _is_lower_row(
    upper: list[str], lower: list[str], headers: HeaderMatcher, context: ReadingContext
) -> bool:
    if any(re.match(STARTS_AS_NUMBER, cell) or context.knows("product_id", cell) for cell in lower):
        return False
    ids = columns_of_kind(READ_TABLES[headers.table], "id")
    under_ids = [
        lower[at[0]] for column, at in headers.places(upper).items() if column in ids and at[0] < len(lower)
    ]
    telling = [cell for cell in lower if headers.meaning(cell) or id_key(cell).strip("()[] ") in UNIT_WORDS]
    if any(under_ids):
        # The same header in a second language.
        return len(telling) >= 2 and all(headers.meaning(cell) for cell in under_ids if cell)
    names_a_blank = any(below and not above for above, below in zip_longest(upper, lower, fillvalue=""))
    return bool(telling) or (bool(under_ids) and names_a_blank and sum(map(bool, lower)) >= 2)


def _numbers_the_columns(row: list[str], context: ReadingContext) -> bool:
    """Whether a row only numbers the columns, as accounting forms do with (1) (2) (3) or A B 1 2."""
    cells = [cell.partition("=")[0].strip("() ") for cell in row if cell]
    letters = sum(map(str.isalpha, cells))
    counted = [*"ABCDEFGHIJKLMNOPQRSTUVWXYZ"[:letters], *map(str, range(1, len(cells) - letters + 1))]
    is_known = any(context.knows(column, cell) for column in context.known for cell in row[:2]) or any(
        context.knows("product_id", cell) for cell in row
    )
    is_sure = all(cell.startswith("(") for cell in row if cell) or (bool(context.known) and not is_known)
    return len(cells) >= 3 and cells == counted and is_sure


def _joined(upper: list[str], lower: list[str], headers: HeaderMatcher) -> list[str]:
    """Join two header rows into one. A header over several lower ones belongs to them all."""
    texts, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = (above or group) if below else ""
        both = f"{group} ({below.strip('()[]')})"
        if not group or group == below:
            texts.append(below or above)
        elif headers.meaning(below) not in ("", headers.meaning(group)):
            texts.append(below)
        elif headers.meaning(group) and not headers.meaning(both) and _is_remark(below):
            texts.append(group)
        else:
            texts.append(both)
    return texts


def _is_remark(text: str) -> bool:
    """Whether text below a header is a hint or a translation, not a unit that changes its meaning."""
    return id_key(text).strip("()[] ") not in UNIT_WORDS - {"kg"}

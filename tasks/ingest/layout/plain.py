"""Recognise a plain table: the standard headers on its first row, and a whole record on every other."""

import numpy as np

from schemas.columns import columns_of_kind
from schemas.inputs import READ_TABLES
from tasks.ingest.grid import Grid
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import ROWS_SEARCHED, HeaderRows, start_as_numbers
from tasks.ingest.layout.headers import HeaderMatcher
from tasks.vocabulary import TYPED


def standard_header(grid: Grid, headers: HeaderMatcher) -> HeaderRows | None:
    """Return the first filled row, if it has each needed column and every header in it is a standard one."""
    top = next((row for row in range(min(len(grid), ROWS_SEARCHED)) if any(grid.row(row))), None)
    if top is None:
        return None
    texts = grid.row(top)
    chosen = {place: headers.standard_meaning(text) for place, text in enumerate(texts) if text}
    header = HeaderRows(top, top + 1, texts, chosen)
    columns = list(header.read.values())
    is_whole = bool(columns) and set(headers.needed) <= set(columns) and len(set(columns)) == len(columns)
    return header if is_whole and all(chosen.values()) else None


def has_only_records(grid: Grid, header: HeaderRows, headers: HeaderMatcher, context: ReadingContext) -> bool:
    """Whether each row has its needed cells, numbers where numbers belong, and only known references."""
    rows = grid.filled_rows()
    rows = rows[rows >= header.end]
    numbers = columns_of_kind(READ_TABLES[headers.table], "number", "kg", "count", "money")
    is_header = np.ones(len(rows), bool)
    is_filled = np.zeros(len(rows), bool)
    for place, column in header.read.items():
        texts = grid.take(rows, place)
        is_blank = (texts == "").to_numpy()
        is_header &= (texts == header.texts[place]).to_numpy()
        is_filled |= ~is_blank
        may_be_blank = column not in headers.needed or (headers.table == "travel" and column in numbers)
        if is_blank.any() and not may_be_blank:
            return False
        if column in numbers and not start_as_numbers(texts[~is_blank]).all():
            return False
        if column in context.known and not all(
            context.knows(column, text.removeprefix(TYPED)) for text in texts[~is_blank].unique()
        ):
            return False
    has_merges = any(cells.bottom > cells.top for cells in grid.formatting.merged)
    return bool(is_filled.all()) and not (is_header.any() or has_merges)

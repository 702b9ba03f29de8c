"""Read rows that hold several items side by side, as a web form's `Mã hàng 2` and `Số lượng 2` do."""

import re
from collections import defaultdict

from tasks.ingest.grid import Grid
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import HeaderRows
from tasks.ingest.layout.headers import HeaderMatcher
from tasks.ingest.layout.rearranged import ListedRow, ListedSheet, as_grid, padded_rows

_ITEM_NUMBER = re.compile(r"[ _#(]*\d\d?\)?$")


def list_items(
    grid: Grid, header: HeaderRows, headers: HeaderMatcher, context: ReadingContext
) -> ListedSheet | None:
    """Rewrite a sheet with one row for each item, or return None if it has one item to a row."""
    texts = [_ITEM_NUMBER.sub("", text) for text in header.texts]
    found = defaultdict(list)
    for place, text in enumerate(texts):
        found[headers.meaning(text)].append(place)
    count = len(found["product_id"])
    if count < 2 or len(found["quantity"]) != count:
        return None
    repeated = {column: places for column, places in found.items() if column and len(places) == count}
    fixed = {place: column for column, places in repeated.items() for place in places}
    layout = context.layouts.find(headers.table, "repeated items", header.texts)
    rows = padded_rows(grid, header.top)
    shared = [place for place in range(len(rows[0])) if place not in fixed]
    items = [[places[item] for places in repeated.values()] for item in range(count)]

    lines = [ListedRow(row, rows[row]) for row in range(header.top)]
    titles = [texts[place] for place in items[0]] + [(header.texts[at:] or [""])[0] for at in shared]
    lines.append(ListedRow(header.top, titles))
    for row in range(header.end, len(rows)):
        filled = [item for item in items if any(rows[row][place] for place in item)]
        for item in filled or items[:1]:
            struck = [at for at, place in enumerate(item + shared) if (row, place) in grid.formatting.struck]
            lines.append(ListedRow(row, [rows[row][place] for place in item + shared], struck))
    moved = dict(enumerate(shared, len(repeated)))
    choices = dict(enumerate(column for _, column in layout.columns))
    chosen = dict(enumerate(repeated)) | {at: choices[old] for at, old in moved.items() if choices.get(old)}
    return ListedSheet(
        grid,
        as_grid(grid, lines),
        HeaderRows(header.top, header.top + 1, titles, chosen),
        layout,
        header_rows=range(header.top, header.end),
        moved=moved,
        fixed=fixed,
    )

"""Tell an order form's unused lines from orders whose quantity is in another cell."""

import numpy as np

from tasks.ingest.grid import Grid, Mask, Rows
from tasks.ingest.layout.header_rows import STARTS_AS_NUMBER, HeaderRows
from tasks.ingest.layout.headers import HeaderMatcher, is_listed

_ABOVE_ZERO = r"^\W*[0.,]*[1-9]"


def have_a_quantity_elsewhere(
    grid: Grid, empty: Rows, filled: Rows, header: HeaderRows, headers: HeaderMatcher
) -> Mask:
    """Find which `empty` rows share a merged quantity, or have a number in another column instead."""
    places = {where[0]: column for column, where in headers.places(header.as_meant(headers)).items()}
    found = np.zeros(len(empty), bool)
    for cells in grid.formatting.merged:
        if places.get(cells.left) == "quantity" and any(grid.take(np.array([cells.top]), cells.left)):
            found |= (empty > cells.top) & (empty <= cells.bottom)
    for place, title in enumerate(header.texts):
        is_something_else = is_listed(title, "harmless") or headers.meaning(title) not in ("", "quantity")
        if place in places or place in header.chosen or is_something_else or headers.ignores(title):
            continue
        # A price is there in every row. A count of cartons is there instead of the kg.
        if not len(filled) or not grid.take(filled, place).str.contains(STARTS_AS_NUMBER).all():
            found |= grid.take(empty, place).str.contains(_ABOVE_ZERO).to_numpy()
    return found

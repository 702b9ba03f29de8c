"""Read orders that have customers down the side and products along the top, or the other way round."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schemas.i18n import Phrase
from tasks.faults import Unreadable
from tasks.ingest.grid import Formatting, Grid
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import ROWS_SEARCHED, STARTS_AS_NUMBER
from tasks.ingest.layout.headers import HeaderMatcher, is_listed
from tasks.ingest.layout.row_kinds import BLANK_OR_DASH, is_total, under_both_decimal_marks
from tasks.names import id_key
from tasks.vocabulary.units import UNIT_WORDS, unit_after_number, unit_in_header


class _Corner(NamedTuple):
    """A cross-tab's header row and id column, and which kind of id runs down and which across."""

    top: int
    side: int
    down: str
    across: str


def unpivot_orders(grid: Grid, headers: HeaderMatcher, context: ReadingContext) -> Grid | None:
    """Rewrite a cross-tab with one row for each filled cell, or return None if the sheet is not one."""
    corner = _corner(grid, headers, context)
    if corner is None:
        return None
    header, end = grid.row(corner.top), corner.top + 1
    below = grid.row(end) if end < len(grid) else []
    has_second_row = not any(below[corner.side : corner.side + 1]) and not any(map(_is_number, below))
    end += has_second_row and end < len(grid)
    body = {row: grid.row(row) for row in range(end, len(grid))}
    if grid.separator and (long := [row for row, cells in body.items() if any(cells[len(header) :])]):
        raise Unreadable(
            Phrase(
                "Row {row} has more cells than the header. Put numbers with commas in quotes.",
                row=str(long[0] + 1),
            )
        )
    width = int(grid.lengths.max())
    header, below = _padded(header, width), _padded(below if has_second_row else [], width)
    body = {row: _padded(cells, width) for row, cells in body.items()}
    ids = _ids_across(header, list(body.values()), corner, headers, context)
    units = {at: _unit(header[at].replace(ids[at], "", 1), below[at]) for at in ids}
    rest = [at for at in range(width) if at not in ids and at != corner.side]

    lines: list[tuple[int, list[str], int | None]] = [(row, grid.row(row), None) for row in range(corner.top)]
    lines.append((corner.top, [corner.down, corner.across, "quantity", *(header[at] for at in rest)], None))
    formatting, sums = Formatting(), np.zeros((width, 2))
    for row, cells in body.items():
        side, others = cells[corner.side], [cells[at] for at in rest]
        filled = [at for at in ids if not re.fullmatch(f"{BLANK_OR_DASH}|0", cells[at])]
        amounts = np.nan_to_num([under_both_decimal_marks(cell) for cell in cells])
        is_known = context.knows(corner.down, side)
        is_sum = not side and bool(filled) and np.isclose(amounts[filled], sums[filled]).all(axis=0).any()
        if not is_known and (is_sum or any(map(is_total, [side, *others]))):
            lines.append((row, ["Total"], None))
        elif not filled or not (is_known or any(_is_number(cells[at]) for at in filled)):
            lines.append((row, [side if is_known else " ".join(filter(None, cells))], None))
        else:
            sums += amounts
            for at in filled:
                unit = "" if unit_after_number(cells[at]) else units[at]
                # The blank row keeps a missing customer from being taken from the row above.
                lines += [] if side else [(row, [], None)]
                lines.append((row, [side, ids[at], f"{cells[at]} {unit}".rstrip(), *others], at))
    for index, (row, _, place) in enumerate(lines):
        if row in grid.formatting.hidden_rows:
            formatting.hidden_rows.add(index)
        if (
            place is not None
            and {(row, place), (row, corner.side), (corner.top, place)} & grid.formatting.struck
        ):
            formatting.struck |= {(index, column) for column in range(3)}
    listed = Grid.of((cells for _, cells, _ in lines), grid.sheet, grid.separator, formatting)
    return replace(listed, source_rows=np.array([row for row, _, _ in lines]))


def _corner(grid: Grid, headers: HeaderMatcher, context: ReadingContext) -> _Corner | None:
    for top in range(min(len(grid), ROWS_SEARCHED)):
        row, below = grid.row(top), np.arange(top + 1, min(len(grid), top + ROWS_SEARCHED))
        places = headers.places(row)
        for down, across in ("customer_id", "product_id"), ("product_id", "customer_id"):
            known = [at for at, text in enumerate(row) if _id(text, across, context)]
            if not known or across in places or any(context.knows(down, text) for text in row[: known[0]]):
                continue
            counts = [
                sum(context.knows(down, text) for text in grid.take(below, at)) for at in range(known[0])
            ]
            if down in places or (any(counts) and len(known) > 1):
                return _Corner(
                    top, places[down][0] if down in places else counts.index(max(counts)), down, across
                )
    return None


def _ids_across(
    header: list[str], body: list[list[str]], corner: _Corner, headers: HeaderMatcher, context: ReadingContext
) -> dict[int, str]:
    """Read the ids along the top. An unknown header over numbers counts, so that it is refused."""
    ids = {at: found for at, text in enumerate(header) if (found := _id(text, corner.across, context))}
    for at, text in enumerate(header):
        is_other = is_listed(text, "harmless") or is_listed(text, "remarks") or headers.ignores(text)
        is_sum = is_total(text) or id_key(text).startswith(("tổng ", "total "))
        is_free = at > corner.side and at not in ids and not (is_other or is_sum or headers.meaning(text))
        if is_free and any(_is_number(cells[at]) for cells in body):
            ids[at] = text or "?"
    return dict(sorted(ids.items()))


def _id(text: str, column: str, context: ReadingContext) -> str:
    first_line = text.partition("\n")[0]
    return (
        first_line
        if context.knows(column, first_line)
        else context.id_in(column, text)
        if ":" not in text
        else ""
    )


def _unit(beside_id: str, below: str) -> str:
    """Find a column's unit. Only a lone word counts: `Tôm (thùng)` gives one, and `Tôm gói 500 g` not."""
    words = [*re.findall(r"\(([^)]*)\)", beside_id), below.strip("()")]
    return next((unit_in_header(word) for word in words if id_key(word) in UNIT_WORDS), "")


def _is_number(text: str) -> bool:
    return bool(re.match(f"{STARTS_AS_NUMBER}|#", text))


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))

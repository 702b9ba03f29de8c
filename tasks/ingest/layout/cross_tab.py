"""Read orders that have customers down the side and products along the top, or the other way round."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from tasks.ingest.grid import Grid
from tasks.ingest.known_layouts import NOT_READ, Shape
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import ROWS_SEARCHED, STARTS_AS_NUMBER, HeaderRows
from tasks.ingest.layout.headers import HeaderMatcher, is_listed
from tasks.ingest.layout.rearranged import ListedRow, ListedSheet, as_grid, padded_rows
from tasks.ingest.layout.row_kinds import BLANK_OR_DASH, is_total, under_both_decimal_marks
from tasks.names import id_key
from tasks.vocabulary.units import UNIT_WORDS, unit_after_number, unit_in_header


class _Corner(NamedTuple):
    """A cross-tab's header row and id column, and which kind of id runs down and which across."""

    top: int
    side: int
    down: str
    across: str


def unpivot_orders(grid: Grid, headers: HeaderMatcher, context: ReadingContext) -> ListedSheet | None:
    """Rewrite a cross-tab with one row for each filled cell, or return None if the sheet is not one."""
    corner = _corner(grid, headers, context)
    return None if corner is None else _CrossTab(grid, corner, headers, context).as_list()


class _CrossTab:
    """Lists a cross-tab's blocks, each of which has its own ids along the top and its own units."""

    def __init__(self, grid: Grid, corner: _Corner, headers: HeaderMatcher, context: ReadingContext) -> None:
        self._grid, self._corner, self._headers, self._context = grid, corner, headers, context
        self._rows = padded_rows(grid, corner.top)
        self._header_rows: set[int] = set()
        self._fixed = {corner.side: corner.down}
        first = self._rows[corner.top]
        # The ids along the top change from day to day, so the other cells tell the layout.
        self._places = [at for at, text in enumerate(first) if not _id(text, corner.across, context)]
        shape: Shape = "products across" if corner.across == "product_id" else "customers across"
        self._layout = context.layouts.find("orders", shape, [first[at] for at in self._places])
        choices = zip(self._places, self._layout.columns, strict=False)
        self._chosen = {at: column for at, (_, column) in choices if column and at != corner.side}

    def as_list(self) -> ListedSheet:
        corner, rows = self._corner, self._rows
        tops = [corner.top, *filter(self._starts_a_block, range(corner.top + 1, len(rows)))]
        blocks = [self._block(top, end) for top, end in zip(tops, [*tops[1:], len(rows)], strict=True)]
        lines = [ListedRow(row, rows[row]) for row in range(corner.top)]
        lines += [line for block, _ in blocks for line in block]
        lines = [
            line if line.row not in self._header_rows - {*tops} else ListedRow(line.row, []) for line in lines
        ]
        moved = dict(enumerate(blocks[0][1], 3))
        chosen = {at: self._chosen[old] for at, old in moved.items() if old in self._chosen}
        return ListedSheet(
            self._grid,
            as_grid(self._grid, lines),
            HeaderRows(corner.top, corner.top + 1, lines[corner.top].cells, chosen),
            self._layout,
            header_rows=self._header_rows,
            places=self._places,
            moved=moved,
            fixed=self._fixed,
        )

    def _starts_a_block(self, row: int) -> bool:
        corner, cells = self._corner, self._rows[row]
        side = cells[corner.side]
        ids = [text for text in cells[corner.side + 1 :] if _id(text, corner.across, self._context)]
        is_the_corner = bool(side) and side == self._rows[corner.top][corner.side]
        has_words = not all(map(_is_number, ids))
        return is_the_corner or (has_words and not self._context.knows(corner.down, side))

    def _block(self, top: int, end: int) -> tuple[list[ListedRow], list[int]]:
        """Return a block's rows, its header first, and the places of the columns that are no ids."""
        corner, header = self._corner, self._rows[top]
        ids = self._ids_across(header, self._rows[top + 1 : end])
        rest = [at for at in range(len(header)) if at not in ids and at != corner.side]
        self._fixed |= {at: "quantity" for at in ids if top != corner.top or at not in self._places}
        self._header_rows.add(top)
        own = {at: _unit(header[at].replace(ids[at], "", 1)) for at in ids}
        units = self._units_in(top - 1, ids) if top else {}
        lines = [ListedRow(top, [corner.down, corner.across, "quantity", *(header[at] for at in rest)])]
        sums = np.zeros((len(header), 2))
        for row in range(top + 1, end):
            cells = self._rows[row]
            side, others = cells[corner.side], [cells[at] for at in rest]
            filled = [at for at in ids if not re.fullmatch(f"{BLANK_OR_DASH}|0", cells[at])]
            amounts = np.nan_to_num([under_both_decimal_marks(cell) for cell in cells])
            is_known = self._context.knows(corner.down, side)
            is_sum = not side and bool(filled) and np.isclose(amounts[filled], sums[filled]).all(axis=0).any()
            if stated := self._units_in(row, ids):
                units |= stated
            elif row == top + 1 and filled and not side and not any(map(_is_number, cells)):
                self._header_rows.add(row)  # The names below the ids.
            elif not is_known and (is_sum or any(map(is_total, [side, *others]))):
                lines.append(ListedRow(row, ["Total"]))
            elif not filled or not (is_known or any(_is_number(cells[at]) for at in filled)):
                lines.append(ListedRow(row, [side if is_known else " ".join(filter(None, cells))]))
            else:
                sums += amounts
                for at in filled:
                    unit = "" if unit_after_number(cells[at]) else own[at] or units.get(at, "")
                    # The blank row keeps a missing customer from being taken from the row above.
                    lines += [] if side else [ListedRow(row, [])]
                    is_struck = {(row, at), (row, corner.side), (top, at)} & self._grid.formatting.struck
                    line = [side, ids[at], f"{cells[at]} {unit}".rstrip(), *others]
                    lines.append(ListedRow(row, line, range(3 if is_struck else 0)))
        return lines, rest

    def _units_in(self, row: int, ids: dict[int, str]) -> dict[int, str]:
        """Read a row of units by place, and count it as a header. Any other row gives none."""
        cells = self._rows[row]
        units = {at: _unit(cells[at]) for at in ids if cells[at]}
        if not (units and all(units.values())) or self._context.knows(
            self._corner.down, cells[self._corner.side]
        ):
            return {}
        for merged in self._grid.formatting.merged:
            if merged.top == row and merged.left in units:
                units |= dict.fromkeys(range(merged.left, merged.right + 1), units[merged.left])
        self._header_rows.add(row)
        return units

    def _ids_across(self, header: list[str], body: list[list[str]]) -> dict[int, str]:
        """Read the ids along the top. An unknown header over numbers counts, so that it is refused."""
        corner, headers = self._corner, self._headers
        ids = {
            at: found for at, text in enumerate(header) if (found := _id(text, corner.across, self._context))
        }
        counts = Counter(ids.values())
        for at, text in enumerate(header):
            is_other = is_listed(text, "harmless") or is_listed(text, "remarks") or headers.ignores(text)
            is_sum = is_total(text) or id_key(text).startswith(("tổng ", "total "))
            if at in ids:
                # As in `Tồn KH01` beside `Đặt KH01`.
                if is_other and counts[ids[at]] > 1 and text != ids[at]:
                    del ids[at]
                    self._fixed[at] = NOT_READ
            elif at > corner.side and not (at in self._chosen or is_other or is_sum or headers.meaning(text)):
                ids |= {at: text or "?"} if any(_is_number(cells[at]) for cells in body) else {}
        return dict(sorted(ids.items()))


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


def _id(text: str, column: str, context: ReadingContext) -> str:
    first_line = text.partition("\n")[0]
    return (
        first_line
        if context.knows(column, first_line)
        else context.id_in(column, text)
        if ":" not in text
        else ""
    )


def _unit(text: str) -> str:
    """Find a unit that stands apart: `(thùng)` and `- thùng` give one, and `Tôm gói 500 g` does not."""
    words = [word.strip() for word in re.split(r"[-–()\[\]/,:\n]", text)]
    return next((unit_in_header(word) for word in words if id_key(word) in UNIT_WORDS), "")


def _is_number(text: str) -> bool:
    return bool(re.match(f"{STARTS_AS_NUMBER}|#", text))

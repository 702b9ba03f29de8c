"""A sheet as its page draws it: each cell with its role, and the lines that it gives."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from crossdock.desk.layout_form import as_choice
from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES
from tasks.ingest import FileReader, Omitted
from tasks.validate import LEFT_OUT_AS, SheetPreview, lines_in_kg
from tasks.vocabulary import TYPED

ROWS_SHOWN = 150
COLUMNS_SHOWN = 60
_FORM_PARTS = {
    Omitted.TITLE: "title",
    Omitted.HEADING: "title",
    Omitted.SIGNATURE: "title",
    Omitted.TOTAL: "total",
    Omitted.REPEATED_HEADER: "header",
}


class ShownRow(NamedTuple):
    """One row of the sheet."""

    number: int
    cells: list[tuple[str, str]]
    """Each cell's text and mark: value, header, title, total or left-out. A blank cell has no mark."""
    why: Phrase | None
    """Why it gives no line."""
    words: str
    """By which the layout would know it. Blank where there is nothing to choose."""
    choice: str


@dataclass(frozen=True)
class SheetView:
    """The parts of a previewed sheet that fit on a page."""

    reader: FileReader
    sheet: SheetPreview

    @property
    def width(self) -> int:
        return min(int(self.sheet.grid.lengths.max(initial=0)), COLUMNS_SHOWN)

    def rows(self) -> list[ShownRow]:
        """List the first rows, and of the later ones those that give no line."""
        sheet, reading = self.sheet, self.sheet.reading
        filled = sheet.grid.filled_rows() + 1
        odd = np.intersect1d(filled[ROWS_SHOWN:], [*reading.header_rows, *reading.rows, *sheet.left_out])
        return [self._row(int(number)) for number in (*filled[:ROWS_SHOWN], *odd[:ROWS_SHOWN])]

    def lines(self) -> dict[str, Any]:
        """Give the columns and the first lines that result, with the kg of each product for goods."""
        table = self.sheet.table
        if table is None:
            return {}
        is_goods = table.name in DAILY_TABLES
        columns = [name for name in table.values.columns if name in table.given_columns]
        shown = table.cells[columns].head(ROWS_SHOWN).map(lambda text: text.replace(TYPED, ""))
        found: dict[str, Any] = {"count": len(table.values), "columns": columns, "is_goods": is_goods}
        shown = shown.assign(row=table.origins["row"])
        if is_goods:
            kg = lines_in_kg(self.reader, table)
            shown = shown.assign(kg=kg, quantity=table.values["quantity"], unit=table.values["unit"])
            found["totals"] = kg.groupby(table.values["product_id"]).sum().to_dict()
            found["kg"] = kg.sum()
        return found | {"rows": shown.astype(object).where(shown.notna(), None).to_dict("records")}

    def _row(self, number: int) -> ShownRow:
        sheet, reading = self.sheet, self.sheet.reading
        texts = sheet.grid.row(number - 1)
        cells = [
            (text.replace(TYPED, ""), _mark(sheet.role(number, place)) if text else "")
            for place, text in enumerate((texts + [""] * self.width)[: self.width])
        ]
        kind = reading.rows.get(number) or sheet.left_out.get(number)
        is_in_the_body = number > min(reading.header_rows, default=0) and number not in reading.header_rows
        is_settled = reading.is_literal or reading.layout.shape == "matrix"
        # A row that is cancelled, hidden or for another day is so by its own cells.
        is_closed = number in sheet.left_out and number not in reading.rows
        can_choose = is_in_the_body and not (is_settled or is_closed)
        words = self.reader.row_words(reading.layout.table, texts) if can_choose else ""
        why = LEFT_OUT_AS.get(kind) if kind and number not in reading.header_rows else None
        return ShownRow(number, cells, why, words, as_choice(reading.layout.rows.get(words)))


def _mark(role: Omitted | str) -> str:
    return role if isinstance(role, str) else _FORM_PARTS.get(role, "left-out")

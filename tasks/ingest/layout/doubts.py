"""Find what a sheet holds that may change the plan, and that its layout does not cover."""

import re
from collections.abc import Mapping

import pandas as pd

from schemas.i18n import Phrase
from schemas.inputs import DAILY_TABLES
from tasks.faults import quoted
from tasks.ingest.grid import Grid, Mask, Rows
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import STARTS_AS_NUMBER, HeaderRows
from tasks.ingest.layout.headers import HeaderMatcher, is_listed
from tasks.ingest.layout.other_columns import OtherColumns
from tasks.ingest.layout.titles import TitleValues
from tasks.ingest.reading import Omitted, SheetReading
from tasks.ingest.text_table import RowMark
from tasks.names import id_key
from tasks.vocabulary import TYPED
from tasks.vocabulary.dates import date_in
from tasks.vocabulary.status import cancels
from tasks.vocabulary.units import UNITS

CANCELLED = re.compile(r"\b(hủy|huỷ|cancell?ed)\b", re.IGNORECASE)

_AMOUNT = re.compile(r"\d ?([^\W\d]{2,})")
_FIGURES = re.compile(r"(?<![^\W\d])(?<!\d)\d+|\b(thứ (hai|ba|tư|năm|sáu|bảy)|chủ nhật|[a-z]{3,6}day)\b")
_DAYS_AHEAD = 7
_FEWEST_UNUSED_LINES = 3
_GUESSES = {
    "dittos": Phrase("Ditto marks were read as the cell above them."),
    "customer_in_file_name": Phrase("The customer was taken from the file's name."),
    "customer_written_once": Phrase("Rows with no customer were given the one above."),
}


def without_figures(text: str) -> str:
    """Reduce a text to the words that stay the same from day to day. An id such as KH01 keeps its digits."""
    return " ".join(re.findall(r"\w+", _FIGURES.sub(" ", id_key(text[:300]))))


def row_words(cells: list[str], context: ReadingContext) -> str:
    """Return the words by which a layout knows a row: its cells but for the amounts and dates."""
    return " | ".join(
        id_key(text[:100])
        for text in cells
        if text
        and (not re.match(STARTS_AS_NUMBER, text) or any(context.knows(name, text) for name in context.known))
    )


class DoubtFinder:
    """Adds the doubts of one sheet to its record."""

    def __init__(self, reading: SheetReading, grid: Grid, context: ReadingContext) -> None:
        self._reading, self._grid, self._context = reading, grid, context

    def guessed(self, what: str) -> None:
        self._reading.doubt("layout", what, _GUESSES[what])

    def second_header(self, texts: list[str]) -> None:
        text = " | ".join(filter(None, texts))
        problem = Phrase("The rows below {text} were read as a second table.", text=quoted(text))
        self._reading.doubt("layout", without_figures(text), problem)

    def check_marks(self, marks: Mapping[RowMark, Mask]) -> None:
        if marks[RowMark.CONTINUED].any():
            self.guessed("customer_written_once")
        if RowMark.HIDDEN in marks and marks[RowMark.HIDDEN].any():
            problem = Phrase("Rows that are hidden or filtered out were not planned.")
            self._reading.doubt("unread", "hidden_rows", problem)

    def check_columns(
        self, rows: Rows, other: OtherColumns, header: HeaderRows, headers: HeaderMatcher, is_first: bool
    ) -> None:
        """Doubt an unread column that nobody has seen filled, and unread cells that speak of cancelling."""
        is_new = self._reading.layout.confirmed or self._reading.layout.shape == "standard"
        for place, title in other.unread.items():
            is_known = headers.ignores(title) or is_listed(title, "harmless") or is_listed(title, "remarks")
            if (is_new or not is_first) and place not in header.chosen and not is_known:
                problem = Phrase("The column {header} is filled, and was not read.", header=quoted(title))
                self._reading.doubt("unread", f"column {id_key(title)}", problem)
            if headers.table not in DAILY_TABLES or headers.ignores(title):
                continue
            for text in self._grid.take(rows, place).unique():
                if CANCELLED.search(text) and not (place in other.remarks and cancels(text)):
                    problem = Phrase(
                        "The column {header} says {text}, and that row was planned.",
                        header=quoted(title),
                        text=quoted(text),
                    )
                    self._reading.doubt("unread", id_key(f"{title}: {text}"), problem)

    def check_blank_quantities(self, unused: pd.DataFrame, count: int) -> None:
        """Doubt each order with a blank quantity, unless the layout is a form that lists every product."""
        reading = self._reading
        if "quantity" not in unused or (blank := unused[unused["quantity"] == ""]).empty:
            return
        is_a_form = "customer_id" not in blank or len(blank) >= max(_FEWEST_UNUSED_LINES, count / 4)
        reading.has_unused_lines |= is_a_form and reading.layout.shape != "standard"
        if reading.layout.has_unused_lines or (reading.has_unused_lines and not reading.layout.confirmed):
            return
        for ids in blank.filter(items=["customer_id", "product_id"]).to_numpy().tolist():
            problem = Phrase(
                "The order {line} has no quantity, and was not planned. Write the quantity, or 0.",
                line=quoted(" ".join(filter(None, ids))),
            )
            reading.doubt("unread", "", problem)

    def check_rows(self, others: dict[int, Omitted], said: TitleValues, labels: dict[int, str]) -> None:
        """Doubt the rows that hold no data, where they may hold goods or say something new."""
        reading = self._reading
        is_daily = reading.layout.table in DAILY_TABLES
        stating = {row for values in said.values() for row in values}
        stating |= {row for row, label in labels.items() if self._context.knows("customer_id", label)}
        for row, kind in sorted(others.items()):
            if kind in (Omitted.TOTAL, Omitted.REPEATED_HEADER, Omitted.NO_QUANTITY):
                continue
            text = " ".join(filter(None, self._grid.row(row))).replace(TYPED, "")
            is_in_the_table = kind not in (Omitted.TITLE, Omitted.SIGNATURE)
            problem = Phrase("The row {text} was not read as a line.", text=quoted(text))
            if is_daily and is_in_the_table and self._names_goods(text):
                # The same words on another day are another order.
                reading.doubt("unread", f"{self._context.date} {id_key(text)}", problem)
            elif kind == Omitted.CHOSEN:
                continue
            elif is_daily and self._may_hold_goods(text):
                reading.doubt(
                    "unread", without_figures(text) if kind == Omitted.TITLE else id_key(text), problem
                )
            elif is_daily and row not in stating and self._has_a_later_date(text):
                later = Phrase(
                    "{text} names a later date, and the rows were planned for this day.", text=quoted(text)
                )
                reading.doubt("unread", id_key(text), later)
            elif is_in_the_table and row not in stating:
                # What follows a label, such as an address, differs from one form to the next.
                label = text.partition(":")[0]
                reading.doubt("unread", without_figures(label) or kind.name.lower(), problem)
        self._check_units(others, said)

    def _check_units(self, others: dict[int, Omitted], said: TitleValues) -> None:
        for unit in filter(None, said.get("unit", {}).values()):
            self._reading.doubt(
                "layout", f"unit {unit}", Phrase("A title gives the unit {unit}.", unit=quoted(unit))
            )
        # Two suppliers may use the same headers, but hardly the same letterhead.
        if self._reading.layout.unit:
            first = min((row for row, kind in others.items() if kind == Omitted.TITLE), default=None)
            title = "" if first is None else " ".join(self._grid.row(first))
            problem = Phrase("The unit was chosen for a file with the same headers but another title.")
            self._reading.doubt("layout", f"title {without_figures(title)}".strip(), problem)

    def _names_goods(self, text: str) -> bool:
        """Whether a text has a known product and a figure."""
        words = [word for word in re.split(r"[\s,;:()]+", text[:300]) if word]
        names_a_product = any(self._context.knows("product_id", word) for word in words if not word.isdigit())
        return names_a_product and any(word[0].isdigit() for word in words)

    def _may_hold_goods(self, text: str) -> bool:
        """Whether a text names goods, speaks of cancelling, or has an amount with its unit."""
        has_amount = any(word in UNITS for word in _AMOUNT.findall(id_key(text[:300])))
        return bool(CANCELLED.search(text)) or has_amount or self._names_goods(text)

    def _has_a_later_date(self, text: str) -> bool:
        context = self._context
        date = date_in(text[:300], context.settings.reading.date_order, context.date)
        return date is not None and 0 < (date - context.date).days <= _DAYS_AHEAD

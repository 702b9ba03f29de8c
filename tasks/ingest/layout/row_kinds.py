"""Tell a table's data rows from totals, headings, signatures and the empty lines of an order form."""

import re
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas.columns import columns_of_kind
from schemas.inputs import PALLET_KEY, READ_TABLES
from tasks.ingest.grid import Grid, Mask, Rows
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import STARTS_AS_NUMBER, needed_amount, start_as_numbers
from tasks.ingest.layout.headers import HeaderMatcher
from tasks.ingest.layout.titles import day_heading
from tasks.ingest.reading import Omitted
from tasks.names import id_key, mentions
from tasks.vocabulary import TYPED, WORDS, listed

_TOTAL = re.compile(
    r"((grand |sub[ -]?)?totals?|sum|c[ộo]ng|t[ổo]ng( c[ộo]ng| s[ốo]( l[ưu][ợo]ng)?)?) ?([:(].*)?|.+ total"
    r"|(cộng|t[ổo]ng c[ộo]ng|sub[ -]?total|total (for|of)) .+|(tổng )?số dòng\b.*"
)
_PLACE_AND_DATE = re.compile(r"(.*, )?ngày[ .\d]+tháng.*|.*, ngày [\d/.-]+")
_SIGNATURES = listed(WORDS["rows"]["signatures"])
_CODE = re.compile(r"[^\s:]*\d[^\s:]*")
BLANK_OR_DASH = r"[-–—_.]*"
"""A cell that is blank or dashed."""
_TAIL = 10


def is_total(label: str) -> bool:
    """Whether a label announces a total or a subtotal."""
    return bool(_TOTAL.fullmatch(id_key(label)))


def classify_rows(
    grid: Grid, rows: Rows, cells: pd.DataFrame, headers: HeaderMatcher, context: ReadingContext
) -> dict[int, Omitted]:
    """Find the rows that are not data, with their kinds. A row in doubt stays, to be refused by name."""
    return _RowClassifier(grid, rows, cells, headers, context).kinds()


class _RowClassifier:
    """Classifies the rows that lack a needed cell or may be a footer, by their text and neighbours."""

    def __init__(
        self, grid: Grid, rows: Rows, cells: pd.DataFrame, headers: HeaderMatcher, context: ReadingContext
    ) -> None:
        self._grid, self._rows, self._cells, self._context = grid, rows, cells, context
        schema, self._amount = READ_TABLES[headers.table], needed_amount(headers)
        self._is_orders = headers.table == "orders"
        self._words = [*columns_of_kind(schema, "id", "text", "clock", "moment", "date"), "lat", "lon"]
        self._ids = [
            name for name in columns_of_kind(schema, "id") if name in headers.needed and name in cells
        ]
        if headers.table == "holds":
            # Any of these makes a hold, whose reason may well mention a director or a total.
            self._ids = [name for name in PALLET_KEY if name in cells]
        self._plain = np.ones(len(rows), bool)
        for name in self._ids if headers.table == "travel" else headers.needed:
            if name in cells and not (self._is_orders and name == "customer_id"):
                self._plain &= (cells[name] != "").to_numpy()
        if not self._amount:
            self._plain &= (cells != "").any(axis="columns").to_numpy()
        elif headers.table != "travel":
            self._plain &= start_as_numbers(cells[self._amount]).to_numpy()
        self._labelled = self._labelled_totals() if "quantity" in cells else np.zeros(len(rows), bool)
        self._plain &= ~self._labelled
        self._breaks = np.array([-1, *np.flatnonzero(~self._plain).tolist(), len(rows)])

    def kinds(self) -> dict[int, Omitted]:
        odd = ~self._plain
        if not self._amount:
            odd[-_TAIL:] = True
        positions = np.flatnonzero(odd).tolist()
        kinds: dict[int, Omitted] = {}
        names, values = list(self._cells.columns), self._cells[odd].to_numpy().tolist()
        for position, row in reversed(list(zip(positions, values, strict=True))):
            is_last = len(kinds) == len(self._rows) - 1 - position
            if kind := self._kind(position, dict(zip(names, row, strict=True)), is_last):
                kinds[position] = kind
        # Whatever text follows the last total is the foot of the form.
        for position in reversed(range(len(self._rows))):
            if position not in kinds:
                break
            if kinds[position] == Omitted.TOTAL:
                below = range(position, len(self._rows))
                kinds |= {at: Omitted.SIGNATURE for at in below if kinds[at] == Omitted.TEXT}
                break
        return kinds

    def _labelled_totals(self) -> Mask:
        """Find rows like `KH01, Total, 140`. A customer who is called Total keeps its rows."""
        totals = np.zeros(len(self._rows), bool)
        for name in self._context.known.keys() & self._ids:
            labels = [text for text in self._cells[name].unique() if is_total(text)]
            totals |= (
                self._cells[name]
                .isin([text for text in labels if not self._context.knows(name, text)])
                .to_numpy()
            )
        return totals

    def _kind(self, position: int, own: dict[str, str], is_last: bool) -> Omitted | None:
        is_blank = self._is_orders and re.fullmatch(BLANK_OR_DASH, own[self._amount])
        has_numbers = any(re.match(STARTS_AS_NUMBER, own[name]) for name in own if name not in self._words)
        if is_blank and not has_numbers and self._context.knows("product_id", own["product_id"]):
            return Omitted.NO_QUANTITY
        texts = [text for text in self._grid.row(self._rows[position]) if text]
        ids = [own[name] for name in self._ids]
        is_known = any(self._context.knows(name, own[name]) for name in self._ids)
        has_one_word = sum(bool(own[name]) for name in own if name in self._words) <= 1
        says_total = any(is_total(text) and not self._is_id(text) for text in texts)
        if self._labelled[position] or (says_total and has_one_word and self._may_be_total(ids, is_last)):
            return Omitted.TOTAL
        if not any(own.values()):
            return Omitted.OUTSIDE_COLUMNS
        if not self._amount:
            if len(texts) == 1 and not re.search(r"\w", texts[0]):
                return Omitted.TEXT
            is_foot = (
                is_last and not is_known and not has_numbers and _is_signature(ids if any(ids) else texts)
            )
            return Omitted.SIGNATURE if is_foot else None
        if re.match(STARTS_AS_NUMBER, own[self._amount]):
            if is_last and ids and not any(ids) and self._is_the_sum(position, own):
                return Omitted.TOTAL
            return self._subtotal_kind(position, own, texts) if "product_id" in own else None
        if has_numbers or own[self._amount].startswith(("#", "Err:")):
            return None
        if is_known:
            if not is_blank:
                return None
            is_heading = not own["product_id"] and self._customers(position, 1)[:1] in ([""], [ids[0]])
            return Omitted.HEADING if is_heading else Omitted.NO_QUANTITY
        if _is_signature(texts):
            return Omitted.SIGNATURE
        if len(texts) == 1 and (":" in texts[0] or self._is_a_lone_heading(texts[0])):
            return Omitted.HEADING
        if any(map(_CODE.fullmatch, ids)) or (all(ids) and len(ids) > 1):
            is_foot = is_last and not any(map(_CODE.fullmatch, ids)) and self._is_in_the_footer(position)
            return Omitted.SIGNATURE if is_foot else Omitted.NO_QUANTITY if is_blank else None
        has_values = sum(map(bool, own.values())) > 1 and any(
            re.match(r"\W*\d", text) for text in own.values()
        )
        return None if has_values else Omitted.TEXT

    def _is_id(self, text: str) -> bool:
        return any(self._context.knows(name, text) for name in self._context.known)

    def _may_be_total(self, ids: list[str], is_last: bool) -> bool:
        """Whether these ids allow a total. In a list of ids, any but the last may be one called Total."""
        if self._amount:
            return len(ids) > 1 or not any(map(_CODE.fullmatch, ids))
        return not any(ids) or (is_last and all(map(is_total, ids)))

    def _is_in_the_footer(self, position: int) -> bool:
        last_plain = np.flatnonzero(self._plain[:position]).max(initial=-1)
        between = self._rows[last_plain + 1 : position][:_TAIL]
        texts = [text for row in between for text in self._grid.row(row)]
        return any(map(is_total, texts)) or _is_signature(texts)

    def _subtotal_kind(self, position: int, own: dict[str, str], texts: list[str]) -> Omitted | None:
        """Classify a row with no product that sums the rows next to it: a heading, or a subtotal."""
        label = "".join(own[name] for name in self._ids)
        is_customer = self._context.knows("customer_id", label)
        if own["product_id"] and (self._is_id(own["product_id"]) or _CODE.fullmatch(own["product_id"])):
            return None
        if _CODE.fullmatch(label) and not is_customer:
            return None
        is_titled = not is_customer and any(":" in text or self._names_customer(text) for text in texts)
        amount = under_both_decimal_marks(own[self._amount])
        for step, kind in (1, Omitted.HEADING), (-1, Omitted.TOTAL):
            run, customers = self._run(position, step), set(self._customers(position, step))
            heads_blanks = step == 1 and customers == {""} and bool(label)
            if is_customer and not customers <= {"", label}:
                continue
            is_long = len(run) > 1 or (len(run) == 1 and (is_titled or heads_blanks))
            if is_long and np.isclose(self._sums[run.stop] - self._sums[run.start], amount).any():
                return kind
        is_grand_total = not is_customer and self._plain[:position].sum() > 1
        return Omitted.TOTAL if is_grand_total and self._is_the_sum(position, own) else None

    def _is_the_sum(self, position: int, own: dict[str, str]) -> bool:
        """Whether a row's amount is the sum of all the data rows above it."""
        amount = under_both_decimal_marks(own[self._amount])
        return bool((np.isclose(self._sums[position], amount) & (self._sums[position] > 0)).any())

    def _is_a_lone_heading(self, text: str) -> bool:
        is_customer = self._is_orders and self._context.leading_id("customer_id", text)
        return bool(is_customer or day_heading(text, self._context))

    def _names_customer(self, text: str) -> bool:
        return bool(self._context.id_in("customer_id", text))

    def _run(self, position: int, step: int) -> range:
        """Return the unbroken run of data rows just below (`step` 1) or above (-1)."""
        end = int(self._breaks[np.searchsorted(self._breaks, position) + step])
        return range(position + 1, end) if step > 0 else range(end + 1, position)

    def _customers(self, position: int, step: int) -> list[str]:
        run = self._run(position, step)
        return (
            self._cells["customer_id"][run.start : run.stop].tolist() if "customer_id" in self._cells else []
        )

    @cached_property
    def _sums(self) -> NDArray[np.float64]:
        """The running total of the data rows before each row, under either decimal mark."""
        codes, distinct = pd.factorize(self._cells[self._amount])
        amounts = np.nan_to_num(np.array([under_both_decimal_marks(text) for text in distinct.tolist()]))[
            codes
        ]
        return np.vstack([[0, 0], (amounts * self._plain[:, None]).cumsum(axis=0)])


def _is_signature(texts: list[str]) -> bool:
    return any(mentions(text, _SIGNATURES) or _PLACE_AND_DATE.fullmatch(id_key(text)) for text in texts)


def under_both_decimal_marks(text: str) -> tuple[float, float]:
    """Read an amount with a decimal point and with a decimal comma. A reading that fails is NaN."""
    found = re.match(r"-?[\d.,]{1,30}", text.removeprefix(TYPED).replace(" ", ""))
    point = found[0].replace(",", "") if found else ""
    comma = found[0].replace(".", "").replace(",", ".") if found and not text.startswith(TYPED) else point
    first, second = (float(way) if re.fullmatch(r"-?\d+\.?\d*", way) else np.nan for way in (point, comma))
    return first, second

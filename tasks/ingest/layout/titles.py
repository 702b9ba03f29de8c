"""Read what titles and headings say of the rows below them, as in `Khách hàng: KH01` or `ĐVT: tấn`."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from schemas.inputs import column_names
from tasks.ingest.grid import Grid, Rows
from tasks.ingest.layout.column_sniffer import ColumnSniffer
from tasks.ingest.layout.context import ReadingContext
from tasks.ingest.layout.header_rows import HeaderRows
from tasks.ingest.layout.headers import HeaderMatcher, is_listed
from tasks.names import id_key, mentions, plain_words, unaccented
from tasks.vocabulary import TYPED, WORDS, listed
from tasks.vocabulary.dates import date_in
from tasks.vocabulary.units import UNIT_WORDS, unit_in_title

_CUSTOMER_LABELS = listed(WORDS["rows"]["customer_labels"])
_DELIVERY_LABELS = listed(WORDS["rows"]["delivery_labels"])
_DAY_COLUMNS = {"orders": "delivery_date", "arrivals": "arrival_date"}
_IN_TITLES = ("delivery_date", "temperature_c", "best_before", "arrives_at", "supplier")
_DAY_HEADING = re.compile(
    r"((thu ?(\d|hai|ba|tu|nam|sau|bay)|t[2-7]|cn|chu nhat|ngay|(mon|tue|wed|thu|fri|sat|sun)[a-z]*)\W*)*"
    r"(\d\d?/\d\d?|\d{1,4}[-/.]\d\d?[-/.]\d{2,4})\W*"
)

TitleValues = dict[str, dict[int, str]]
"""By column and row of the sheet, what a title or heading says of the rows below it."""


def names_its_customer(
    grid: Grid, header: HeaderRows, headers: HeaderMatcher, context: ReadingContext
) -> bool:
    """Whether an order form with no customer column names one in its sheet name, title or a heading."""
    if headers.table != "orders" or headers.missing_columns(header.as_meant(headers)) != ["customer_id"]:
        return False
    rows = [row for row in (*range(header.top), header.end) if row < len(grid)]
    is_stated = "customer_id" in title_values(grid, rows, headers, context)
    return is_stated or bool(context.id_in("customer_id", grid.sheet))


def day_heading(text: str, context: ReadingContext) -> dt.date | None:
    """Return the date of a cell that holds only a day, as `Thứ Hai 04/01/2027` does."""
    is_only_a_day = _DAY_HEADING.fullmatch(unaccented(id_key(text.removeprefix(TYPED)[:60])))
    return date_in(text, context.settings.reading.date_order, context.date) if is_only_a_day else None


def end_units_with_their_forms(said: TitleValues, header_rows: list[int]) -> None:
    """Keep the unit of one stacked form from the next. One above the first customer is for them all."""
    units, customers = said.get("unit", {}), said.get("customer_id", {})
    if not (units and customers) or min(units) < min(customers):
        return
    for above, header in pairwise(header_rows):
        starts = [row for row in customers if above < row < header]
        if starts and not any(above < row < header for row in units):
            units[min(starts)] = ""


def add_title_values(cells: pd.DataFrame, rows: Rows, said: TitleValues) -> None:
    """Fill the columns that the rows lack, other than the customer, from the titles above them."""
    last_row = rows.max(initial=0)
    for column, values in said.items():
        if column == "unit":
            # A unit in a footnote is meant for the rows above it.
            above = {-1: values[min(values)]} if min(values) > last_row else values
            cells["title_unit"] = last_value_above(above, rows)
        elif column != "customer_id" and column not in cells and min(values) < last_row:
            cells[column] = last_value_above(values, rows)


def customers_of_a_form(
    grid: Grid, rows: Rows, said: dict[int, str], in_file_name: str, context: ReadingContext
) -> "pd.Series[str]":
    """Give each row its customer where no column does: from the titles, the sheet's name or the file's."""
    in_name = context.id_in("customer_id", grid.sheet)
    if in_name and not any(context.knows("customer_id", customer) for customer in said.values()):
        said = {}
    return last_value_above({-1: in_name or in_file_name} | said, rows)


def title_values(
    grid: Grid, rows: Iterable[int], headers: HeaderMatcher, context: ReadingContext
) -> TitleValues:
    """Collect the values that these title and heading rows give, by column and row."""
    found: TitleValues = {}
    days = {}
    for row in rows:
        for column, value in _values_in_row(grid.row(row), headers, context):
            found.setdefault(column, {}).setdefault(row, value)
        texts = [text for text in grid.row(row) if text]
        if len(texts) == 1 and (day := day_heading(texts[0], context)):
            days[row] = day
    # A single date, or only past ones, may say when the order was placed.
    if len(set(days.values())) > 1 and max(days.values()) >= context.date and headers.table in _DAY_COLUMNS:
        found.setdefault(_DAY_COLUMNS[headers.table], {}).update({row: str(day) for row, day in days.items()})
    return found


def _values_in_row(
    row: list[str], headers: HeaderMatcher, context: ReadingContext
) -> Iterator[tuple[str, str]]:
    texts, names = [text for text in row if text], column_names(headers.table)
    for text, following in zip(texts, [*texts[1:], ""], strict=False):
        label, colon, value = (part.strip() for part in text.partition(":"))
        value = value or following
        column = headers.meaning(label)
        if "unit" in names or "capacity_kg" in names:
            lone = text if len(texts) == 1 else value if column == "unit" else ""
            if unit := unit_in_title(text) or (id_key(lone) if id_key(lone) in UNIT_WORDS else ""):
                yield "unit", unit
        if column in _IN_TITLES and value and (colon or len(texts) == 2):
            sniffer = ColumnSniffer(label, [value], context)
            if column == "supplier" or sniffer.is_value_of(column):
                yield column, value
        if headers.table == "orders":
            if (
                not column
                and mentions(text, _DELIVERY_LABELS)
                and (date := date_in(text, context.settings.reading.date_order, context.date))
            ):
                yield "delivery_date", date.isoformat()
            if column == "customer_id" or plain_words(label) in map(plain_words, _CUSTOMER_LABELS):
                if value and (colon or context.knows("customer_id", value)):
                    yield "customer_id", context.id_in("customer_id", value) or value
            elif (
                not colon
                and not re.match(r"\W*\d", text)
                and (customer := context.id_in("customer_id", text))
            ):
                yield "customer_id", customer
            elif colon and not column and not is_listed(label, "remarks"):
                # A bare number under any other label may be that of the order or the page.
                customer = context.leading_id("customer_id", value)
                if customer and not customer.isdigit():
                    yield "customer_id", customer


def last_value_above(said: dict[int, str], rows: Rows) -> "pd.Series[str]":
    """Give each row the last value above it, or a blank."""
    places = sorted(said)
    values = pd.array(["", *(said[place] for place in places)], dtype="str")
    return pd.Series(values.take(np.searchsorted(places, rows)))


def named_customers(said: dict[int, str], own_rows: Rows, context: ReadingContext) -> dict[int, str]:
    """Keep one customer for each run of headings. Where they give an id and a name, the id counts."""
    by_gap: dict[int, tuple[int, str]] = {}
    for row in sorted(said):
        gap = int(np.searchsorted(own_rows, row))
        if gap not in by_gap or context.knows("customer_id", said[row]):
            by_gap[gap] = row, said[row]
    return dict(by_gap.values())

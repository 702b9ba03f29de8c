"""Parsing of one file's text into values, by each column's kind."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from schemas.columns import columns_of_kind, kind_of
from schemas.i18n import Phrase
from schemas.inputs import READ_TABLES
from schemas.settings import Settings
from tasks.ingest import RowMark, TextTable, map_distinct
from tasks.names import id_key, tidy
from tasks.validate.parsing.amounts import parse_amounts
from tasks.validate.table import Table
from tasks.vocabulary import EXCEL_ERROR, TYPED, UNCALCULATED, YES_NO
from tasks.vocabulary.dates import (
    fits_other_order,
    order_is_ambiguous,
    parse_arrival,
    parse_expiry,
    time_seconds,
)

_FORMULA_GUARD = re.compile(r"'(?=['\s]*[-=+@＝＋－＠])")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_ROUNDED_ID = re.compile(r"\d([.,]\d+)?e\+\d\d", re.IGNORECASE)

_UNREADABLE = {
    "id": Phrase("Excel has rounded this long id. Format the column as Text, and type the id again."),
    "yes_no": Phrase("Write yes or no."),
    "clock": Phrase("This is not a time from 00:00 to 48:00. Write it like 06:30."),
    "moment": Phrase("This is not a time, or a date with a time. Write it like 03:30 or 2027-01-03 22:00."),
    "date": Phrase("This is not a date. Write it like 2027-03-25."),
}
_BOTH_VALUES = {
    "opening_hours": Phrase("This is not one span of hours. Write it like 06:00-08:30."),
    "coordinates": Phrase("This is not a latitude and a longitude. Write it like 10.7769, 106.7009."),
}
"""Splitting these columns has emptied every cell that could be read."""
_DTYPES = {"yes_no": "boolean", "clock": "Int64", "moment": "Int64"}


def parse_table(text: TextTable, settings: Settings, date: dt.date) -> Table:
    """Parse one file. A cell that cannot be read is left blank, and flagged."""
    name, schema = text.name, READ_TABLES[text.name]
    origins = pd.DataFrame({"file": pd.Categorical([text.file]).repeat(len(text.rows)), "row": text.rows})
    table = Table(
        name,
        pd.DataFrame(index=text.cells.index),
        text.cells.copy(deep=False),
        origins,
        {text.file: text.headers},
        omissions=list(text.omissions),
    )
    table.flag(
        text.marked(RowMark.OVERFLOWING),
        "",
        Phrase("This row has more cells than the header. Put numbers and names that hold a comma in quotes."),
    )
    for column, texts in table.cells.items():
        _flag_excel_errors(table, str(column), texts)
    for column in table.cells.columns.intersection(list(_BOTH_VALUES)):
        table.flag(table.cells[column] != "", column, _BOTH_VALUES[column])

    readers = _readers(settings, date)
    for column in table.cells.columns.intersection(columns_of_kind(schema, *readers)):
        kind, texts = kind_of(schema.columns[column]), table.cells[column]
        table.values[column] = map_distinct(texts, _unless_blank(readers[kind]), _DTYPES.get(kind, "str"))
        if kind in ("date", "moment"):
            _check_date_order(table, column, settings)
        if kind in _UNREADABLE:
            table.flag(table.values[column].isna() & (texts != ""), column, _UNREADABLE[kind])
    parse_amounts(table, text.separator, settings.reading.decimal_mark)
    return table


def _readers(settings: Settings, delivery: dt.date) -> dict[str, Callable[[str], Any]]:
    """Return a parser for each kind of column. Each gives None for a text that it cannot read."""

    def clock(text: str) -> int | None:
        seconds = time_seconds(text)
        return None if seconds is None else seconds // 60

    def date(text: str) -> str | None:
        found = parse_expiry(text, settings.reading.date_order)
        return found.isoformat() if found and found.year >= 2000 else None

    return {
        "id": lambda text: None if _ROUNDED_ID.fullmatch(_text(text)) else tidy(_text(text)),
        "text": _text,
        "choice": id_key,
        "yes_no": lambda text: YES_NO.get(id_key(text)),
        "clock": clock,
        "moment": lambda text: parse_arrival(text, delivery, settings),
        "date": date,
    }


def _unless_blank(read: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: read(text) if text else None


def _text(text: str) -> str:
    """Undo the two ways of keeping Excel off a cell: our own apostrophe, and the ="007" of exports."""
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return kept[1]
    text = text[1:] if _FORMULA_GUARD.match(text) else text.removeprefix(TYPED)
    return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\u00a0", " ")


def _flag_excel_errors(table: Table, column: str, texts: "pd.Series[str]") -> None:
    if texts.str.startswith(("#", "Err:")).any():
        table.flag(
            texts.str.fullmatch(EXCEL_ERROR),
            column,
            Phrase("This cell holds an Excel error. Mend its formula, or type the value."),
        )
        table.flag(
            texts == UNCALCULATED,
            column,
            Phrase("This formula was saved without its result. Open the workbook in Excel and save it."),
        )


def _check_date_order(table: Table, column: str, settings: Settings) -> None:
    """Refuse the file if a date has day and month the other way round, which puts all its dates in doubt."""
    order = settings.reading.date_order
    reversed_dates = map_distinct(table.cells[column], lambda text: fits_other_order(text, order), bool)
    is_assumed = column == "best_before" and "date_order" not in settings.reading.model_fields_set
    if is_assumed and order_is_ambiguous(table.cells[column].unique().tolist()):
        note = Phrase(
            "{file}: its expiry dates could be month-first, and were read day-first. Set date_order under "
            "[reading] to confirm it.",
            file=next(iter(table.headers)),
        )
        table.notes.append(note)
    table.flag_unskippable(
        np.flatnonzero(reversed_dates),
        column,
        Phrase(
            "Dates are read {order}, and this one is the other way round. Write the file's dates like "
            '2027-03-25, or set date_order to "day-first" or "month-first" under [reading] in '
            "crossdock.toml.",
            order=order,
        ),
    )

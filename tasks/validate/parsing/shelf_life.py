"""Expiry dates that a file gives as a production date and a shelf life."""

import datetime as dt
import re
from dataclasses import replace

import pandas as pd

from schemas.i18n import Phrase
from schemas.settings import DateOrder
from tasks.ingest import TextTable, map_distinct
from tasks.names import id_key
from tasks.vocabulary.dates import parse_date, shelf_life

_UNIT_IN_HEADER = re.compile(r"[(\[] ?(?:số )?(\w+) ?[)\]]")


def with_expiry_dates(text: TextTable, order: DateOrder) -> tuple[TextTable, list[Phrase]]:
    """Work out `best_before` where a row has only a shelf life. Also returns a note if some cannot be."""
    columns = [name for name in ("best_before", "shelf_life") if name in text.cells]
    if text.name != "arrivals" or not columns:
        return text, []
    blank = pd.Series("", text.cells.index, "str")
    dates, lives = text.cells.get("best_before", blank), blank
    for column in columns:
        found = _shelf_lives(text.cells[column], text.headers.get(column, ""))
        lives = lives.where(lives != "", found)
        if column == "best_before":
            dates = dates.where(found == "", "")
    if not (is_wanted := (dates == "") & (lives != "")).any():
        return text, []
    made = text.cells.get("made_on", blank)
    pairs = zip(made[is_wanted], lives[is_wanted], strict=True)
    ends = [_expiry(start, life, order) if start else "" for start, life in pairs]
    dates = dates.mask(is_wanted, pd.Series(ends, made.index[is_wanted], "str"))
    headers = {"best_before": text.headers.get("made_on", "best_before")} | text.headers
    note = Phrase(
        "{file}: some rows give a shelf life but no production date, so they have no expiry date.",
        file=text.file,
    )
    is_incomplete = (is_wanted & (made == "")).any()
    dated = replace(text, cells=text.cells.assign(best_before=dates), headers=headers)
    return dated, [note] if is_incomplete else []


def _shelf_lives(cells: "pd.Series[str]", header: str) -> "pd.Series[str]":
    """Keep the cells that are shelf lives, with the unit of a header such as `HSD (tháng)`."""
    unit = found[1] if (found := _UNIT_IN_HEADER.search(id_key(header))) else ""
    return map_distinct(cells, lambda cell: next(filter(shelf_life, (cell, f"{cell} {unit}")), ""), "str")


def _expiry(made: str, life: str, order: DateOrder) -> str:
    """Add a shelf life to a production date. One that cannot be read is returned, for the parser to flag."""
    start, (months, days) = parse_date(made, order), shelf_life(life) or (0, 0)
    if not start or not 2000 <= start.year < 2100 or months > 1200:
        return f"{made} + {life}"
    end: dt.date = (pd.Timestamp(start) + pd.DateOffset(months=months, days=days)).date()
    return end.isoformat()

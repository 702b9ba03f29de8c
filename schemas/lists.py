"""Cells that hold several words with commas or semicolons between: tags and weekdays."""

import datetime as dt
import re

import pandas as pd

from schemas.nightly import WEEKDAYS


def words(cell: str) -> frozenset[str]:
    return frozenset(" ".join(word.split()).casefold() for word in re.split(r"[,;\n]", cell)) - {""}


def truck_tags(truck_id: str, tags: str) -> frozenset[str]:
    return words(tags) | {truck_id.casefold()}


def in_force(table: pd.DataFrame, date: dt.date) -> pd.DataFrame:
    """The rows whose `weekdays` are blank or name that date's."""
    today = WEEKDAYS[date.weekday()]
    return table.loc[[not cell or today in words(cell) for cell in table["weekdays"]]]

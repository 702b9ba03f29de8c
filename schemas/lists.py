"""Cells that hold several words with commas or semicolons between: tags and weekdays."""

import datetime as dt
import re

import pandas as pd

from schemas.nightly import WEEKDAYS


def words(cell: str) -> frozenset[str]:
    """Split a cell into its entries, in lower case."""
    return frozenset(" ".join(word.split()).casefold() for word in re.split(r"[,;\n]", cell)) - {""}


def truck_tags(truck_id: str, tags: str) -> frozenset[str]:
    """Return all that a rule may call a truck by: its tags and its own id."""
    return words(tags) | {truck_id.casefold()}


def in_force(table: pd.DataFrame, date: dt.date) -> pd.DataFrame:
    """Keep the rows that apply on a date: those whose `weekdays` are blank or include its weekday."""
    today = WEEKDAYS[date.weekday()]
    return table.loc[[not cell or today in words(cell) for cell in table["weekdays"]]]

"""A table as one file or sheet gives it: text under known columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from tasks.ingest.grid import Rows


@dataclass(frozen=True)
class TextTable:
    """The rows that one file or sheet gives to one table."""

    file: str
    cells: pd.DataFrame
    """Text under the table's own column names. Columns that the file lacks are absent."""
    rows: Rows
    """Each row's number, as Excel shows it."""
    headers: dict[str, str]
    """Each column's header as the file has it."""
    separator: str = ""
    overflowing: Sequence[int] = ()
    """Positions of the rows that have more cells than the header."""


def map_distinct(texts: "pd.Series[str]", convert: Callable[[str], Any], dtype: Any) -> "pd.Series[Any]":
    """Convert each distinct text once, which is what keeps a million rows quick."""
    codes, distinct = pd.factorize(texts, use_na_sentinel=False)
    converted = pd.array([convert(text) for text in distinct.tolist()], dtype=dtype)
    return pd.Series(converted.take(codes), index=texts.index, dtype=dtype)

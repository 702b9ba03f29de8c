"""Cells that hold two values, such as 06:00-08:30, and values that are spread over two cells."""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from urllib.parse import unquote

import pandas as pd

from schemas.clock import format_clock
from schemas.columns import columns_of_kind
from schemas.inputs import READ_TABLES
from schemas.settings import Settings
from tasks.ingest import TextTable, map_distinct
from tasks.vocabulary.dates import date_in, has_time, limit_in, on_the_docks_clock, split_hours, time_seconds

_POINT = re.compile(
    r"\(?(-?\d+\.\d+)°? ?[,; ] ?(-?\d+\.\d+)°?\)?|\(?(-?\d+,\d+)°? ?(?:[; ]|, ) ?(-?\d+,\d+)°?\)?"
)
# The place itself comes first: after @ stands only the middle of the map as it was shown.
_IN_MAP_LINKS = [
    re.compile(form.replace("#", r"(-?\d+\.\d+)"))
    for form in (r"!3d#!4d#", r"[?&](?:q|query|ll|destination)=#,[ +]?#", r"/@#,#")
]
_ENDS_OF_SPANS = {"earliest": "latest", "preferred": "preferred_until"}
_WHOLE_DAY = re.compile(r"cả ngày|24/24|24/7|all day|any ?time", re.IGNORECASE)


def with_local_dates(text: TextTable, settings: Settings) -> TextTable:
    """Move the dates that have a UTC offset to the dock's clock, where they may fall on another day."""
    columns = text.cells.columns.intersection(["delivery_date", "arrival_date", "best_before", "made_on"])
    local = partial(on_the_docks_clock, settings=settings)
    dates = {column: map_distinct(text.cells[column], local, "str") for column in columns}
    return replace(text, cells=text.cells.assign(**dates)) if dates else text


def split_compound_cells(text: TextTable, settings: Settings, date: dt.date) -> TextTable:
    """Split spans of hours and coordinates into their two columns, and join arrival dates with times."""
    text = replace(text, cells=text.cells.copy(deep=False), headers=dict(text.headers))
    clocks = columns_of_kind(READ_TABLES[text.name], "clock")
    for start in clocks:
        end = _ENDS_OF_SPANS.get(start, start.removesuffix("from") + "until")
        if end in clocks:
            _split(text, start, start, end, split_hours)
            for column in text.cells.columns.intersection([start, end]):
                bare = partial(_bare_time, is_end=column == end)
                text.cells[column] = map_distinct(text.cells[column], bare, "str")
    _split(text, "lat", "lat", "lon", _split_point)
    _split(
        text,
        "opening_hours",
        "earliest",
        "latest",
        lambda cell: ("", "") if _WHOLE_DAY.fullmatch(cell) else split_hours(cell),
    )
    _split(text, "coordinates", "lat", "lon", _split_point)
    if "arrival_date" in text.cells:
        times = text.cells.get("arrives_at", [""] * len(text.rows))
        moments = [
            _moment(*pair, settings, date) for pair in zip(text.cells["arrival_date"], times, strict=True)
        ]
        text.cells["arrives_at"] = pd.array(moments, dtype="str")
        text.headers.setdefault("arrives_at", text.headers["arrival_date"])
    return text


def _split(
    text: TextTable, source: str, first: str, second: str, split: Callable[[str], tuple[str, str] | None]
) -> None:
    """Split one column into two. A cell that does not split stays whole, for the parser to flag."""
    cells = text.cells
    if source not in cells:
        return
    halves = {cell: pair for cell in cells[source].unique() if (pair := split(cell))}
    if source == first and not halves:
        return
    whole = cells[source]
    for column in first, second:
        if column not in cells:
            cells[column] = ""
            text.headers[column] = text.headers[source]
    is_free = (cells[second] == "") & ((cells[first] == "") | (source == first))
    is_split = is_free & whole.isin(list(halves))
    for half, column in enumerate((first, second)):
        parts = whole.map({cell: pair[half] for cell, pair in halves.items()})
        cells[column] = cells[column].mask(is_split, parts).astype("str")
    if source != first:
        cells[source] = whole.where(is_free & ~is_split, "")


def _bare_time(cell: str, *, is_end: bool) -> str:
    return limit_in(cell, is_end=is_end) or cell


def _split_point(cell: str) -> tuple[str, str] | None:
    if cell.startswith(("http://", "https://")):
        return next(((at[1], at[2]) for form in _IN_MAP_LINKS if (at := form.search(unquote(cell)))), None)
    found = _POINT.fullmatch(cell)
    return (found[1] or found[3], found[2] or found[4]) if found else None


def _moment(day: str, time: str, settings: Settings, delivery: dt.date) -> str:
    """Join an arrival's date and time. With a date but no time, the pallet is taken to be there."""
    order = settings.reading.date_order
    date, seconds = date_in(day, order, delivery), time_seconds(time)
    if date and seconds is not None:
        return f"{date} {format_clock(-(-seconds // 60))}"
    return time or (day if date and has_time(day, order) and date >= delivery - dt.timedelta(days=1) else "")

"""Rows of a file that do not count: hidden, struck through, cancelled, or for another date."""

import datetime as dt

import numpy as np

from schemas.i18n import Phrase
from schemas.settings import Settings
from tasks.faults import Fault
from tasks.ingest import Omitted, RowMark, TextTable, map_distinct, where
from tasks.validate.parsing.statuses import without_closed_rows
from tasks.validate.table import Table
from tasks.vocabulary import TYPED
from tasks.vocabulary.dates import date_in, swapped_by_excel

# A filter on any other table only helps a person to look something up.
_HIDING_EXCLUDES = ("orders", "arrivals", "trucks")
_STRIKING_RULE = "conditional format"  # not for planners


def without_excluded_rows(
    text: TextTable, settings: Settings, date: dt.date
) -> tuple[TextTable, list[Fault]]:
    """Return the rows that count, and the faults of dates that have day and month swapped.

    It runs before parsing, so that a fault in an excluded row stops nothing.
    """
    faults = _swapped_dates(text, settings, date)
    if text.name in _HIDING_EXCLUDES:
        text = text.without(text.marked(RowMark.HIDDEN), Omitted.HIDDEN)
    text = text.without(text.marked(RowMark.STRUCK), Omitted.STRUCK)
    text = without_closed_rows(text)
    for column in text.cells.columns.intersection(["delivery_date", "arrival_date"]) if not faults else ():
        dates = map_distinct(text.cells[column], lambda cell: _iso(cell, settings, date), "str")
        if column == "delivery_date":
            other = (dates != "") & (dates != date.isoformat())
        else:
            # Goods that came earlier are on the dock, and a plan runs on into the next morning.
            is_timed = text.cells.get("arrives_at", dates.str[:0]) != ""
            tomorrow = (date + dt.timedelta(days=1)).isoformat()
            other = (dates > tomorrow) | ((dates == tomorrow) & ~is_timed)
        text = text.without(other.to_numpy(), Omitted.OTHER_DATE)
    return text, faults


def flag_undecided_rows(table: Table, text: TextTable, settings: Settings, date: dt.date) -> None:
    """Flag the rows of which it is unclear whether they count, and note the unusual ones that were read."""
    table.flag(
        text.marked(RowMark.PARTLY_STRUCK),
        "",
        Phrase("Part of this row is struck through. Strike all of it, or type the right values."),
    )
    for column in text.cells.columns.intersection(["delivery_date", "arrival_date"]):
        table.flag(
            where(text.cells[column], lambda cell: cell.strip("-") and not _iso(cell, settings, date)),
            column,
            Phrase("This is not a date. Write it like 2027-03-25."),
        )
    if text.marked(RowMark.MAYBE_STRUCK).any() and _STRIKING_RULE not in text.confirmed_words:
        problem = Phrase(
            "{file}: a conditional format may strike rows through, and its rule could not be worked out. All "
            "rows were read. Delete any that do not count.",
            file=text.file,
        )
        table.doubt(text.file, [_STRIKING_RULE], problem)
    if count := int(text.marked(RowMark.HIDDEN).sum()):
        table.notes.append(
            Phrase("{file}: hidden rows were read too ({count}).", file=text.file, count=count)
        )


def _iso(cell: str, settings: Settings, date: dt.date) -> str:
    found = date_in(cell, settings.reading.date_order, date)
    return found.isoformat() if found else ""


def _swapped_dates(text: TextTable, settings: Settings, date: dt.date) -> list[Fault]:
    """Return a fault for each date with day and month swapped, which puts the whole file in doubt."""
    faults = []
    for column in text.cells.columns.intersection(
        ["best_before", "arrives_at", "delivery_date", "arrival_date"]
    ):
        cells = text.cells[column].unique().tolist()
        swapped = swapped_by_excel(cells, settings.reading.date_order)
        if column.endswith("_date") and date.day <= 12 and date.day != date.month:
            dates = {cell: _iso(cell, settings, date) for cell in cells}
            if date.isoformat() not in dates.values():
                mirror = date.replace(month=date.day, day=date.month).isoformat()
                swapped += [cell for cell, found in dates.items() if found == mirror]
        problem = Phrase(
            "Day and month seem to be swapped, as an Excel set to another region does. Check the column's "
            "dates against the source, and type them all like 2027-03-25."
        )
        faults += [
            Fault(
                text.file,
                problem,
                int(text.rows[at]),
                text.headers.get(column, column),
                text.cells[column].iat[at].removeprefix(TYPED),
            )
            for at in np.flatnonzero(text.cells[column].isin(swapped)).tolist()
        ]
    return faults

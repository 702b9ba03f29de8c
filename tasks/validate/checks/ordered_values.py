"""Checks that the values of one row are in order: times, bounds and percentages."""

from itertools import combinations

import pandas as pd

from schemas.clock import DAY_MINUTES, LAST_MINUTE, format_clock
from schemas.i18n import Phrase
from tasks.faults import some_of
from tasks.validate.table import Table

_EARLIEST_ARRIVAL = -7 * DAY_MINUTES


def check_window(table: Table, start: str, end: str) -> None:
    """Flag the rows whose `end` time is before their `start`."""
    times = table.valid_values(start, end)

    def problem(position: int) -> Phrase:
        opens, closes = times.iloc[position]
        if closes + DAY_MINUTES > LAST_MINUTE:
            remedy = Phrase("Correct one of the two.")
        else:
            remedy = Phrase(
                "If it means the next day, write {time}.", time=format_clock(closes + DAY_MINUTES)
            )
        return Phrase(
            "This is before {column} ({time}), so the window ends before it starts. {remedy}",
            column=start,
            time=format_clock(opens),
            remedy=remedy,
        )

    table.flag(times[end] < times[start], end, problem)


def check_ascending(table: Table, *columns: str) -> None:
    """Flag the rows whose values do not rise, or stay level, across these columns."""
    for lower, upper in combinations(columns, 2):
        pair = table.valid_values(lower, upper)
        blamed, other = (upper, lower) if lower == "quantity" else (lower, upper)
        table.flag(
            pair[lower] > pair[upper],
            blamed,
            Phrase(
                "This contradicts {other}. A row must keep {order}.", other=other, order=" ≤ ".join(columns)
            ),
        )


def check_percentages(contracts: Table) -> None:
    """Flag the contract percentages that look like fractions, or are out of order."""
    for column in "min_pct", "low_pct":
        contracts.flag(
            contracts.values[column].between(0, 1, inclusive="neither")
            & ~contracts.cells[column].str.endswith("%"),
            column,
            Phrase("This looks like a fraction. Write a percentage: 80, not 0.8."),
        )
    check_ascending(contracts, "min_pct", "low_pct")
    check_ascending(contracts, "high_pct", "max_pct")


def check_arrival_dates(arrivals: Table) -> None:
    """Flag the arrivals more than a week before the delivery date, or after the plan ends."""
    minutes = arrivals.values["arrives_at"]
    arrivals.flag(
        minutes < _EARLIEST_ARRIVAL,
        "arrives_at",
        Phrase(
            "This is more than a week before the delivery date. Check the day and month, or leave it blank "
            "if the pallet is already on the dock."
        ),
    )
    arrivals.flag(
        minutes > LAST_MINUTE,
        "arrives_at",
        Phrase(
            "This is after the plan ends. Check the day and month, or move the pallet to its own day's inbox."
        ),
    )


def ineffective_preferences(times: pd.DataFrame) -> list[Phrase]:
    """Note the preferred times that are valid, but can have no effect."""
    outside = (times["preferred_until"] < times["earliest"]) | (times["preferred"] > times["latest"])
    unopened = times["preferred"].isna() & times["preferred_until"].notna()
    notes = []
    if ids := some_of(times["customer_id"][(outside & ~unopened).fillna(False)].tolist()):
        notes.append(Phrase("The preferred time lies outside earliest to latest for {ids}.", ids=ids))
    if ids := some_of(times["customer_id"][unopened].tolist()):
        notes.append(Phrase("preferred_until has no effect without preferred, for {ids}.", ids=ids))
    return notes

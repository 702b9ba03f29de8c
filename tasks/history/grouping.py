"""SQL for totals by day, by month or over the whole range."""

from collections.abc import Mapping
from typing import TypeVar

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.history.answer import Answer, fetch
from tasks.store import Connection

Choice = TypeVar("Choice")
PERIODS = {"day": "plan_date,", "month": "strftime(plan_date, '%Y-%m') AS month,", "all": ""}


def grouped(db: Connection, sql: str, **parameters: object) -> Answer:
    """Group a query's rows by the columns that are no totals, and drop groups with no `days`."""
    return fetch(db, f"FROM ({sql} GROUP BY ALL) WHERE days > 0 ORDER BY ALL", **parameters)


def period(by: str) -> str:
    """Write the column to group by, with its comma."""
    return grouping_of(by, PERIODS)


def grouping_of(by: str, choices: Mapping[str, Choice]) -> Choice:
    """Look up what to total by, or refuse it."""
    if by not in choices:
        known = ", ".join(choices)
        raise InputRefused(
            Phrase("Cannot total by '{period}'. Choose one of: {known}.", period=by, known=known)
        )
    return choices[by]


def kg_sums(*columns: str) -> str:
    return ", ".join(f"round(sum({column}), 3) AS {column}" for column in columns)


def money_sums(*columns: str) -> str:
    return ", ".join(f"round(coalesce(sum({column}), 0), 2) AS {column}" for column in columns)


def percent(part: str, whole: str) -> str:
    return f"round(100 * {part} / nullif({whole}, 0), 1)"

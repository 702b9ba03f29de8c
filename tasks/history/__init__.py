"""Questions about past plans. Nothing here imports pandas until a DataFrame is asked for."""

from __future__ import annotations

import datetime as dt
import inspect
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.history import accounts, comparison, customers, free_sql, times, totals, tracing
from tasks.history.answer import Answer, as_date, ask
from tasks.history.formats import FORMATS, as_workbook, printable
from tasks.history.grouping import PERIODS
from tasks.history.ids import customers_and_groups
from tasks.history.one_plan import choose, chosen_by_hand, overview
from tasks.history.times import GROUPINGS
from tasks.history.totals import trends

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "FORMATS",
    "GROUPINGS",
    "PERIODS",
    "QUESTIONS",
    "Answer",
    "as_date",
    "as_workbook",
    "ask",
    "choose",
    "chosen_by_hand",
    "customers_and_groups",
    "overview",
    "printable",
    "query",
    "trends",
]

QUESTIONS: dict[str, Callable[..., Answer]] = {
    "costs": totals.costs,
    "customer": customers.customer,
    "product": totals.product,
    "suppliers": totals.suppliers,
    "trucks": totals.trucks,
    "recall": tracing.recall,
    "versions": comparison.versions,
    "diff": comparison.diff,
    "sql": free_sql.sql,
    "statement": accounts.statement,
    "cash": accounts.cash,
    "orders": customers.orders,
    "times": times.times,
}


def query(site: str | Path | Site, question: str, /, *arguments: object, **options: object) -> pd.DataFrame:
    """Answer `crossdock history QUESTION`, or `crossdock sql`, as a DataFrame.

    Arguments and options are those of the command, with `start` and `end` for `--from` and `--to`.
    Dates may be ISO text. What the command would note beside its answer is raised as a warning.

        query("my-site", "customer", "C012", by="month", start="2027-01-01")
        query("my-site", "sql", "SELECT * FROM plans")
    """
    import pandas as pd

    if question not in QUESTIONS:
        known = ", ".join(QUESTIONS)
        raise InputRefused(
            Phrase("There is no question '{question}'. Ask one of: {known}.", question=question, known=known)
        )
    try:
        inspect.signature(QUESTIONS[question]).bind(None, *arguments, **options)
    except TypeError as error:
        raise InputRefused(
            Phrase("The question '{question}' cannot be asked so: {error}.", question=question, error=error)
        ) from None
    answer = ask(
        site if isinstance(site, Site) else Site(Path(site)), QUESTIONS[question], *arguments, **options
    )
    for note in answer.notes:
        warnings.warn(str(note), stacklevel=2)
    table = pd.DataFrame(answer.rows, columns=answer.columns)
    for position, cell in enumerate(answer.rows[0] if answer.rows else ()):
        if type(cell) is dt.date:
            table.isetitem(position, pd.to_datetime(table.iloc[:, position]).array)
    return table

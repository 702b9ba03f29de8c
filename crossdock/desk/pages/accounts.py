"""For the accountant: the statement, and each driver's cash."""

import calendar
import datetime as dt
from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel

from crossdock.desk.asking import Typed, ask_history
from crossdock.desk.context import Context, PageContext
from crossdock.desk.downloads import attachment
from schemas.errors import InputRefused
from schemas.i18n import Joined, Phrase
from tasks.history import QUESTIONS, Answer, as_workbook, customers_and_groups
from tasks.store import Catalogue

router = APIRouter()

MOST_LINES = 2000
"""A longer statement shows each customer's total, which leads to that customer's lines."""


class StatementForm(BaseModel):
    """Whose statement, and for which days. A blank customer is everyone."""

    customer: Typed = ""
    start: Typed = ""
    end: Typed = ""


@router.get("/past/statement")
def statement(context: Context, asked: Annotated[StatementForm, Query()]) -> Response:
    answer, notes = _statement(context, asked := _with_dates(context, asked))
    return context.render(
        "desk/statement.html",
        asked=asked,
        known=ask_history(context, customers_and_groups)[0].rows,
        notes=notes,
        is_answered=bool(answer.columns),
        totals=answer.totals.records() if answer.totals else [],
        lines=answer.records() if len(answer.rows) <= MOST_LINES else [],
    )


@router.get("/past/statement.xlsx")
def statement_workbook(context: Context, asked: Annotated[StatementForm, Query()]) -> Response:
    answer, notes = _statement(context, asked := _with_dates(context, asked))
    if not answer.columns:
        raise InputRefused(Joined(" ", notes))
    name = "_".join(filter(None, ["statement", asked.customer, asked.start, asked.end]))
    return attachment(f"{name}.xlsx", as_workbook(answer, context.translate))


@router.get("/past/cash")
def cash(context: Context, date: Typed = "") -> Response:
    date = date or str(_latest_day(context))
    answer, notes = ask_history(context, QUESTIONS["cash"], date)
    return context.render("desk/cash.html", date=date, trucks=answer.records(), notes=notes)


def _statement(context: PageContext, asked: StatementForm) -> tuple[Answer, Sequence[Phrase]]:
    return ask_history(
        context, QUESTIONS["statement"], asked.customer or None, start=asked.start, end=asked.end
    )


def _with_dates(context: PageContext, asked: StatementForm) -> StatementForm:
    """Choose the latest month if no date is given."""
    if asked.start or asked.end:
        return asked
    day = _latest_day(context)
    last = day.replace(day=calendar.monthrange(day.year, day.month)[1])
    return asked.model_copy(update={"start": str(day.replace(day=1)), "end": str(last)})


def _latest_day(context: PageContext) -> dt.date:
    """Find the last planned day up to today, or else the first that is planned."""
    today, dates = context.now.date(), {key.date for key in Catalogue(context.site).keys}
    return max((date for date in dates if date <= today), default=min(dates, default=today))

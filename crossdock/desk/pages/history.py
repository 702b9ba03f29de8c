"""Questions about past plans: trends, a customer's record, and a recall."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Query, Response
from pydantic import AfterValidator, BaseModel, Field

from crossdock.desk.context import Context, PageContext
from crossdock.desk.downloads import attachment
from crossdock.desk.error_lines import error_lines
from crossdock.desk.published import version_of
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks import holding
from tasks.history import FORMATS, QUESTIONS, Answer, ask, trends
from tasks.names import tidy
from tasks.report import trend_values
from tasks.store import Catalogue
from tasks.wording import labels

router = APIRouter()

Typed = Annotated[str, Field(max_length=200), AfterValidator(tidy)]


class RecallForm(BaseModel):
    """The goods to trace or hold."""

    lot: Typed = ""
    pallet: Typed = ""
    reason: Typed = ""


@router.get("/past")
def show_trends(context: Context, start: Typed = "", end: Typed = "") -> Response:
    answer, notes = _answer(context, trends, start=start, end=end)
    values = trend_values(answer.records())
    return context.render("desk/trends.html", **values, start=start, end=end, notes=notes)


@router.get("/past/customer")
def customer(context: Context, customer_id: Typed = "") -> Response:
    catalogue, known = Catalogue(context.site), {}
    if catalogue.keys:
        known = labels(version_of(catalogue, max(catalogue.keys).date).day.customers, "customer_id")
    found: dict[str, object] = {"days": [], "overall": [], "notes": []}
    if customer_id:
        by_day, notes = _answer(context, QUESTIONS["customer"], customer_id)
        overall, _ = _answer(context, QUESTIONS["customer"], customer_id, by="all")
        found = {"days": by_day.records()[::-1], "overall": overall.records(), "notes": notes}
    return context.render("desk/customer.html", 200, customer_id=customer_id, known=known, **found)


@router.get("/past/recall")
def recall(context: Context, goods: Annotated[RecallForm, Query()]) -> Response:
    is_asked = bool(goods.lot or goods.pallet)
    answer, notes = _trace(context, goods) if is_asked else (Answer([], []), ())
    picks = answer.records()
    current = [pick for pick in picks if pick["is_current"]]
    calls = {(pick["plan_date"], pick["customer_id"]) for pick in current}
    return context.render(
        "desk/recall.html",
        goods=goods,
        is_asked=is_asked,
        is_known=bool(answer.columns),
        notes=notes,
        picks=current,
        replaced=[pick for pick in picks if (pick["plan_date"], pick["customer_id"]) not in calls],
        is_held=is_asked
        and holding.is_held(context.site, goods.lot, goods.pallet, _under_way_since(context)),
        to_plan_again=sorted({date for date, _ in calls if date >= context.now.date()}),
    )


@router.get("/past/recall.csv")
def recall_list(context: Context, goods: Annotated[RecallForm, Query()]) -> Response:
    answer, notes = _trace(context, goods)
    if not answer.columns:
        raise InputRefused(notes[0])
    return attachment("recall.csv", FORMATS["csv"](answer).encode("utf-8-sig"))


@router.post("/past/recall/hold")
def hold(context: Context, goods: Annotated[RecallForm, Form()]) -> Response:
    if not (goods.lot or goods.pallet):
        raise InputRefused(Phrase("Name a lot or a pallet first."))
    reason = goods.reason or context.translate(Phrase("Recall"))
    holding.hold(context.site, goods.lot, goods.pallet, reason, _under_way_since(context))
    return context.redirect(_address(goods))


@router.post("/past/recall/release")
def release(context: Context, goods: Annotated[RecallForm, Form()]) -> Response:
    holding.release(context.site, goods.lot, goods.pallet, _under_way_since(context))
    return context.redirect(_address(goods), Phrase("Released. The next plan may send these goods."))


def _trace(context: PageContext, goods: RecallForm) -> tuple[Answer, Sequence[Phrase]]:
    ids = {"lot": goods.lot or None, "pallet": goods.pallet or None}
    return _answer(context, QUESTIONS["recall"], all_versions=True, **ids)


def _answer(
    context: PageContext, question: Callable[..., Answer], *arguments: object, **options: object
) -> tuple[Answer, Sequence[Phrase]]:
    """Ask the history, and return the answer and its notes. A refusal gives no rows, and its reason."""
    if not (context.site.history_file.exists() or Catalogue(context.site).keys):
        return Answer([], []), [Phrase("No day has been planned yet.")]
    try:
        answer = ask(context.site, question, *arguments, **options)
    except InputRefused as refused:
        return Answer([], []), error_lines(refused)
    return answer, list(answer.notes)


def _under_way_since(context: PageContext) -> dt.date:
    """The first date whose trucks may still be out. Yesterday's plan may run on past midnight."""
    return context.now.date() - dt.timedelta(1)


def _address(goods: RecallForm) -> str:
    return f"/past/recall?{urlencode({'lot': goods.lot, 'pallet': goods.pallet})}"

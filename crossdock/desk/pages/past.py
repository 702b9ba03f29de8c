"""The past: trends, a customer's record, and a recall."""

import datetime as dt
from collections.abc import Callable, Sequence
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Query, Response
from pydantic import AfterValidator, BaseModel, Field

from crossdock.desk.downloads import attachment
from crossdock.desk.error_lines import Words, words_of
from crossdock.desk.published import version_of
from crossdock.desk.visit import PageVisit, Visiting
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
    lot: Typed = ""
    pallet: Typed = ""
    reason: Typed = ""


@router.get("/past")
def show_trends(visit: Visiting, start: Typed = "", end: Typed = "") -> Response:
    answer, notes = _answer(visit, trends, start=start, end=end)
    values = trend_values(answer.records())
    return visit.page("desk/trends.html", **values, start=start, end=end, notes=notes)


@router.get("/past/customer")
def customer(visit: Visiting, customer_id: Typed = "") -> Response:
    catalogue, known = Catalogue(visit.site), {}
    if catalogue.keys:
        known = labels(version_of(catalogue, max(catalogue.keys).date).day.customers, "customer_id")
    found: dict[str, object] = {"days": [], "overall": [], "notes": []}
    if customer_id:
        by_day, notes = _answer(visit, QUESTIONS["customer"], customer_id)
        overall, _ = _answer(visit, QUESTIONS["customer"], customer_id, by="all")
        found = {"days": by_day.records()[::-1], "overall": overall.records(), "notes": notes}
    return visit.page("desk/customer.html", 200, customer_id=customer_id, known=known, **found)


@router.get("/past/recall")
def recall(visit: Visiting, goods: Annotated[RecallForm, Query()]) -> Response:
    is_asked = bool(goods.lot or goods.pallet)
    answer, notes = _trace(visit, goods) if is_asked else (Answer([], []), ())
    picks = answer.records()
    current = [pick for pick in picks if pick["is_current"]]
    calls = {(pick["plan_date"], pick["customer_id"]) for pick in current}
    return visit.page(
        "desk/recall.html",
        goods=goods,
        is_asked=is_asked,
        is_known=bool(answer.columns),
        notes=notes,
        picks=current,
        replaced=[pick for pick in picks if (pick["plan_date"], pick["customer_id"]) not in calls],
        is_held=is_asked and holding.is_held(visit.site, goods.lot, goods.pallet, _under_way_since(visit)),
        to_plan_again=sorted({date for date, _ in calls if date >= visit.now.date()}),
    )


@router.get("/past/recall.csv")
def recall_list(visit: Visiting, goods: Annotated[RecallForm, Query()]) -> Response:
    answer, notes = _trace(visit, goods)
    if not answer.columns:
        raise InputRefused(notes[0])
    return attachment("recall.csv", FORMATS["csv"](answer).encode("utf-8-sig"))


@router.post("/past/recall/hold")
def hold(visit: Visiting, goods: Annotated[RecallForm, Form()]) -> Response:
    if not (goods.lot or goods.pallet):
        raise InputRefused(Phrase("Name a lot or a pallet first."))
    reason = goods.reason or visit.say(Phrase("Recall"))
    holding.hold(visit.site, goods.lot, goods.pallet, reason, _under_way_since(visit))
    return visit.go(_address(goods))


@router.post("/past/recall/release")
def release(visit: Visiting, goods: Annotated[RecallForm, Form()]) -> Response:
    holding.release(visit.site, goods.lot, goods.pallet, _under_way_since(visit))
    return visit.go(_address(goods), Phrase("Released. The next plan may send these goods."))


def _trace(visit: PageVisit, goods: RecallForm) -> tuple[Answer, Sequence[Words]]:
    ids = {"lot": goods.lot or None, "pallet": goods.pallet or None}
    return _answer(visit, QUESTIONS["recall"], all_versions=True, **ids)


def _answer(
    visit: PageVisit, question: Callable[..., Answer], *arguments: object, **options: object
) -> tuple[Answer, Sequence[Words]]:
    """With its notes. A question that is refused has an empty answer, and the reason for a note."""
    if not (visit.site.history_file.exists() or Catalogue(visit.site).keys):
        return Answer([], []), [Phrase("No day has been planned yet.")]
    try:
        answer = ask(visit.site, question, *arguments, **options)
    except InputRefused as refused:
        return Answer([], []), words_of(refused)
    return answer, list(answer.notes)


def _under_way_since(visit: PageVisit) -> dt.date:
    """Yesterday's plan may run on past midnight."""
    return visit.now.date() - dt.timedelta(1)


def _address(goods: RecallForm) -> str:
    return f"/past/recall?{urlencode({'lot': goods.lot, 'pallet': goods.pallet})}"

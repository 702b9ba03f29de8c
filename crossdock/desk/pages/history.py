"""Questions about past plans: trends, and a recall."""

from collections.abc import Sequence
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Query, Response
from pydantic import BaseModel

from crossdock.desk.asking import Typed, ask_history
from crossdock.desk.context import Context, PageContext
from crossdock.desk.downloads import attachment
from flows.day.state import Condition, day_state
from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks import holding
from tasks.history import FORMATS, QUESTIONS, Answer, trends
from tasks.report import trend_values

router = APIRouter()


class RecallForm(BaseModel):
    """The goods to trace or hold."""

    lot: Typed = ""
    pallet: Typed = ""
    reason: Typed = ""


@router.get("/past")
def show_trends(context: Context, start: Typed = "", end: Typed = "") -> Response:
    answer, notes = ask_history(context, trends, start=start, end=end)
    values = trend_values(answer.records())
    return context.render("desk/trends.html", **values, start=start, end=end, notes=notes)


@router.get("/past/recall")
def recall(context: Context, goods: Annotated[RecallForm, Query()]) -> Response:
    is_asked = bool(goods.lot or goods.pallet)
    answer, notes = _trace(context, goods) if is_asked else (Answer([], []), ())
    current, replaced = _current_and_replaced(answer)
    # Yesterday's plan may run on past midnight.
    dates = {pick["plan_date"] for pick in current if (context.now.date() - pick["plan_date"]).days <= 1}
    is_held = is_asked and holding.is_held(context.site, goods.lot, goods.pallet)
    states = [day_state(context.site, date) for date in sorted(dates) if is_held]
    return context.render(
        "desk/recall.html",
        goods=goods,
        is_asked=is_asked,
        is_known=bool(answer.columns),
        notes=notes,
        picks=current,
        replaced=replaced,
        is_held=is_held,
        can_release=is_asked and bool(holding.recall_files(context.site, goods.lot, goods.pallet)),
        to_plan_again=[state.date for state in states if state.condition == Condition.LOADS_HELD_GOODS],
    )


@router.get("/past/recall.csv")
def recall_list(context: Context, goods: Annotated[RecallForm, Query()]) -> Response:
    """Send the page's rows. `kg` adds up to its total, so what only replaced versions sent is apart."""
    answer, notes = _trace(context, goods)
    if not answer.columns:
        raise InputRefused(notes[0])
    current, replaced = _current_and_replaced(answer)
    rows = [(*pick.values(), None) for pick in current]
    rows += [(*(pick | {"kg": 0}).values(), pick["kg"]) for pick in replaced]
    listed = Answer([*answer.columns, "replaced_kg"], rows)
    return attachment("recall.csv", FORMATS["csv"](listed).encode("utf-8-sig"))


@router.post("/past/recall/hold")
def hold(context: Context, goods: Annotated[RecallForm, Form()]) -> Response:
    if not (goods.lot or goods.pallet):
        raise InputRefused(Phrase("Name a lot or a pallet first."))
    reason = goods.reason or context.translate(Phrase("Recall"))
    holding.hold(context.site, goods.lot, goods.pallet, reason)
    return context.redirect(_address(goods))


@router.post("/past/recall/release")
def release(context: Context, goods: Annotated[RecallForm, Form()]) -> Response:
    holding.release(context.site, goods.lot, goods.pallet)
    if holding.is_held(context.site, goods.lot, goods.pallet):
        return context.redirect(_address(goods))
    return context.redirect(_address(goods), Phrase("Released. The next plan may send these goods."))


def _trace(context: PageContext, goods: RecallForm) -> tuple[Answer, Sequence[Phrase]]:
    ids = {"lot": goods.lot or None, "pallet": goods.pallet or None}
    return ask_history(context, QUESTIONS["recall"], all_versions=True, **ids)


def _current_and_replaced(answer: Answer) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Split off the calls that only replaced versions made, each as the last of those versions had it."""
    picks = answer.records()
    latest: dict[tuple[object, object], int] = {}
    for pick in picks:
        call = pick["plan_date"], pick["customer_id"]
        latest[call] = max(latest.get(call, 0), pick["version"])
    last = [pick for pick in picks if pick["version"] == latest[pick["plan_date"], pick["customer_id"]]]
    return [pick for pick in last if pick["is_current"]], [pick for pick in last if not pick["is_current"]]


def _address(goods: RecallForm) -> str:
    return f"/past/recall?{urlencode({'lot': goods.lot, 'pallet': goods.pallet})}"

"""How customers were served: one customer's record, and planned against actual times."""

from collections import defaultdict

from fastapi import APIRouter, Response

from crossdock.desk.asking import Typed, ask_history
from crossdock.desk.context import Context
from tasks.history import QUESTIONS, customers_and_groups
from tasks.names import id_key, plain_words

router = APIRouter()


@router.get("/past/customer")
def customer(context: Context, customer_id: Typed = "", start: Typed = "", end: Typed = "") -> Response:
    known = dict(ask_history(context, customers_and_groups)[0].rows)
    found = _matching(known, customer_id) if customer_id else []
    customer_id = found[0] if len(found) == 1 else customer_id
    record: dict[str, object] = {"days": [], "overall": [], "notes": [], "lines": {}}
    if customer_id and len(found) <= 1:
        by_day, notes = ask_history(context, QUESTIONS["customer"], customer_id, start=start, end=end)
        overall, _ = ask_history(context, QUESTIONS["customer"], customer_id, by="all", start=start, end=end)
        lines = defaultdict(list)
        for line in ask_history(context, QUESTIONS["orders"], customer_id, start=start, end=end)[0].records():
            lines[line["plan_date"]].append(line)
        record = {
            "days": by_day.records()[::-1],
            "overall": overall.records(),
            "notes": notes,
            "lines": lines,
        }
    return context.render(
        "desk/customer.html",
        200,
        customer_id=customer_id,
        start=start,
        end=end,
        known=known,
        found=found,
        **record,
    )


@router.get("/past/times")
def times(context: Context, start: Typed = "", end: Typed = "") -> Response:
    overall, notes = ask_history(context, QUESTIONS["times"], by="all", start=start, end=end)
    hours, customers = (
        ask_history(context, QUESTIONS["times"], by=by, start=start, end=end)[0].records()
        for by in ("hour", "customer")
    )
    return context.render(
        "desk/times.html",
        start=start,
        end=end,
        notes=notes,
        advice=overall.advice,
        overall=overall.records(),
        hours=hours,
        customers=sorted(customers, key=lambda row: -row["mean_delay_minutes"]),
    )


def _matching(known: dict[str, str | None], typed: str) -> list[str]:
    """Find the id that was typed, or else those whose name has all the typed words."""
    words = set(plain_words(typed).split())
    return [found for found in known if id_key(found) == id_key(typed)][:1] or [
        found for found, name in known.items() if words and words <= set(plain_words(name or found).split())
    ]

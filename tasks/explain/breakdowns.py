"""Broken-down trucks: the stops that they will not make, and the note in the next day's plan."""

from collections.abc import Iterator

import pandas as pd

from schemas.clock import format_clock
from schemas.day import Day
from schemas.i18n import Advice, Joined, Phrase, decode_phrase
from schemas.other_days import WAS_OUT
from schemas.plan import Plan
from tasks.wording import ExceptionRow, exception, label


def remarks_on(day: Day, plan: Plan) -> pd.DataFrame:
    """Return the day's remarks, without the notes on trucks that were out and that the plan does not use."""
    used, remarks = set(plan.routes["truck_id"]), day.remarks
    notes = remarks["message_phrase"][remarks["cause"] == WAS_OUT]
    unused = [note for note in notes if decode_phrase(note).values["truck"] not in used]
    return remarks[~remarks["message_phrase"].isin(unused)]


def stranded_stops(plan: Plan) -> pd.DataFrame:
    """The stops due after their truck broke down, and `out_from`, when it did."""
    out_from = plan.stops["truck_id"].map(plan.commitments.without_trucks if plan.commitments else {})
    return plan.stops.assign(out_from=out_from)[
        plan.stops["delivers_at"].astype(float) >= out_from.astype(float)
    ]


def stranded_rows(plan: Plan, language: str) -> Iterator[ExceptionRow]:
    """Make an exception for each stop that a broken-down truck will not make."""
    for stop in stranded_stops(plan).to_dict("records"):
        stranded = Phrase(
            "Truck {truck} is out of service since {since}, with {kg} kg on board for {customer}, due at "
            "{due}. The plan cannot move goods that have left the dock. Send help to the truck, check "
            "the goods' temperature, and tell the customer.",
            truck=stop["truck_id"],
            since=format_clock(int(stop["out_from"])),
            kg=stop["load_kg"],
            customer=label(stop["customer_id"], stop["customer_name"]),
            due=format_clock(stop["delivers_at"]),
        )
        advice = Advice(
            terminal=Phrase("If it never left, re-plan with --not-left {truck}.", truck=stop["truck_id"]),
            desk=Phrase(
                'If it never left, go to Incident again, and tick "Still at the dock" for {truck}.',
                truck=stop["truck_id"],
            ),
        )
        message = Joined(" ", [stranded, advice])
        yield exception(
            "stranded", "breakdown", message, language, customer_id=stop["customer_id"], kg=stop["load_kg"]
        )

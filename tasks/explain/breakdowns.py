"""The stops that a broken-down truck will not make."""

from collections.abc import Iterator

from schemas.clock import format_clock
from schemas.plan import Plan
from tasks.language import Phrase
from tasks.wording import ExceptionRow, exception, label


def stranded_rows(plan: Plan, language: str) -> Iterator[ExceptionRow]:
    out_from = plan.commitments.without_trucks if plan.commitments else {}
    too_late = plan.stops["delivers_at"].astype(float) >= plan.stops["truck_id"].map(out_from).astype(float)
    for stop in plan.stops[too_late].to_dict("records"):
        message = Phrase(
            "Truck {truck} is out of service since {since}, with {kg} kg on board for {customer}, due at "
            "{due}. The plan cannot move goods that have left the dock. Send help to the truck, check "
            "the goods' temperature, and tell the customer.",
            truck=stop["truck_id"],
            since=format_clock(out_from[stop["truck_id"]]),
            kg=stop["load_kg"],
            customer=label(stop["customer_id"], stop["customer_name"]),
            due=format_clock(stop["delivers_at"]),
        )
        yield exception(
            "stranded", "breakdown", message, language, customer_id=stop["customer_id"], kg=stop["load_kg"]
        )

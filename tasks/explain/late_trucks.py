"""The rules that a truck breaks by running late. The plan cannot mend them, so a person must."""

from collections.abc import Iterator
from typing import Any

from schemas.clock import format_clock
from schemas.day import Day
from schemas.i18n import Joined, Phrase
from schemas.lists import in_force, truck_tags, words
from schemas.plan import Plan
from tasks.wording import ExceptionRow, exception, label

Row = dict[Any, Any]


def late_rows(day: Day, plan: Plan) -> Iterator[ExceptionRow]:
    """Make an exception for each window, closure, shift and break that a late truck misses."""
    fixed, language = plan.commitments, day.settings.dock.language
    if not (fixed and fixed.delays):
        return
    customers = {customer["customer_id"]: customer for customer in day.customers.to_dict("records")}
    for truck in day.trucks.to_dict("records"):
        name = truck["truck_id"]
        if not (late_trips := {delay.trip for delay in fixed.delays if delay.truck_id == name}):
            continue
        stops = plan.stops[(plan.stops["truck_id"] == name) & plan.stops["trip"].isin(late_trips)]
        if name in fixed.without_trucks:  # The later ones are stranded.
            stops = stops[stops["delivers_at"] < fixed.without_trucks[name]]
        for stop in stops.to_dict("records"):
            for cause, message in _missed_at(day, truck, customers[stop["customer_id"]], stop):
                yield exception(
                    "late", cause, message, language, customer_id=stop["customer_id"], kg=stop["load_kg"]
                )
        if name not in fixed.without_trucks:
            routes = plan.routes[plan.routes["truck_id"] == name].sort_values("trip").to_dict("records")
            for cause, message in _missed_by_the_driver(truck, routes):
                yield exception("late", cause, message, language)


def _missed_at(day: Day, truck: Row, customer: Row, stop: Row) -> Iterator[tuple[str, Phrase]]:
    starts, tags = stop["delivers_at"], truck_tags(truck["truck_id"], truck["tags"])
    ends = starts + (stop["service_minutes"] or 0)
    fact = Phrase(
        "Truck {truck} is late, and now serves {customer} at {time}.",
        truck=truck["truck_id"],
        customer=label(stop["customer_id"], stop["customer_name"]),
        time=format_clock(starts),
    )
    if starts > customer["latest"]:
        missed = Phrase(
            "It takes goods only until {latest}. Ask it to wait, or tell the driver to bring the goods back.",
            latest=format_clock(customer["latest"]),
        )
        yield "window", Joined(" ", [fact, missed])
    for closure in in_force(day.closures, day.date).to_dict("records"):
        barred = words(closure["trucks"])
        applies = closure["place"] in (customer["customer_id"], customer["zone"]) and (
            not barred or barred & tags
        )
        if applies and ends > closure["from"] and starts < closure["until"]:
            missed = Phrase(
                "{place} is closed from {start} to {end}. Agree with the customer and the driver what to do.",
                place=closure["place"],
                start=format_clock(closure["from"]),
                end=format_clock(closure["until"]),
            )
            yield "closed", Joined(" ", [fact, missed])


def _missed_by_the_driver(truck: Row, routes: list[Row]) -> Iterator[tuple[str, Phrase]]:
    begins, ends, limit = routes[0]["departs_at"], routes[-1]["ends_at"], truck["available_until"]
    if truck["max_minutes"] is not None:
        limit = min(limit, begins + truck["max_minutes"])
    if ends > limit:
        message = Phrase(
            "Truck {truck} is late, and now works until {time}. Its work should end by {limit}. Agree this "
            "with the driver, or send someone to take over.",
            truck=truck["truck_id"],
            time=format_clock(ends),
            limit=format_clock(limit),
        )
        yield "shift", message
    if not (truck["break_minutes"] and begins < truck["break_from"] and ends > truck["break_until"]):
        return
    if not any(
        route["break_at"] is not None and route["break_at"] <= truck["break_until"] for route in routes
    ):
        message = Phrase(
            "Truck {truck} is late, and its driver now has no break that starts by {time}. Agree one with "
            "the driver.",
            truck=truck["truck_id"],
            time=format_clock(truck["break_until"]),
        )
        yield "break", message

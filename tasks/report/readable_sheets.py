"""The workbook's sheets for people: names beside ids, and headings in the site's language."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from schemas.i18n import Phrase
from schemas.plan import Version
from tasks.report.attention import KINDS
from tasks.report.distances import trip_distances
from tasks.report.drops import order_numbers
from tasks.report.fleet import is_stranded, trucks_on_the_road
from tasks.report.messages import CustomerMessage
from tasks.report.records import rows

Columns = list[tuple[Phrase, str, Any]]
"""Each has its heading, its kind as in `schemas.columns`, and its values."""


def readable_sheets(version: Version, messages: list[CustomerMessage]) -> Iterator[tuple[Phrase, Columns]]:
    """Yield each sheet's name and columns. No name may be that of a table, in any case of letters."""
    yield Phrase("Trips"), _trips(version)
    yield Phrase("Timetable"), _timetable(version)
    yield Phrase("Orders"), _orders(version)
    yield Phrase("Loading list"), _loading(version)
    yield Phrase("Surplus and shortage"), _goods(version)
    yield Phrase("Needs a person"), _attention(version)
    yield Phrase("Messages"), _messages(messages)


def _trips(version: Version) -> Columns:
    routes, trucks = version.plan.routes, version.day.trucks
    distances = trip_distances(version.day, trucks_on_the_road(version))
    found = [distances[trip] for trip in zip(routes["truck_id"], routes["trip"], strict=True)]
    return [
        *_trip(routes),
        (Phrase("Driver"), "text", _look_up(routes["truck_id"], trucks, "driver")),
        (Phrase("Phone"), "text", _look_up(routes["truck_id"], trucks, "phone")),
        (Phrase("Leaves"), "clock", routes["departs_at"]),
        (Phrase("Finished at"), "clock", routes["ends_at"]),
        (Phrase("Stops"), "count", routes["stops"]),
        (Phrase("Distance, km"), "number", [distance and round(distance.km, 1) for distance in found]),
        (Phrase("Load, kg"), "kg", routes["load_kg"]),
        (Phrase("Capacity, kg"), "kg", routes["capacity_kg"]),
        (Phrase("Money spent"), "money", routes[["fixed_cost", "travel_cost", "hours_cost"]].sum(axis=1)),
    ]


def _timetable(version: Version) -> Columns:
    stops, customers = version.plan.stops, version.day.customers
    stranded = [Phrase("Stranded") if is_stranded(version.plan, visit) else "" for visit in rows(stops)]
    return [
        *_trip(stops),
        (Phrase("Stop no."), "count", stops["stop"]),
        (Phrase("Time"), "clock", stops["delivers_at"]),
        *_customer(version, stops),
        (Phrase("Load, kg"), "kg", stops["load_kg"]),
        (Phrase("Address"), "text", _look_up(stops["customer_id"], customers, "address")),
        (Phrase("Phone"), "text", _look_up(stops["customer_id"], customers, "phone")),
        (Phrase("Instructions"), "text", _look_up(stops["customer_id"], customers, "instructions")),
        (Phrase("Notes"), "text", stranded),
    ]


def _orders(version: Version) -> Columns:
    lines, numbers = version.plan.dispatch, order_numbers(version.day.orders)
    keys = lines[["customer_id", "product_id"]].to_numpy().tolist()
    return [
        *_customer(version, lines),
        (Phrase("Order no."), "text", [", ".join(numbers[who].get(what, ())) for who, what in keys]),
        *_product(version, lines),
        (Phrase("Ordered, kg"), "kg", lines["ordered_kg"]),
        (Phrase("To deliver, kg"), "kg", lines["delivered_kg"]),
        (Phrase("Difference, kg"), "kg", (lines["delivered_kg"] - lines["ordered_kg"]).round(3)),
        (Phrase("Packs"), "count", lines["packs"]),
        (Phrase("Reason"), "text", lines["reason"]),
    ]


def _loading(version: Version) -> Columns:
    picks = version.plan.loads
    return [
        *_trip(picks),
        *_customer(version, picks),
        *_product(version, picks),
        (Phrase("Pallet"), "text", picks["pallet_id"]),
        (Phrase("Supplier"), "text", picks["supplier"]),
        (Phrase("Lot"), "text", picks["lot"]),
        (Phrase("Best before"), "date", picks["best_before"]),
        (Phrase("Packs"), "count", picks["packs"]),
        (Phrase("Load, kg"), "kg", picks["kg"]),
    ]


def _goods(version: Version) -> Columns:
    balance = version.plan.balance
    headings = {
        "received_kg": Phrase("Received"),
        "held_kg": Phrase("Held"),
        "ordered_kg": Phrase("Ordered"),
        "surplus_kg": Phrase("Surplus"),
        "shortage_kg": Phrase("Shortage"),
        "delivered_kg": Phrase("To deliver"),
        "leftover_kg": Phrase("Left over"),
    }
    weights = [(Phrase("{what}, kg", what=what), "kg", balance[name]) for name, what in headings.items()]
    return [*_product(version, balance), *weights]


def _attention(version: Version) -> Columns:
    exceptions = version.plan.exceptions
    return [
        (Phrase("Kind"), "text", [KINDS[kind] for kind in exceptions["kind"]]),
        (Phrase("kg"), "kg", exceptions["kg"]),
        (Phrase("Details"), "text", exceptions["message"]),
    ]


def _messages(messages: list[CustomerMessage]) -> Columns:
    return [
        (Phrase("Customer"), "text", [message.name for message in messages]),
        (Phrase("Phone"), "text", [message.phone for message in messages]),
        (Phrase("Kind"), "text", [message.news for message in messages]),
        (Phrase("Notes"), "text", [message.standing for message in messages]),
        (Phrase("Message"), "text", [message.text for message in messages]),
    ]


def _trip(table: pd.DataFrame) -> Columns:
    return [(Phrase("Truck"), "text", table["truck_id"]), (Phrase("Trip"), "count", table["trip"])]


def _customer(version: Version, table: pd.DataFrame) -> Columns:
    ids = table["customer_id"]
    names = _look_up(ids, version.day.customers, "name")
    return [(Phrase("Customer code"), "text", ids), (Phrase("Customer"), "text", names)]


def _product(version: Version, table: pd.DataFrame) -> Columns:
    ids = table["product_id"]
    names = _look_up(ids, version.day.products, "name")
    return [(Phrase("Product code"), "text", ids), (Phrase("Product"), "text", names)]


def _look_up(ids: "pd.Series[str]", master: pd.DataFrame, column: str) -> "pd.Series[str]":
    return ids.map(master.set_index(str(ids.name))[column])

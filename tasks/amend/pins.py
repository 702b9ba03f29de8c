"""The pins that the planner set or lifted at the desk, on top of those in the day's files.

They are worked on as plain rows, since a day can have hundreds of small changes.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from schemas.amendments import PinChange
from schemas.i18n import Phrase, decode_phrase
from tasks.amend.tables import AmendedTables, PinRow
from tasks.faults import some_of

_NO_STOP: PinRow = {"truck_id": "", "trip": None, "stop": math.nan}
_NO_QUANTITY: PinRow = {"product_id": "", "quantity": math.nan, "unit": "kg"}


def change_pins(tables: AmendedTables, change: PinChange) -> None:
    """Replace the pins of the customers and lines that the change names, and number the stops in place."""
    numbers = {_call(pin): pin["stop"] for pin in tables.pins if not math.isnan(pin["stop"])}
    for truck_id, calls in change.order.items():
        numbers |= {(truck_id, *call): number for number, call in enumerate(calls, 1)}
    lines = {pin[:2] for pin in change.quantities}

    pins = _cleared(tables.pins, lambda pin: pin["customer_id"] in change.stops, _NO_STOP)
    pins = _cleared(pins, lambda pin: _line(pin) in lines, _NO_QUANTITY)
    pins = [pin if math.isnan(pin["stop"]) else pin | {"stop": numbers[_call(pin)]} for pin in pins]
    for customer_id, stops in change.stops.items():
        for truck_id, trip, in_place in stops:
            stop = numbers.get((truck_id, customer_id, trip), math.nan) if in_place else math.nan
            pins.append(
                {"customer_id": customer_id, "truck_id": truck_id, "trip": trip, "stop": stop} | _NO_QUANTITY
            )
    tables.pins = pins + [pin._asdict() | _NO_STOP for pin in change.quantities if pin.quantity is not None]
    if change.is_lapse:
        tables.notes.append(decode_phrase(change.words))


def drop_pins_without_subject(tables: AmendedTables) -> None:
    """Let the pins of an order or a truck that the day does not have lapse, with a note."""
    if not (pins := tables.pins):
        return
    orders, trucks = tables["orders"], {"", *tables["trucks"]["truck_id"]}
    ordered = set(zip(orders["customer_id"].tolist(), orders["product_id"].tolist(), strict=True))
    if idle := {pin["customer_id"] for pin in pins} - {customer_id for customer_id, _ in ordered}:
        tables.notes.append(Phrase("The pins of {ids} do nothing, as they have no order.", ids=some_of(idle)))

    gone = {_line(pin) for pin in pins if pin["product_id"]} - ordered
    tables.notes += [
        Phrase(
            "The pinned quantity of {product} for {customer} does nothing, as it is not on order.",
            product=product_id,
            customer=customer_id,
        )
        for customer_id, product_id in sorted(gone)
        if customer_id not in idle
    ]
    freed = defaultdict(set)
    for pin in pins:
        if pin["truck_id"] not in trucks:
            freed[pin["truck_id"]].add(pin["customer_id"])
    tables.notes += [lapse_of_truck(truck_id, freed[truck_id]) for truck_id in sorted(freed)]
    pins = _cleared(pins, lambda pin: _line(pin) in gone, _NO_QUANTITY)
    tables.pins = _cleared(pins, lambda pin: pin["truck_id"] in freed, _NO_STOP)


def lapse_of_truck(truck_id: str, customer_ids: set[str]) -> Phrase:
    """Say that the pins to a truck have lapsed because it is out."""
    return Phrase(
        "{truck} is out of service, so the pins of {ids} to it have lapsed.",
        truck=truck_id,
        ids=some_of(customer_ids),
    )


def _call(pin: PinRow) -> tuple[Any, ...]:
    return pin["truck_id"], pin["customer_id"], pin["trip"]


def _line(pin: PinRow) -> tuple[str, str]:
    return pin["customer_id"], pin["product_id"]


def _cleared(pins: list[PinRow], is_chosen: Callable[[PinRow], bool], blanks: PinRow) -> list[PinRow]:
    """Blank those cells of the chosen rows, and drop any row that then pins nothing."""
    cleared = (pin | blanks if is_chosen(pin) else pin for pin in pins)
    return [pin for pin in cleared if pin["truck_id"] or pin["product_id"]]

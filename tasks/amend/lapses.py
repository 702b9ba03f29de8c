"""Pins that can no longer hold are lifted by an amendment of their own, so that the day can be planned."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import pandas as pd

from schemas.amendments import PinChange, QuantityPin, StopPin
from schemas.day import Day
from schemas.i18n import Phrase, encode_phrase
from tasks.amend.pins import lapse_of_truck
from tasks.amend.step import amend, in_force
from tasks.explain import ImpossiblePin, PinsRefused

R = TypeVar("R")


def lift_pins_to(day: Day, truck_ids: Iterable[str]) -> Day:
    """Free the customers who are pinned to trucks that are out of service. Pinned quantities stay."""
    for truck_id in truck_ids:
        pins = day.pins
        if freed := set(pins["customer_id"][pins["truck_id"] == truck_id]):
            others = pins[~pins["truck_id"].isin(["", truck_id])]
            stops = {customer_id: _stop_pins(others, customer_id) for customer_id in sorted(freed)}
            words = encode_phrase(lapse_of_truck(truck_id, freed))
            day = amend(day, [PinChange(words=words, stops=stops, is_lapse=True)])
    return day


def lifting_impossible_pins(
    day: Day, attempt: Callable[[Day], R], *, in_files_too: bool = False
) -> tuple[Day, R]:
    """Call `attempt`, and again without any pins from the desk that it finds impossible.

    A pin in a file is refused with its row, where it can be mended. One from the desk has no such place.
    `in_files_too` is for a simulation, whose changes to the site the pins never reckoned with.
    Returns the day as the last attempt had it.
    """
    while True:
        try:
            return day, attempt(day)
        except PinsRefused as refused:
            changes = [entry for entry in in_force(day.amendments) if isinstance(entry, PinChange)]
            from_desk = {(customer_id, "") for change in changes for customer_id in change.stops}
            from_desk |= {pin[:2] for change in changes for pin in change.quantities}
            lapses = [_lapse(pin) for pin in refused.pins if in_files_too or pin[:2] in from_desk]
            if not lapses:
                raise
            day = amend(day, lapses)


def _lapse(pin: ImpossiblePin) -> PinChange:
    words = encode_phrase(
        Phrase(
            "The pin of {customer} can no longer hold, and has lapsed. {why}",
            customer=pin.customer_id,
            why=pin.why,
        )
    )
    if pin.product_id:
        return PinChange(
            words=words, quantities=(QuantityPin(pin.customer_id, pin.product_id),), is_lapse=True
        )
    return PinChange(words=words, stops={pin.customer_id: ()}, is_lapse=True)


def _stop_pins(pins: pd.DataFrame, customer_id: str) -> tuple[StopPin, ...]:
    rows = pins[pins["customer_id"] == customer_id].to_dict("records")
    return tuple(StopPin(row["truck_id"], row["trip"], bool(pd.notna(row["stop"]))) for row in rows)

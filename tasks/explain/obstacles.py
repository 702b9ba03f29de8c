"""The obstacles that can keep goods from a customer, each worded in brief and in full."""

from typing import NamedTuple

from schemas.clock import format_clock
from schemas.i18n import Advice, Phrase
from tasks.wording import kg


class Obstacle(NamedTuple):
    """What keeps goods from a customer. `cause` is its code in exceptions.csv."""

    cause: str
    brief: Phrase
    """For the `reason` column of dispatch.csv."""
    detail: Phrase
    """Why, and what would help."""


def no_truck() -> Obstacle:
    return Obstacle(
        "capacity",
        Phrase("no truck is available"),
        Phrase("No truck is available for a trip. Add a truck, or allow one another trip (max_trips)."),
    )


def no_road() -> Obstacle:
    return Obstacle(
        "no_road",
        Phrase("no road to this customer"),
        Phrase(
            "No drivable route serves this customer. Add its legs to the travel table, or give it and the "
            "dock lat and lon so that they can be estimated."
        ),
    )


def closed_on_arrival(arrives: int, latest: int) -> Obstacle:
    return Obstacle(
        "window",
        Phrase("no truck can arrive by {latest}", latest=format_clock(latest)),
        Phrase(
            "The earliest a truck can be there is {arrives}, and the customer accepts goods until {latest}. "
            "Agree a later time, or have a truck ready sooner.",
            arrives=format_clock(arrives),
            latest=format_clock(latest),
        ),
    )


def outside_shifts(earliest: int, latest: int) -> Obstacle:
    return Obstacle(
        "window",
        Phrase("its hours fit no truck's shift"),
        Phrase(
            "No truck can deliver between {earliest} and {latest} and finish within its working hours. "
            "Agree another time, or extend a truck's available_until or max_minutes.",
            earliest=format_clock(earliest),
            latest=format_clock(latest),
        ),
    )


def trucks_busy(earliest: int, latest: int) -> Obstacle:
    return Obstacle(
        "window",
        Phrase("no truck has time for this stop"),
        Phrase(
            "The trucks with room cannot fit in a stop between {earliest} and {latest}. "
            "Agree wider hours, or add a truck.",
            earliest=format_clock(earliest),
            latest=format_clock(latest),
        ),
    )


def fleet_full() -> Obstacle:
    return Obstacle(
        "capacity",
        Phrase("no truck has room"),
        Phrase("No truck that could go there has room. Add a truck, or allow one another trip (max_trips)."),
    )


def truck_full(truck: str, load: int, capacity: int) -> Obstacle:
    return Obstacle(
        "capacity",
        Phrase("truck {truck} is full", truck=truck),
        Phrase(
            "Truck {truck} is full, with {load} of {capacity} kg. Add a truck, or allow one another trip "
            "(max_trips).",
            truck=truck,
            load=kg(load),
            capacity=kg(capacity),
        ),
    )


def goods_too_late(ready: int, last_departure: int) -> Obstacle:
    return Obstacle(
        "late_pallet",
        Phrase("the goods are not ready until {ready}", ready=format_clock(ready)),
        Phrase(
            "The goods to spare are not ready until {ready}, and a truck for this customer must leave by "
            "{departs}. Ask the supplier to come earlier, or agree a later delivery.",
            ready=format_clock(ready),
            departs=format_clock(last_departure),
        ),
    )


def truck_cannot_wait(ready: int, truck: str, departs: int) -> Obstacle:
    return Obstacle(
        "late_pallet",
        Phrase("the goods are not ready until {ready}", ready=format_clock(ready)),
        Phrase(
            "The goods to spare are not ready until {ready}, and truck {truck} leaves at {departs} to keep "
            "to its other commitments. Ask the supplier to come earlier, or add a truck that can wait.",
            ready=format_clock(ready),
            truck=truck,
            departs=format_clock(departs),
        ),
    )


def pack_too_large(pack: int, least: float, most: float) -> Obstacle:
    return Obstacle(
        "pack_size",
        Phrase("whole packs"),
        Phrase(
            "No whole number of {pack} kg packs lies between {least} and {most} kg, and packs are not "
            "opened. Change the order to whole packs, or set round_to_packs = true.",
            pack=kg(pack),
            least=least,
            most=most,
        ),
    )


def none_found() -> Obstacle:
    return Obstacle(
        "capacity",
        Phrase("no better place was found on the trucks"),
        Advice(
            terminal=Phrase(
                "The search found no place for it on the trucks. Plan again with more --seconds, or add a "
                "truck."
            ),
            desk=Phrase(
                'The search found no place for it on the trucks. Press "Search for longer" under Files, or '
                "add a truck."
            ),
        ),
    )

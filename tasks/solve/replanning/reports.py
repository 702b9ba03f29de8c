"""Read what a person reports about a truck: its id, and any number that follows it."""

import re
from collections.abc import Iterable

from schemas.errors import InputRefused
from schemas.i18n import Advice, Joined, Phrase
from tasks.names import id_key, nearest

_WITH_NUMBER = re.compile(r"(?P<truck>.+):\s*(?P<number>[0-9]{1,6})\s*")


def known_truck(flag: str, typed: str, known: list[str]) -> str:
    """Return the truck's id as its table spells it, or refuse with the nearest one."""
    spelling = {id_key(truck): truck for truck in known}
    if id_key(typed) in spelling:
        return spelling[id_key(typed)]
    likely = nearest(typed, known)
    if likely:
        hint = Phrase("Did you mean {truck}?", truck=likely)
    else:
        hint = Phrase("Give a truck_id from the trucks table.")
    unknown = Advice(
        terminal=Phrase("{flag} {truck}: there is no such truck.", flag=flag, truck=typed),
        desk=Phrase("There is no truck {truck}.", truck=typed),
    )
    raise InputRefused(Joined(" ", [unknown, hint]))


def truck_and_trip(typed: str, known: list[str]) -> tuple[str, int | None]:
    """Read ID or ID:TRIP. An id may itself have a colon."""
    found = _WITH_NUMBER.fullmatch(typed)
    if not found or id_key(typed) in map(id_key, known):
        return known_truck("--not-left", typed, known), None
    return known_truck("--not-left", found["truck"], known), int(found["number"])


def minutes_late(reports: Iterable[str], known: list[str]) -> dict[str, int]:
    """Read each ID:MINUTES."""
    late: dict[str, int] = {}
    for typed in reports:
        if not (found := _WITH_NUMBER.fullmatch(typed)):
            raise InputRefused(
                Advice(
                    terminal=Phrase(
                        "--late {text}: give the truck and its delay in whole minutes, such as XE01:30.",
                        text=typed,
                    ),
                    desk=Phrase("Choose the truck that is late, and give its delay in whole minutes."),
                )
            )
        truck, minutes = known_truck("--late", found["truck"], known), int(found["number"])
        if late.setdefault(truck, minutes) != minutes:
            raise InputRefused(Phrase("{truck} is given two delays. Give only its whole delay.", truck=truck))
    return late

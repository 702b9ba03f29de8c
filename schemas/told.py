"""What a day's customers have been told, or may have been."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from schemas.day import Day
from schemas.plan import Plan


class Told(NamedTuple):
    """The versions that a day's messages are compared with."""

    marks: Mapping[str, int]
    """By customer, the version whose message was last marked as sent."""
    perhaps_sent: Sequence[int]
    """The versions that a customer without a mark may have been sent."""
    load: Callable[[int], tuple[Day, Plan] | None]
    """Gives the version of that number, or None if it can no longer be read."""


NOTHING_TOLD = Told({}, (), lambda number: None)

"""Check that a driver who works through the hours of the break has one, with the truck standing still."""

from collections.abc import Iterator

from schemas.clock import format_clock
from schemas.i18n import Phrase
from tasks.audit.findings import Finding, by_truck
from tasks.audit.values import Row


class Break:
    """Follows one truck's day, to see whether its stated break is really taken."""

    def __init__(self, truck: Row, trips: list[Row]) -> None:
        self._truck, self._trips, self._taken = truck, trips, False
        self._stated = [route.break_at for route in trips if route.break_at is not None]

    def stands(self, since: int, until: int) -> None:
        """Record that the truck is idle between those times."""
        self._taken |= any(
            since <= starts <= until - (self._truck.break_minutes or 0) for starts in self._stated
        )

    def leaves(self, free_at: int, would_arrive: int) -> int:
        """When the truck drives on: after the break, if that starts before it could have arrived."""
        for starts in self._stated:
            if free_at <= starts < would_arrive:
                self._taken = True
                return int(starts + (self._truck.break_minutes or 0))
        return free_at

    def check(self, ends_at: int, *, is_excused: bool) -> Iterator[Finding]:
        truck, first = self._truck, self._trips[0]
        if len(self._stated) > 1:
            yield Phrase("{truck} has {count} breaks", truck=truck.truck_id, count=len(self._stated))
        if not (truck.break_minutes and first.departs_at < truck.break_from and ends_at > truck.break_until):
            return
        if not (is_excused or (self._taken and truck.break_from <= self._stated[0] <= truck.break_until)):
            text = Phrase(
                "{truck} has no break of {minutes} minutes that starts between {start} and {end}",
                truck=truck.truck_id,
                minutes=truck.break_minutes,
                start=format_clock(truck.break_from),
                end=format_clock(truck.break_until),
            )
            yield by_truck(text, first, Phrase("the break"))

"""Check that no service runs into a closure."""

from collections import defaultdict
from collections.abc import Iterator

from schemas.clock import format_clock
from schemas.day import Day
from schemas.i18n import Phrase
from schemas.lists import in_force, truck_tags, words
from tasks.audit.findings import BrokenRule
from tasks.audit.values import Row, rows


class ClosedPlaces:
    """The day's closures, by customer or zone."""

    def __init__(self, day: Day) -> None:
        self._closures = defaultdict(list)
        for closure in rows(in_force(day.closures, day.date)):
            self._closures[closure.place].append(closure)

    def check(self, route: Row, truck: Row, customer: Row, starts: int, ends: int) -> Iterator[BrokenRule]:
        for place in sorted({customer.customer_id, customer.zone}):
            for closure in self._closures[place]:
                shuts, barred = getattr(closure, "from"), words(closure.trucks)
                applies = not barred or barred & truck_tags(truck.truck_id, truck.tags)
                if applies and ends > shuts and starts < closure.until:
                    text = Phrase(
                        "{customer} is served at {time}, but {place} is closed from {start} to {end}",
                        customer=customer.customer_id,
                        time=format_clock(starts),
                        place=place,
                        start=format_clock(shuts),
                        end=format_clock(closure.until),
                    )
                    yield BrokenRule(text, route, "closures", {"place": place}, Phrase("the closure"))

"""When a place is closed to a truck on the plan's date."""

from schemas.day import Day
from schemas.lists import in_force, truck_tags, words
from tasks.report.records import Row, grouped, rows


class ClosedHours:
    """The closures in force on a day, looked up by customer and truck."""

    def __init__(self, day: Day) -> None:
        today = in_force(day.closures, day.date).rename(columns={"from": "start", "until": "end"})
        self._by_place = grouped(rows(today), "place")
        self._tags = {truck.truck_id: truck_tags(truck.truck_id, truck.tags) for truck in rows(day.trucks)}

    def at(self, customer: Row | None, truck_id: str) -> list[Row]:
        """List the closures that bar this truck from this customer, earliest first.

        Their `from` and `until` are named `start` and `end`.
        """
        places = dict.fromkeys((customer.customer_id, customer.zone)) if customer else ()
        tags = self._tags.get(truck_id, frozenset())
        found = [
            closure
            for place in places
            for closure in self._by_place[place]
            if not words(closure.trucks) or words(closure.trucks) & tags
        ]
        return sorted(found, key=lambda closure: (closure.start, closure.end))

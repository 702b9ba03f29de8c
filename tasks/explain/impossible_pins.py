"""A pin that could not hold even if the trucks had nothing else to do is refused."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from schemas.i18n import Phrase
from schemas.lists import truck_tags, words
from solver.solution import trip_numbers
from tasks.explain.obstacles import Obstacles
from tasks.faults import Fault, refusal
from tasks.solve import SolvedDay, build_problem
from tasks.wording import kg


def refuse_impossible_pins(day: Day, balance: Balance) -> None:
    """For a day on which no trip has left."""
    if not day.pins.empty:
        problem = build_problem(day, balance)
        refuse_pins_of(SolvedDay(day, balance, problem, [], [], problem.trucks))


def refuse_pins_of(solved: SolvedDay) -> None:
    """Of its trips, only those that have left count."""
    if faults := list(_Judge(solved).faults()):
        raise refusal(faults)


class _Judge:
    def __init__(self, solved: SolvedDay) -> None:
        self._solved, self._obstacles = solved, Obstacles(solved)
        lines = solved.balance.lines
        self._first_line = {
            customer: line for line, customer in reversed(list(enumerate(lines["customer_id"])))
        }
        self._line_of = {
            key: line for line, key in enumerate(zip(lines["customer_id"], lines["product_id"], strict=True))
        }
        self._gone = {
            (trip.truck, number): trip
            for trip, number in zip(solved.trips, trip_numbers(solved.trips), strict=True)
            if trip.departs < solved.now
        }

    def faults(self) -> Iterator[Fault]:
        day = self._solved.day
        # Pins that are not yet in a file have no rows.
        origins = day.origins.get("pins", pd.DataFrame(columns=["file", "row"]))[["file", "row"]].to_numpy()
        places: list[Any] = (
            origins.tolist() if len(origins) == len(day.pins) else [["pins", None]] * len(day.pins)
        )
        for pin, (file, row) in zip(day.pins.to_dict("records"), places, strict=True):
            customer, truck = pin["customer_id"], pin["truck_id"]
            line = self._first_line.get(customer)
            if line is None or self._solved.has_left[line]:
                continue
            if truck and (why := self._to_call(line, truck, pin["trip"])):
                yield Fault(file, _cannot_hold(customer, why), row, "truck_id", truck)
            elif pin["quantity"] > 0 and (
                why := self._to_quantity(self._line_of[customer, pin["product_id"]])
            ):
                yield Fault(file, _cannot_hold(customer, why), row, "quantity")

    def _to_call(self, line: int, truck_id: str, trip: int | None) -> Phrase | None:
        solved, customer = self._solved, int(self._solved.problem.lines.customer[line])
        truck, place = solved.truck_ids.index(truck_id), solved.customers.iloc[customer]
        called = [key for key, gone in self._gone.items() if key[0] == truck and customer in gone.stops]
        if called and trip in (None, *(number for _, number in called)):
            return None
        vehicle = solved.day.trucks.iloc[truck]
        if vehicle["capacity_kg"] > place["max_truck_kg"]:
            return Phrase(
                "Truck {truck} carries {capacity} kg, and this customer admits up to {limit} kg. "
                "Check max_truck_kg.",
                truck=truck_id,
                capacity=vehicle["capacity_kg"],
                limit=place["max_truck_kg"],
            )
        if missing := words(place["needs_tags"]) - truck_tags(truck_id, vehicle["tags"]):
            return Phrase(
                "Truck {truck} lacks the tags {tags}, which this customer needs. Check needs_tags.",
                truck=truck_id,
                tags=", ".join(sorted(missing)),
            )
        if (trip or 0) > vehicle["max_trips"]:
            return Phrase(
                "Truck {truck} may not make trip {trip}. Raise its max_trips.", truck=truck_id, trip=trip
            )
        if not solved.fleet.max_trips[truck] or (truck, trip) in self._gone:
            return Phrase(
                "Truck {truck} is out of service, or has already left. Choose another.", truck=truck_id
            )
        hindrance = self._obstacles.to_any_visit(line)
        return hindrance and hindrance.story

    def _to_quantity(self, line: int) -> Phrase | None:
        solved, problem = self._solved, self._solved.problem
        customer, product = int(problem.lines.customer[line]), problem.lines.product[line]
        if hindrance := self._obstacles.to_any_visit(line):
            return hindrance.story
        stock, wanted = solved.left.grams.copy(), problem.lines.max[line]
        for pick in solved.picks:
            stock[pick.pallet] += pick.grams * solved.still_here[pick.trip]
            wanted -= pick.grams * (pick.line == line and not solved.still_here[pick.trip])
        usable = (solved.left.product == product) & (
            solved.left.ready <= self._obstacles.last_departure(customer)
        )
        usable &= solved.life_left >= solved.balance.lines["min_shelf_days"].iat[line]
        if wanted > stock[usable].sum():
            return Phrase(
                "The supply is only {kg} kg that is not held, is fresh enough and is ready in time. "
                "Find more.",
                kg=kg(stock[usable].sum()),
            )
        trucks, pack = self._obstacles.best_case.admitted(customer), problem.pack[product]
        room = solved.day.trucks["capacity_volume"].fillna(np.inf).to_numpy() / max(
            solved.volume_per_gram[line], 1e-30
        )
        loads = (np.minimum(problem.trucks.capacity, room * (1 + 1e-9)) // pack * pack)[trucks]
        most = np.sort(np.repeat(loads, solved.fleet.max_trips[trucks]))[
            -solved.customers["max_stops"].iat[customer] :
        ].sum()
        if wanted > most:
            return Phrase(
                "The trucks that may call bring at most {kg} kg of it (capacity_kg, capacity_volume). "
                "Raise max_stops, or add a larger truck.",
                kg=kg(most),
            )
        return None


def _cannot_hold(customer: str, why: Phrase) -> Phrase:
    return Phrase(
        "The pin of {customer} cannot hold. {why} Or change or remove the pin.", customer=customer, why=why
    )

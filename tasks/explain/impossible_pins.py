"""A pin that could not hold even if the trucks had nothing else to do is refused."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from schemas.i18n import Phrase
from solver.routes.access import may_call
from solver.solution import trip_numbers
from solver.subsets import with_customers, with_trucks
from tasks.explain.obstacle_finder import ObstacleFinder
from tasks.faults import Fault, FaultsFound, refusal
from tasks.solve import SolvedDay, blocking_rule
from tasks.wording import kg


class ImpossiblePin(NamedTuple):
    """A pin that cannot hold, and why. `product_id` is blank for a pin to a truck."""

    customer_id: str
    product_id: str
    why: Phrase
    fault: Fault


class PinsRefused(FaultsFound):
    """The refusal of a day whose `pins` cannot hold."""

    pins: Sequence[ImpossiblePin] = ()


def refuse_impossible_pins(day: Day, balance: Balance) -> None:
    """Refuse pins that no plan could keep, on a day on which no trip has left."""
    if not day.pins.empty:
        refuse_pins_of(SolvedDay.from_plan(day, balance, None))


def refuse_pins_of(solved: SolvedDay) -> None:
    """Refuse pins that no plan could keep, given the trips that have left."""
    if pins := list(_PinChecker(solved).impossible()):
        refused = refusal(pin.fault for pin in pins)
        error = PinsRefused(*refused.args)
        vars(error).update(vars(refused), pins=pins)
        raise error


class _PinChecker:
    """Checks each pin against the best case."""

    def __init__(self, solved: SolvedDay) -> None:
        self._solved, self._finder = solved, ObstacleFinder(solved)
        self._unpinned = replace(solved.problem, pins=None)
        self._may_call = may_call(self._unpinned)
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

    def impossible(self) -> Iterator[ImpossiblePin]:
        day = self._solved.day
        # Pins from the desk have no rows.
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
                fault = Fault(file or "pins", _cannot_hold(customer, why), row, "truck_id", truck)
                yield ImpossiblePin(customer, "", why, fault)
            elif pin["quantity"] > 0 and (
                why := self._to_quantity(self._line_of[customer, pin["product_id"]])
            ):
                fault = Fault(file or "pins", _cannot_hold(customer, why), row, "quantity")
                yield ImpossiblePin(customer, pin["product_id"], why, fault)

    def _to_call(self, line: int, truck_id: str, trip: int | None) -> Phrase | None:
        solved, customer = self._solved, int(self._solved.problem.lines.customer[line])
        truck, place = solved.truck_ids.index(truck_id), solved.customers.iloc[customer]
        called = [key for key, gone in self._gone.items() if key[0] == truck and customer in gone.stops]
        if called and trip in (None, *(number for _, number in called)):
            return None
        vehicle = solved.day.trucks.iloc[truck]
        if not self._may_call[customer, truck]:
            pair, _ = with_customers(with_trucks(self._unpinned, np.array([truck])), np.array([customer]))
            rule = blocking_rule(pair, lambda relaxed: may_call(relaxed).all())
            assert rule
            why = rule.describe(vehicle, place)
            return Phrase("Truck {truck} cannot call there: {why}.", truck=truck_id, why=why)
        if (trip or 0) > vehicle["max_trips"]:
            return Phrase(
                "Truck {truck} may not make trip {trip}. Raise its max_trips.", truck=truck_id, trip=trip
            )
        if not solved.fleet.max_trips[truck] or (truck, trip) in self._gone:
            return Phrase(
                "Truck {truck} is out of service, or has already left. Choose another.", truck=truck_id
            )
        obstacle = self._finder.to_any_visit(line)
        return obstacle and obstacle.detail

    def _to_quantity(self, line: int) -> Phrase | None:
        solved, problem = self._solved, self._solved.problem
        customer, product = int(problem.lines.customer[line]), problem.lines.product[line]
        if obstacle := self._finder.to_any_visit(line):
            return obstacle.detail
        stock, wanted = solved.left.grams.copy(), problem.lines.max[line]
        for pick in solved.picks:
            stock[pick.pallet] += pick.grams * solved.is_to_leave[pick.trip]
            wanted -= pick.grams * (pick.line == line and not solved.is_to_leave[pick.trip])
        usable = (solved.left.product == product) & (
            solved.left.ready <= self._finder.last_departure(customer)
        )
        usable &= solved.life_left >= solved.balance.lines["min_shelf_days"].iat[line]
        if wanted > stock[usable].sum():
            return Phrase(
                "The supply is only {kg} kg that is not held, is fresh enough and is ready in time. "
                "Find more.",
                kg=kg(stock[usable].sum()),
            )
        trucks, pack = self._finder.best_case.admitted(customer), problem.pack[product]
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

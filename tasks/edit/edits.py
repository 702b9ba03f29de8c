"""What a planner can do to a plan."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from schemas.errors import InputRefused
from schemas.i18n import Joined, Phrase
from schemas.inputs import MOST_KG_A_ROW
from tasks.edit.routes import IN_PLACE, ON_TRIP, ON_TRUCK, EditableRoutes, EditableStop, EditableTrip
from tasks.solve import Tour, cheapest_tour
from tasks.wording import labels


class Edit(Protocol):
    """One change to the routes or pins."""

    def apply(self, routes: EditableRoutes) -> Phrase:
        """Make the change, and say what was done. Raises InputRefused if it cannot be made."""


@dataclass(frozen=True)
class MoveStop:
    """Put a customer on a truck, and pin it there."""

    customer_id: str
    truck_id: str
    trip: int | None = None
    """None for whichever suits, and one more than the truck makes for a new one."""
    beside: str = ""
    """The customer on that trip whom it is to come before, or else `after`. Blank: the cheapest place."""
    after: bool = False
    from_truck: str = ""
    """Blank for a customer who has no stop."""
    from_trip: int | None = None

    def apply(self, routes: EditableRoutes) -> Phrase:
        name, was_locked = _customer(routes, self.customer_id), routes.is_locked(self.truck_id)
        _check_truck(routes, self.truck_id)
        stop = self._take_out(routes)
        trip, place = self._beside(routes) if self.beside else self._cheapest_place(routes, stop)
        trip.insert(place, stop)
        stop.pinned = IN_PLACE if self.beside or was_locked else ON_TRIP if self.trip else ON_TRUCK
        routes.moved |= {self.customer_id, self.beside} - {""}
        if not self.beside:
            return Phrase("{customer} goes on {truck}.", customer=name, truck=self.truck_id)
        values = {"customer": name, "truck": self.truck_id, "other": _customer(routes, self.beside)}
        if self.after:
            return Phrase("{customer} goes on {truck}, after {other}.", **values)
        return Phrase("{customer} goes on {truck}, before {other}.", **values)

    def _take_out(self, routes: EditableRoutes) -> EditableStop:
        routes.forget_unmet(self.customer_id)
        if not self.from_truck:
            return EditableStop(self.customer_id)
        trip, stop = _open_stop(routes, self.customer_id, self.from_truck, self.from_trip)
        trip.remove(stop)
        return stop

    def _beside(self, routes: EditableRoutes) -> tuple[EditableTrip, int]:
        trip, other = _open_stop(routes, self.beside, self.truck_id, self.trip)
        self._refuse_second_stop(routes, trip)
        other.pinned = IN_PLACE  # An order holds only between pinned stops.
        return trip, trip.stops.index(other) + self.after

    def _cheapest_place(self, routes: EditableRoutes, stop: EditableStop) -> tuple[EditableTrip, int]:
        trips = routes.trips[self.truck_id]
        trips.append(EditableTrip())
        allowed = (
            trips[self.trip - 1 : self.trip] if self.trip else [trip for trip in trips if not trip.has_left]
        )
        if not allowed:
            raise _outdated()
        _refuse_if_left(allowed[0], self.truck_id)
        self._refuse_second_stop(routes, allowed[0])
        places = [(trip, place) for trip in allowed for place in range(len(trip.stops) + 1)]

        def tour_with(chosen: EditableTrip, place: int) -> Tour:
            tried = EditableTrip([*chosen.stops[:place], stop, *chosen.stops[place:]])
            made = [tried if trip is chosen else trip for trip in trips]
            return [([call.customer_id for call in trip.stops], trip.release) for trip in made if trip.stops]

        tours = [tour_with(*place) for place in places]
        return places[cheapest_tour(routes.day, routes.balance, self.truck_id, tours)]

    def _refuse_second_stop(self, routes: EditableRoutes, trip: EditableTrip) -> None:
        if any(stop.customer_id == self.customer_id for stop in trip.stops):
            name = _customer(routes, self.customer_id)
            raise InputRefused(Phrase("That trip calls at {customer} already.", customer=name))


@dataclass(frozen=True)
class LockTruck:
    """Pin all of a truck's open stops in their places."""

    truck_id: str

    def apply(self, routes: EditableRoutes) -> Phrase:
        if not (stops := routes.open_stops(self.truck_id)):
            raise _outdated()
        for stop in stops:
            stop.pinned = IN_PLACE
        return Phrase("{truck} is locked: it keeps its stops, in this order.", truck=self.truck_id)


@dataclass(frozen=True)
class UnlockTruck:
    """Lift the pins of a truck's open stops, but for those that the planner moved there."""

    truck_id: str

    def apply(self, routes: EditableRoutes) -> Phrase:
        stops = routes.open_stops(self.truck_id)
        for stop in stops:
            stop.pinned = routes.pin_as_placed(stop.customer_id, self.truck_id)
        # Where the planner placed every stop, only lifting those pins can open the lock.
        for stop in stops if routes.is_locked(self.truck_id) else ():
            stop.pinned = frozenset()
        return Phrase("{truck} is unlocked.", truck=self.truck_id)


@dataclass(frozen=True)
class SetQuantities:
    """Pin what a customer gets."""

    customer_id: str
    quantities: Mapping[str, float]
    """By product: packs, or kg of loose goods."""

    def apply(self, routes: EditableRoutes) -> Phrase:
        day, name = routes.day, _customer(routes, self.customer_id)
        ordered = set(day.orders["product_id"][day.orders["customer_id"] == self.customer_id])
        if not self.quantities:
            raise InputRefused(Phrase("No quantity was changed."))
        if self.quantities.keys() - ordered:
            raise _outdated()
        if not (stops := routes.stops_of(self.customer_id)):
            raise InputRefused(Phrase("{customer} has no stop. Put it on a truck first.", customer=name))
        if all(trip.has_left for trip, _ in stops):
            raise InputRefused(Phrase("The goods of {customer} have already left.", customer=name))
        words = Joined(", ", [self._pin(routes, *pinned) for pinned in self.quantities.items()])
        if all(routes.quantities.get((self.customer_id, product_id), (1,))[0] == 0 for product_id in ordered):
            routes.forget_unmet(self.customer_id)
            for trip, stop in stops:
                if not trip.has_left:
                    trip.remove(stop)
        return Phrase("{customer} gets {amounts}.", customer=name, amounts=words)

    def _pin(self, routes: EditableRoutes, product_id: str, quantity: float) -> Phrase:
        products = routes.day.products
        product, pack_kg = (
            labels(products, "product_id")[product_id],
            products.set_index("product_id")["pack_kg"][product_id],
        )
        check_quantity(quantity, pack_kg, product)
        is_packed = not math.isnan(pack_kg)
        routes.quantities[self.customer_id, product_id] = round(quantity, 3), "pack" if is_packed else "kg"
        if is_packed:
            return Phrase("{count} × {product}", count=quantity, product=product)
        return Phrase("{count} kg of {product}", count=quantity, product=product)


@dataclass(frozen=True)
class TakeOff:
    """Take a stop off its trip. The customer then gets only what any other stop of it brings."""

    customer_id: str
    truck_id: str
    trip: int | None = None

    def apply(self, routes: EditableRoutes) -> Phrase:
        name = _customer(routes, self.customer_id)
        trip, stop = _open_stop(routes, self.customer_id, self.truck_id, self.trip)
        if others := [other for _, other in routes.stops_of(self.customer_id) if other is not stop]:
            trip.remove(stop)
            for other in others:
                other.pinned |= ON_TRIP
            routes.moved.add(self.customer_id)
        else:
            orders = routes.day.orders
            ordered = orders["product_id"][orders["customer_id"] == self.customer_id]
            SetQuantities(self.customer_id, dict.fromkeys(ordered, 0)).apply(routes)
        return Phrase("{customer} is taken off {truck}.", customer=name, truck=self.truck_id)


@dataclass(frozen=True)
class Unpin:
    """Lift all of a customer's pins."""

    customer_id: str

    def apply(self, routes: EditableRoutes) -> Phrase:
        for _, stop in routes.stops_of(self.customer_id):
            stop.pinned = frozenset()
        routes.forget_unmet(self.customer_id)
        routes.quantities = {
            line: pin for line, pin in routes.quantities.items() if line[0] != self.customer_id
        }
        return Phrase("{customer} is no longer pinned.", customer=_customer(routes, self.customer_id))


def check_quantity(quantity: float, pack_kg: float, product: str) -> None:
    """Refuse a typed quantity that is out of range, or part of a pack. `pack_kg` is NaN for loose goods."""
    is_packed = not math.isnan(pack_kg)
    if not 0 <= quantity * (pack_kg if is_packed else 1) <= MOST_KG_A_ROW:
        raise InputRefused(Phrase("Give {product} from 0 to {most} kg.", product=product, most=MOST_KG_A_ROW))
    if is_packed and quantity % 1:
        raise InputRefused(Phrase("Packs are never opened. Give {product} in whole packs.", product=product))


def _customer(routes: EditableRoutes, customer_id: str) -> str:
    if not (routes.day.orders["customer_id"] == customer_id).any():
        raise _outdated()
    return labels(routes.day.customers, "customer_id")[customer_id]


def _check_truck(routes: EditableRoutes, truck_id: str) -> None:
    if not (routes.day.trucks["truck_id"] == truck_id).any():
        raise _outdated()


def _open_stop(
    routes: EditableRoutes, customer_id: str, truck_id: str, number: int | None
) -> tuple[EditableTrip, EditableStop]:
    if not (found := routes.find(customer_id, truck_id, number)):
        raise _outdated()
    _refuse_if_left(found[0], truck_id)
    return found


def _refuse_if_left(trip: EditableTrip, truck_id: str) -> None:
    if trip.has_left:
        raise InputRefused(
            Phrase(
                "That trip of {truck} has already left. If it is still at the dock, "
                "report that as an incident first.",
                truck=truck_id,
            )
        )


def _outdated() -> InputRefused:
    return InputRefused(Phrase("That is not in this plan. Load the page again."))

"""A plan's routes and its pins as one thing to edit, so that the pins' numbers follow their stops."""

from collections import Counter, defaultdict
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from schemas.amendments import PinChange, StopPin
from schemas.day import Balance, Day
from schemas.inputs import PALLET_KEY
from schemas.plan import Plan
from tasks.balance import balance
from tasks.solve import ByHand

Pin = dict[Any, Any]
_STOP_KEY = ["truck_id", "trip", "customer_id"]


@dataclass(eq=False)
class EditableStop:
    """A call at a customer, and how much of its place is pinned."""

    customer_id: str
    pinned: frozenset[str] = frozenset()
    """The columns that its pin fills, of truck_id, trip and stop."""
    goods_ready: int = 0
    """When the last pallet that it was to get can leave."""


@dataclass(eq=False)
class EditableTrip:
    """A trip's stops, in order."""

    stops: list[EditableStop] = field(default_factory=list)
    has_left: bool = False
    loads_at: int | None = None
    """As planned, while its stops are unchanged."""

    @property
    def release(self) -> int:
        """The time until which the trip waits for its goods."""
        return (
            max((stop.goods_ready for stop in self.stops), default=0)
            if self.loads_at is None
            else self.loads_at
        )

    def insert(self, place: int, stop: EditableStop) -> None:
        self.stops.insert(place, stop)
        self.loads_at = None

    def remove(self, stop: EditableStop) -> None:
        self.stops.remove(stop)
        self.loads_at = None


ON_TRUCK = frozenset({"truck_id"})
ON_TRIP = ON_TRUCK | {"trip"}
IN_PLACE = ON_TRIP | {"stop"}


class EditableRoutes:
    """Each truck's trips, with the day's pins attached to their stops."""

    def __init__(self, day: Day, plan: Plan) -> None:
        self.day = day
        self.trips: dict[str, list[EditableTrip]] = defaultdict(list)
        gone = plan.commitments.departed_trips if plan.commitments else ()
        for route in plan.routes.sort_values("trip").to_dict("records"):
            loads_at = route["departs_at"] if route["loads_at"] is None else route["loads_at"]
            trip = EditableTrip([], (route["truck_id"], route["trip"]) in gone, loads_at)
            self.trips[route["truck_id"]].append(trip)
        in_order, ready = plan.stops.sort_values("stop")[_STOP_KEY], _goods_ready(day, plan)
        for truck_id, number, customer_id in in_order.itertuples(index=False):
            stop = EditableStop(customer_id, goods_ready=ready.get((truck_id, number, customer_id), 0))
            self.trips[truck_id][number - 1].stops.append(stop)

        self.quantities: dict[tuple[str, str], tuple[float, str]] = {}
        """By customer and product, the pinned quantity and its unit."""
        self.moved: set[str] = set()
        """The customers whom the edit has placed."""
        self.unmet: list[Pin] = []
        """Pins to a truck that does not call, as when there is nothing to bring."""
        for pin in day.pins.to_dict("records"):
            if pin["product_id"]:
                self.quantities[pin["customer_id"], pin["product_id"]] = pin["quantity"], pin["unit"]
            if pin["truck_id"]:
                self._attach({name: pin[name] for name in ("customer_id", *IN_PLACE) if pd.notna(pin[name])})

    @cached_property
    def balance(self) -> Balance:
        """The day's supply and demand, before any edit."""
        return balance(self.day)

    def copy(self) -> "EditableRoutes":
        """Make routes that can be edited without changing these."""
        return deepcopy(self, {id(self.day): self.day})

    def find(
        self, customer_id: str, truck_id: str, number: int | None
    ) -> tuple[EditableTrip, EditableStop] | None:
        """Find a customer's stop on a truck, on that trip or on any."""
        for trip_number, trip in enumerate(self.trips[truck_id], 1):
            for stop in trip.stops:
                if stop.customer_id == customer_id and number in (None, trip_number):
                    return trip, stop
        return None

    def stops_of(self, customer_id: str) -> list[tuple[EditableTrip, EditableStop]]:
        return [
            (trip, stop)
            for trips in self.trips.values()
            for trip in trips
            for stop in trip.stops
            if stop.customer_id == customer_id
        ]

    def forget_unmet(self, customer_id: str) -> None:
        """Drop the customer's pins to trucks that do not call."""
        self.unmet = [pin for pin in self.unmet if pin["customer_id"] != customer_id]

    def open_stops(self, truck_id: str) -> list[EditableStop]:
        """List the stops of the truck's trips that have not left."""
        return [stop for trip in self.trips[truck_id] if not trip.has_left for stop in trip.stops]

    def is_locked(self, truck_id: str) -> bool:
        """Is every open stop of the truck pinned in its place?"""
        stops = self.open_stops(truck_id)
        return bool(stops) and all(stop.pinned == IN_PLACE for stop in stops)

    def stop_pins(self) -> dict[str, tuple[StopPin, ...]]:
        """Give each pinned customer's trucks and trips."""
        stops = self._stops()
        calls = Counter(stop.customer_id for stop, _ in stops)
        # A pin bars every trip that it does not name, so a split order is pinned whole or not at all.
        split = {stop.customer_id for stop, _ in stops if stop.pinned and calls[stop.customer_id] > 1}
        rows = [
            {name: cells[name] for name in ("customer_id", *columns)}
            for stop, cells in stops
            if (columns := stop.pinned | ON_TRIP if stop.customer_id in split else stop.pinned)
        ]
        pins = defaultdict(list)
        for row in [*rows, *self.unmet]:
            pins[row["customer_id"]].append(StopPin(row["truck_id"], row.get("trip"), "stop" in row))
        return {customer_id: tuple(sorted(own, key=str)) for customer_id, own in pins.items()}

    def pinned_order(self) -> dict[str, tuple[tuple[str, int | None], ...]]:
        """Give, for each truck, the customer and pinned trip of its stops that are pinned in place."""
        trips = {
            (customer_id, pin.truck_id, pin.trip)
            for customer_id, pins in self.stop_pins().items()
            for pin in pins
            if pin.in_place
        }
        order = defaultdict(list)
        for stop, cells in self._stops():
            for trip in cells["trip"], None:
                if (stop.customer_id, cells["truck_id"], trip) in trips:
                    order[cells["truck_id"]].append((stop.customer_id, trip))
        return {truck_id: tuple(calls) for truck_id, calls in order.items()}

    def pin_as_placed(self, customer_id: str, truck_id: str) -> frozenset[str]:
        """Give the columns of the pin that the planner's own move put on this stop, before any lock."""
        pins: tuple[StopPin, ...] = ()
        for change in self.day.amendments:
            if isinstance(change, PinChange) and (
                customer_id in change.moved or change.stops.get(customer_id) == ()
            ):
                pins = change.stops[customer_id]
        for pin in pins:
            if pin.truck_id == truck_id:
                return IN_PLACE if pin.in_place else ON_TRIP if pin.trip else ON_TRUCK
        return frozenset()

    def by_hand(self, *, improve: bool = False) -> ByHand:
        """Give the routes in the form that `tasks.solve` takes."""
        stops = pd.DataFrame(
            [cells for _, cells in self._stops()], columns=["truck_id", "trip", "stop", "customer_id"]
        )
        releases = [
            (truck_id, number, trip.release, trip.release) for truck_id, number, trip in self._trips()
        ]
        return ByHand(
            stops, improve, pd.DataFrame(releases, columns=["truck_id", "trip", "loads_at", "departs_at"])
        )

    def _attach(self, pin: Pin) -> None:
        if found := self.find(pin["customer_id"], pin["truck_id"], pin.get("trip")):
            found[1].pinned |= IN_PLACE & pin.keys()
        else:
            self.unmet.append(pin)

    def _trips(self) -> list[tuple[str, int, EditableTrip]]:
        """List the trips with their numbers. One that was emptied gives up its number."""
        return [
            (truck_id, number, trip)
            for truck_id, trips in self.trips.items()
            for number, trip in enumerate((trip for trip in trips if trip.stops), 1)
        ]

    def _stops(self) -> list[tuple[EditableStop, Pin]]:
        return [
            (stop, {"truck_id": truck_id, "trip": number, "stop": place, "customer_id": stop.customer_id})
            for truck_id, number, trip in self._trips()
            for place, stop in enumerate(trip.stops, 1)
        ]


def _goods_ready(day: Day, plan: Plan) -> dict[Any, int]:
    """Find, for each stop, when the last of its pallets can leave."""
    picks = plan.loads.merge(day.arrivals.dropna(subset="arrives_at"), on=PALLET_KEY)
    ready = picks.groupby(_STOP_KEY)["arrives_at"].max() + day.settings.dock.handling_minutes
    return ready.clip(lower=0).to_dict()

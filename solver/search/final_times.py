"""The times of the finished plan. Each trip waits for its goods, and for a door, no longer than it must."""

from collections.abc import Sequence
from itertools import groupby

from solver.kernels.state import NEVER, NOWHERE
from solver.problem import Doors
from solver.quantities.stock import Stock
from solver.search.iterations import retime
from solver.search.worker import Worker
from solver.solution import Route, Trip
from solver.times.timetable import time_truck
from solver.times.weights import time_weights

MOST_DOOR_ROUNDS = 6


class FinalTimes:
    """For a worker's tours, whose releases cover their goods."""

    def __init__(self, worker: Worker, stock: Stock) -> None:
        self._worker, self._stock, self._problem = worker, stock, worker.day.problem
        self._weights = time_weights(self._problem)
        self._routes = {
            truck: list(own) for truck, own in groupby(worker.routes(), lambda route: route.truck)
        }
        self._trips: dict[int, list[Trip]] = {}
        self.breaks: dict[int, int] = {}
        for own in self._routes.values():
            for route in own:
                stock.take(route.stops, route.release or 0)

    def trips(self) -> list[Trip]:
        """By truck, then by departure."""
        self._worker.walk.finishing = True
        if doors := self._problem.doors:
            self._shuffle_loadings()
        else:
            self._time_all(early=True)
        self._worker.walk.finishing = self._worker.walk.loads_early = False
        trips = [trip for truck in sorted(self._trips) for trip in self._trips[truck]]
        return _with_doors(trips, doors) if doors else trips

    def _shuffle_loadings(self) -> None:
        """Loading everyone early frees late doors, and the reverse. It ends late, so that goods stay cold."""
        for _ in range(MOST_DOOR_ROUNDS):
            before = dict(self._trips)
            for early in True, True, False:
                self._time_all(early=early)
            if self._trips == before:
                return

    def _time_all(self, *, early: bool) -> None:
        self._worker.walk.loads_early, stock = early, self._stock
        for truck in sorted(
            self._routes, key=lambda truck: self._routes[truck][0].release or 0, reverse=not early
        ):
            hastened = []
            for route in self._routes[truck]:
                stock.take(route.stops, route.release or 0, -1)
                hastened.append(route._replace(release=(release := stock.covers_at(route.stops))))
                stock.take(route.stops, release)
            clocked = self._worker.search.trucks[truck].clocked
            trips = (
                self._by_the_minute(hastened)
                if clocked
                else time_truck(self._problem, hastened, self._weights)
            )
            for route, trip in zip(hastened, trips, strict=True):
                stock.take(route.stops, route.release or 0, -1)
                stock.take(route.stops, trip.draws_at)
            self._trips[truck], self._routes[truck] = (
                trips,
                [trip.route for trip in trips],
            )

    def _by_the_minute(self, routes: Sequence[Route]) -> list[Trip]:
        search, truck = self._worker.search, routes[0].truck
        length, vehicle = search.tours[truck].length, search.trucks[truck]
        slots = search.slots["place"][truck, : length - 1].tolist()
        departures = [position for position, place in enumerate(slots) if place == search.walk.dock]
        search.slots["release"][truck, departures] = [route.release for route in routes]
        if not retime(search, truck):
            raise AssertionError("the search kept a tour that cannot be driven")
        starts, rests_at = (
            search.calls["start"][:length].tolist(),
            int(search.calls["rests_at"][: length - 1].min()),
        )
        self.breaks.pop(truck, None)
        owed = vehicle.back_at != NOWHERE or starts[0] < vehicle.break_from
        if vehicle.break_length and owed and starts[-1] > vehicle.break_until:
            self.breaks[truck] = (
                int(max(vehicle.back_at, vehicle.break_from)) if rests_at == NEVER else rests_at
            )
        return [
            Trip(
                truck,
                route.stops,
                starts[position],
                tuple(starts[position + 1 : position + 1 + len(route.stops)]),
                loads_at=int(search.loadings[trip].at) if search.walk.loading else None,
            )
            for trip, (route, position) in enumerate(zip(routes, departures, strict=True), vehicle.first_trip)
        ]


def _with_doors(trips: list[Trip], doors: Doors) -> list[Trip]:
    """Each loading takes the first door that is free."""
    free_from, numbered = doors.free_from.copy(), list(trips)
    for index in sorted(range(len(trips)), key=lambda index: trips[index].draws_at):
        door = int((free_from <= trips[index].draws_at).argmax())
        free_from[door], numbered[index] = (
            trips[index].draws_at + doors.loading,
            trips[index]._replace(door=door),
        )
    return numbered

"""What keeps a line from getting one more pack of goods that could be spared for it."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from solver.problem import NO_ROAD, Ints
from tasks.explain import obstacles, split_orders, volume
from tasks.explain.access import not_admitted
from tasks.explain.best_case import NEVER, BestCase
from tasks.explain.closures import ClosureFinder
from tasks.explain.doors import doors_busy
from tasks.explain.obstacles import Obstacle
from tasks.explain.pins import pinned_to_a_busy_truck
from tasks.solve import SolvedDay

NOTHING_TO_SPARE = NO_ROAD
TruckMask = NDArray[np.bool_]


class ObstacleFinder:
    """Finds what keeps more goods from a line, with the trips loaded as they are."""

    def __init__(self, solved: SolvedDay) -> None:
        self._solved, self._closures = solved, ClosureFinder(solved)
        self._problem = problem = solved.problem
        self.best_case = BestCase(problem, solved.fleet)
        self.last_departure = cache(self.best_case.last_departure)
        self._truck_of_trip = np.array([trip.truck for trip in solved.trips], np.int64)
        self._volume = solved.day.trucks["capacity_volume"].fillna(np.inf).to_numpy() * (1 + 1e-9)
        self._spare_grams = problem.trucks.capacity[self._truck_of_trip] - solved.trip_grams
        self._spare_volume = self._volume[self._truck_of_trip] - solved.trip_volumes
        self._idle = self.best_case.in_service.copy()
        self._idle[self._truck_of_trip[solved.is_to_leave]] = False

    def spare_from(self, entitled: Ints, *, fresh: bool = True) -> Ints:
        """Return for each line when the first spare pack is ready, or `NOTHING_TO_SPARE`.

        A pack is spare if it stays on the dock, or goes to a line beyond what that is `entitled` to.
        """
        solved, left, product = self._solved, self._solved.left, self._problem.lines.product
        can_spare = solved.delivered - self._problem.pack[product] >= entitled
        spare = left.grams > 0
        spare[
            [pick.pallet for pick in solved.picks if can_spare[pick.line] and solved.is_to_leave[pick.trip]]
        ] = True
        needs, found = solved.balance.lines["min_shelf_days"].to_numpy() * fresh, np.zeros_like(product)
        for need in np.unique(needs):
            ready, usable = (
                np.full(len(self._problem.pack), NOTHING_TO_SPARE),
                spare & (solved.life_left >= need),
            )
            np.minimum.at(ready, left.product[usable], left.ready[usable])
            found[needs == need] = ready[product[needs == need]]
        return found

    def to_any_visit(self, line: int) -> Obstacle | None:
        """What would stop this delivery whatever the supply, and whatever else the trucks had to do."""
        customer, customers, best_case = (
            int(self._problem.lines.customer[line]),
            self._problem.customers,
            self.best_case,
        )
        if self._solved.is_visited[line]:
            return None
        if not best_case.in_service.any():
            return obstacles.no_truck()
        if not best_case.has_road(customer):
            return obstacles.no_road()
        if not best_case.admitted(customer).any():
            return not_admitted(self._solved, customer, best_case.in_service)
        if self.last_departure(customer) != NEVER:
            return None
        if closed := self._closures.of(customer, self._barred_by_closures(customer)):
            return closed
        if (arrives := best_case.first_arrival(customer)) > customers.latest[customer]:
            return obstacles.closed_on_arrival(arrives, customers.latest[customer])
        return obstacles.outside_shifts(customers.earliest[customer], customers.latest[customer])

    def to_more(self, line: int, ready: int) -> Obstacle | None:
        """What keeps a pack that is ready at that time from this line, if anything does."""
        if obstacle := self.to_any_visit(line):
            return obstacle
        solved, customer = self._solved, int(self._problem.lines.customer[line])
        trips = solved.trips_of_customer[customer]
        if solved.has_left[line]:
            return split_orders.already_left(self._truck_id(trips[-1]), solved.trips[trips[-1]].departs)
        if ready > self.last_departure(customer) != NEVER:
            return obstacles.goods_too_late(ready, self.last_departure(customer))
        if pinned := pinned_to_a_busy_truck(solved, customer):
            is_free = any(solved.is_to_leave[trip] and self._fits(line, trip, ready) for trip in trips)
            return None if is_free else pinned
        found = [self._on_trip(line, trip, ready) for trip in trips if solved.is_to_leave[trip]]
        if solved.may_have_another_stop(customer):
            found.append(self._to_a_stop(line, ready))
        elif found[0] and (self._with_room(line) & self._in_time(customer, ready)).any():
            found[0] = split_orders.with_another_stop(found[0], len(trips))
        return found[0] if all(found) else None

    def could_be_visited(self, line: int) -> bool:
        """Whether a truck that could get there has room for a pack."""
        return bool((self._in_time(int(self._problem.lines.customer[line]), 0) & self._with_room(line)).any())

    def _in_time(self, customer: int, ready: int) -> TruckMask:
        return self.best_case.last_departures(customer) >= ready

    def _barred_by_closures(self, customer: int) -> TruckMask:
        """Mark the trucks that only closures keep away."""
        if_open = self.best_case.last_departures(customer, if_never_closed=True)
        return np.asarray((if_open != NEVER) & ~self._in_time(customer, 0))

    def _pack(self, line: int) -> tuple[int, float]:
        """Return the grams and the volume of one of the line's packs."""
        grams = int(self._problem.pack[self._problem.lines.product[line]])
        return grams, grams * self._solved.volume_per_gram[line]

    def _with_room(self, line: int, *, by_weight_alone: bool = False) -> TruckMask:
        """Trucks that could take a pack, on a trip that does not yet call there."""
        grams, room = self._pack(line)
        room *= not by_weight_alone
        trucks = self._idle & (self._problem.trucks.capacity >= grams) & (self._volume >= room)
        trips = self._solved.is_to_leave & (self._spare_grams >= grams) & (self._spare_volume >= room)
        trips[self._solved.trips_of_customer[self._problem.lines.customer[line]]] = False
        trucks[self._truck_of_trip[trips]] = True
        return np.asarray(trucks)

    def _to_a_stop(self, line: int, ready: int) -> Obstacle | None:
        problem, customers, customer = (
            self._problem,
            self._problem.customers,
            int(self._problem.lines.customer[line]),
        )
        with_room, admitted = self._with_room(line), self.best_case.admitted(customer)
        suitable = with_room & self._in_time(customer, ready)
        if problem.duration[problem.dock, customer] >= NO_ROAD and suitable.any():
            return obstacles.no_road()
        if (suitable & self._idle).any():
            last_departure = self.best_case.last_departures(customer)[suitable & self._idle].max()
            return doors_busy(self._solved, ready, int(last_departure))
        if (with_room & ~admitted).any() and not suitable.any():
            return not_admitted(self._solved, customer, with_room & ~admitted)
        if (with_room & admitted).any():
            busy = obstacles.trucks_busy(customers.earliest[customer], customers.latest[customer])
            return self._closures.of(customer, with_room & admitted) or busy
        if (self._with_room(line, by_weight_alone=True) & admitted).any():
            return volume.fleet_too_full()
        return obstacles.fleet_full()

    def _fits(self, line: int, trip: int, ready: int) -> bool:
        grams, room = self._pack(line)
        has_room = self._spare_grams[trip] >= grams and self._spare_volume[trip] >= room
        return bool(has_room and ready <= self._solved.trips[trip].draws_at)

    def _on_trip(self, line: int, trip: int, ready: int) -> Obstacle | None:
        grams, room = self._pack(line)
        if self._spare_grams[trip] < grams or self._spare_volume[trip] < room:
            return self._full(line, trip, ready, by_weight=self._spare_grams[trip] < grams)
        if ready > self._solved.trips[trip].draws_at:
            return obstacles.truck_cannot_wait(ready, self._truck_id(trip), self._solved.trips[trip].departs)
        return None

    def _full(self, line: int, trip: int, ready: int, *, by_weight: bool) -> Obstacle:
        """Word a full truck. Where others stand idle, what keeps those away is the better answer."""
        solved, customer, truck = (
            self._solved,
            int(self._problem.lines.customer[line]),
            self._truck_of_trip[trip],
        )
        alone, capacity = len(solved.trips[trip].stops) == 1, self._problem.trucks.capacity[truck]
        if (welcome := self._idle & self._in_time(customer, ready)).any():
            last_departure = int(self.best_case.last_departures(customer)[welcome].max())
            if not alone and (obstacle := doors_busy(solved, ready, last_departure)):
                return obstacle
        else:
            if (
                barred := self.best_case.in_service
                & ~self.best_case.admitted(customer)
                & (self._idle | alone)
            ).any():
                return not_admitted(solved, customer, barred)
            if obstacle := self._closures.of(customer, self._idle & self._barred_by_closures(customer)):
                return obstacle
        if not by_weight:
            return volume.truck_too_full(self._truck_id(trip), solved.trip_volumes[trip], self._volume[truck])
        if alone:
            return split_orders.more_than_one_load(self._truck_id(trip), capacity)
        return obstacles.truck_full(self._truck_id(trip), solved.trip_grams[trip], capacity)

    def _truck_id(self, trip: int) -> str:
        return self._solved.truck_ids[self._solved.trips[trip].truck]

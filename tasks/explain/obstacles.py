"""What keeps a line from getting one more pack of goods that could be spared for it."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from solver.problem import NO_ROAD, Ints
from tasks.explain import hindrances
from tasks.explain.access import not_admitted
from tasks.explain.best_case import NEVER, BestCase
from tasks.explain.hindrances import Hindrance
from tasks.solve import NO_TRIP, SolvedDay

NOTHING_TO_SPARE = NO_ROAD


class Obstacles:
    def __init__(self, solved: SolvedDay) -> None:
        self._solved = solved
        self._problem = problem = solved.problem
        self.best_case = BestCase(problem, solved.fleet)
        self.last_departure = cache(self.best_case.last_departure)
        self._truck_of_trip = np.array([trip.truck for trip in solved.trips], np.int64)
        self._still_here = np.array([trip.departs >= solved.now for trip in solved.trips], bool)
        self._load = solved.per_trip(solved.delivered)
        self._room = problem.trucks.capacity[self._truck_of_trip] - self._load
        self._idle = self.best_case.in_service.copy()
        self._idle[self._truck_of_trip[self._still_here]] = False

    def spare_from(self, entitled: Ints) -> Ints:
        """For each product, when the first pack is ready that stays on the dock, or that a line gets beyond
        what it is entitled to. `NOTHING_TO_SPARE` if there is none."""
        solved, left = self._solved, self._solved.left
        can_spare = solved.delivered - self._problem.pack[self._problem.lines.product] >= entitled
        can_spare &= ~solved.has_left
        spare = left.grams > 0
        spare[[pick.pallet for pick in solved.picks if can_spare[pick.line]]] = True
        ready = np.full(len(self._problem.pack), NOTHING_TO_SPARE)
        np.minimum.at(ready, left.product[spare], left.ready[spare])
        return ready

    def to_any_visit(self, line: int) -> Hindrance | None:
        """What would stop this delivery whatever the supply, and whatever else the trucks had to do."""
        customer, customers = int(self._problem.lines.customer[line]), self._problem.customers
        if self._solved.trip_of_line[line] != NO_TRIP:
            return None
        if not self.best_case.in_service.any():
            return hindrances.no_truck()
        if not self.best_case.has_road(customer):
            return hindrances.no_road()
        if not self.best_case.admitted(customer).any():
            return not_admitted(self._solved, customer)
        if self.last_departure(customer) != NEVER:
            return None
        if (arrives := self.best_case.first_arrival(customer)) > customers.latest[customer]:
            return hindrances.closed_on_arrival(arrives, customers.latest[customer])
        return hindrances.outside_shifts(customers.earliest[customer], customers.latest[customer])

    def to_more(self, line: int, ready: int) -> Hindrance | None:
        """What keeps a pack that is ready at that time from this line, if anything does."""
        if hindrance := self.to_any_visit(line):
            return hindrance
        customer = int(self._problem.lines.customer[line])
        pack = int(self._problem.pack[self._problem.lines.product[line]])
        trip = int(self._solved.trip_of_line[line])
        if self._solved.has_left[line] and self._room[trip] >= pack:
            return hindrances.already_left(self._truck_id(trip), self._solved.trips[trip].departs)
        if not self._solved.has_left[line] and ready > self.last_departure(customer):
            return hindrances.goods_too_late(ready, self.last_departure(customer))
        if trip == NO_TRIP:
            return self._to_a_stop(customer, pack, ready)
        if self._room[trip] < pack:
            return self._full(customer, trip)
        if ready > (departs := self._solved.trips[trip].departs):
            return hindrances.truck_cannot_wait(ready, self._truck_id(trip), departs)
        return None

    def could_be_visited(self, line: int) -> bool:
        """Whether a truck that could get there has room for a pack."""
        pack = self._problem.pack[self._problem.lines.product[line]]
        in_time = self.best_case.last_departures(self._problem.lines.customer[line]) != NEVER
        return bool((in_time & self._with_room(pack)).any())

    def _to_a_stop(self, customer: int, pack: int, ready: int) -> Hindrance | None:
        problem, customers = self._problem, self._problem.customers
        with_room, admitted = self._with_room(pack), self.best_case.admitted(customer)
        suitable = with_room & (self.best_case.last_departures(customer) >= ready)
        if problem.duration[problem.dock, customer] >= NO_ROAD and suitable.any():
            return hindrances.no_road()
        if (suitable & self._idle).any():
            return None
        if (with_room & ~admitted).any() and not suitable.any():
            return not_admitted(self._solved, customer)
        if (with_room & admitted).any():
            return hindrances.trucks_busy(customers.earliest[customer], customers.latest[customer])
        return hindrances.fleet_full()

    def _with_room(self, pack: int) -> NDArray[np.bool_]:
        trucks = self._idle & (self._problem.trucks.capacity >= pack)
        trucks[self._truck_of_trip[self._still_here & (self._room >= pack)]] = True
        return trucks

    def _full(self, customer: int, trip: int) -> Hindrance:
        capacities = self._problem.trucks.capacity
        capacity = capacities[self._truck_of_trip[trip]]
        alone = len(self._solved.trips[trip].stops) == 1
        barred = self.best_case.in_service & ~self.best_case.admitted(customer)
        if self._still_here[trip] and (barred & (self._idle | alone)).any():
            return not_admitted(self._solved, customer)
        if alone:
            return hindrances.more_than_one_load(self._truck_id(trip), capacity)
        return hindrances.truck_full(self._truck_id(trip), self._load[trip], capacity)

    def _truck_id(self, trip: int) -> str:
        return self._solved.truck_ids[self._solved.trips[trip].truck]

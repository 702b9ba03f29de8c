"""What keeps a line from getting one more pack of goods that could be spared for it."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from solver.problem import NO_ROAD, Ints
from tasks.planning import hindrances
from tasks.planning.hindrances import Hindrance
from tasks.planning.outcome import NO_TRIP, Outcome
from tasks.planning.reach import NEVER, Reach

NOTHING_TO_SPARE = NO_ROAD


class Obstacles:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._problem = problem = outcome.problem
        self.reach = Reach(problem, outcome.fleet)
        self.last_departure = cache(self.reach.last_departure)
        self._truck_of_trip = np.array([trip.truck for trip in outcome.trips], np.int64)
        self._still_here = np.array([trip.departs >= outcome.now for trip in outcome.trips], bool)
        self._load = outcome.per_trip(outcome.delivered)
        self._room = problem.trucks.capacity[self._truck_of_trip] - self._load
        self._idle = self.reach.in_service.copy()
        self._idle[self._truck_of_trip[self._still_here]] = False

    def spare_from(self, entitled: Ints) -> Ints:
        """For each product, when the first pack is ready that stays on the dock, or that a line gets beyond
        what it is entitled to. `NOTHING_TO_SPARE` if there is none."""
        outcome, left = self._outcome, self._outcome.left
        can_spare = outcome.delivered - self._problem.pack[self._problem.lines.product] >= entitled
        can_spare &= ~outcome.has_left
        spare = left.grams > 0
        spare[[pick.pallet for pick in outcome.picks if can_spare[pick.line]]] = True
        ready = np.full(len(self._problem.pack), NOTHING_TO_SPARE)
        np.minimum.at(ready, left.product[spare], left.ready[spare])
        return ready

    def to_any_visit(self, line: int) -> Hindrance | None:
        """What would stop this delivery whatever the supply, and whatever else the trucks had to do."""
        customer, customers = int(self._problem.lines.customer[line]), self._problem.customers
        if self._outcome.trip_of_line[line] != NO_TRIP:
            return None
        if not self.reach.in_service.any():
            return hindrances.no_truck()
        if not self.reach.has_road(customer):
            return hindrances.no_road()
        if not self.reach.admitted(customer).any():
            return hindrances.trucks_too_large(customers.max_truck[customer])
        if self.last_departure(customer) != NEVER:
            return None
        if (arrives := self.reach.first_arrival(customer)) > customers.latest[customer]:
            return hindrances.closed_on_arrival(arrives, customers.latest[customer])
        return hindrances.outside_shifts(customers.earliest[customer], customers.latest[customer])

    def to_more(self, line: int, ready: int) -> Hindrance | None:
        """What keeps a pack that is ready at that time from this line, if anything does."""
        if hindrance := self.to_any_visit(line):
            return hindrance
        customer = int(self._problem.lines.customer[line])
        pack = int(self._problem.pack[self._problem.lines.product[line]])
        trip = int(self._outcome.trip_of_line[line])
        if self._outcome.has_left[line] and self._room[trip] >= pack:
            return hindrances.already_left(self._truck_id(trip), self._outcome.trips[trip].departs)
        if not self._outcome.has_left[line] and ready > self.last_departure(customer):
            return hindrances.goods_too_late(ready, self.last_departure(customer))
        if trip == NO_TRIP:
            return self._to_a_stop(customer, pack, ready)
        if self._room[trip] < pack:
            return self._full(customer, trip)
        if ready > (departs := self._outcome.trips[trip].departs):
            return hindrances.truck_cannot_wait(ready, self._truck_id(trip), departs)
        return None

    def could_be_visited(self, line: int) -> bool:
        """Whether a truck that could get there has room for a pack."""
        pack = self._problem.pack[self._problem.lines.product[line]]
        in_time = self.reach.last_departures(self._problem.lines.customer[line]) != NEVER
        return bool((in_time & self._with_room(pack)).any())

    def _to_a_stop(self, customer: int, pack: int, ready: int) -> Hindrance | None:
        problem, customers = self._problem, self._problem.customers
        with_room, admitted = self._with_room(pack), self.reach.admitted(customer)
        suitable = with_room & (self.reach.last_departures(customer) >= ready)
        if problem.duration[problem.dock, customer] >= NO_ROAD and suitable.any():
            return hindrances.no_road()
        if (suitable & self._idle).any():
            return None
        if (with_room & ~admitted).any() and not suitable.any():
            return hindrances.trucks_too_large(customers.max_truck[customer])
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
        alone = len(self._outcome.trips[trip].stops) == 1
        barred = self.reach.in_service & ~self.reach.admitted(customer)
        if self._still_here[trip] and (barred & (self._idle | alone)).any():
            return hindrances.trucks_too_large(self._problem.customers.max_truck[customer])
        if alone:
            return hindrances.more_than_one_load(self._truck_id(trip), capacity)
        return hindrances.truck_full(self._truck_id(trip), self._load[trip], capacity)

    def _truck_id(self, trip: int) -> str:
        return self._outcome.truck_ids[self._outcome.trips[trip].truck]

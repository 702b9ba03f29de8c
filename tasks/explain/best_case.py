"""Which trucks could serve a customer at all, had they nothing else to do.

Every figure is a best case, so "it cannot be done" is always true.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.problem import NO_ROAD, Ints, Problem, Trucks
from solver.routes.access import may_call
from solver.times.log_book import Roadway

NEVER = -1


class BestCase:
    """The earliest arrivals and latest departures for each customer, with every truck idle."""

    def __init__(self, problem: Problem, fleet: Trucks) -> None:
        self._problem = problem
        self._fleet = fleet
        self._may_call, self._roadway = may_call(problem), Roadway(problem)
        self.in_service = fleet.max_trips > 0

    @cached_property
    def way_out(self) -> Ints:
        """The fewest minutes from the dock to each customer, by way of others if that is quicker."""
        return self._quickest(self._problem.duration)

    @cached_property
    def way_back(self) -> Ints:
        """The fewest minutes from each customer to the dock, or zeros if no truck returns."""
        if not self._fleet.returns.any():
            return np.zeros(self._problem.dock + 1, np.int64)
        return self._quickest(self._problem.duration.T)

    def has_road(self, customer: int) -> bool:
        must_return = self._fleet.returns[self.in_service].all()
        return bool(self.way_out[customer] + must_return * self.way_back[customer] < NO_ROAD)

    def admitted(self, customer: int) -> NDArray[np.bool_]:
        """The trucks in service that may call at this customer."""
        return np.asarray(self.in_service & self._may_call[customer])

    def first_arrival(self, customer: int) -> int:
        leaves = int(self._fleet.available_from[self.admitted(customer)].min())
        return self._roadway.arrival(leaves, int(self.way_out[customer]))

    def last_departures(self, customer: int, *, if_never_closed: bool = False) -> Ints:
        """The latest that each truck could leave the dock and still serve this customer, or `NEVER`."""
        customers, fleet, closures = self._problem.customers, self._fleet, self._problem.closures
        service, way_back = customers.service[customer], fleet.returns * self.way_back[customer]
        last_start = np.minimum(
            customers.latest[customer], self._roadway.last_leaving(fleet.available_until, way_back) - service
        )
        if closures and not if_never_closed:
            own = np.flatnonzero(closures.customer == customer)
            for row in own[np.argsort(-closures.shuts[own])]:
                is_closed = closures.trucks[row] & (last_start < closures.opens[row])
                last_start = np.where(
                    is_closed, np.minimum(last_start, closures.shuts[row] - service), last_start
                )
        departs = self._roadway.last_leaving(last_start, self.way_out[customer])
        in_time = (last_start >= customers.earliest[customer]) & (departs >= fleet.available_from)
        short_enough = (
            self.way_out[customer] + way_back
        ) / self._roadway.top_speed + service <= fleet.max_duration
        return np.where(self.admitted(customer) & in_time & short_enough, departs, NEVER)

    def last_departure(self, customer: int) -> int:
        return int(self.last_departures(customer).max(initial=NEVER))

    def _quickest(self, duration: NDArray[np.int32]) -> Ints:
        """Dijkstra's algorithm from the dock. Passing through a customer takes its service time."""
        service = self._problem.customers.service
        minutes: Ints = duration[-1].astype(np.int64)
        unvisited = np.ones(len(service), bool)
        for _ in service:
            nearest = int(np.where(unvisited, minutes[:-1], NO_ROAD + 1).argmin())
            unvisited[nearest] = False
            np.minimum(minutes, minutes[nearest] + service[nearest] + duration[nearest], out=minutes)
        return minutes

"""Finds every tour whose reduced cost is under a limit, by dynamic programming over sets of customers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.exact.goal import Members, Offer, dot
from solver.exact.limits import Limits
from solver.exact.paths import Paths, bound_extensions, extend, look_ahead
from solver.exact.shifts import Shift, ShiftRoads
from solver.exact.time_limit import TimeLimit
from solver.problem import Floats, Ints

RENT_QUANTILES = (0.03, 0.08, 0.15, 0.3, 0.6)
CELLS_PER_TICK = 200_000
ROUNDING = 1e-7
EVERYONE = -1


class FoundTours(NamedTuple):
    """Sets of customers, each at the cost of its best order and times."""

    shift: Ints
    stops: Ints
    cost: Floats
    reduced_cost: Floats

    def take(self, chosen: Ints) -> "FoundTours":
        return FoundTours(
            self.shift[chosen], self.stops[chosen], self.cost[chosen], self.reduced_cost[chosen]
        )


NO_TOURS = FoundTours(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))


def joined(parts: list[FoundTours]) -> FoundTours:
    return FoundTours(*(np.concatenate(column) for column in zip(NO_TOURS, *parts, strict=True)))


def members_of(stops: Ints, customers: int) -> Members:
    return (stops[:, None] >> np.arange(customers) & 1).astype(bool)


class TourSearch:
    """One shift at one set of prices.

    Quantities tie a tour's customers together only through the truck's capacity. Charging a rent for each
    kg of room, and crediting the whole truck at that rent, unties them and gives a bound for any rent.
    """

    def __init__(
        self, number: int, shift: Shift, offer: Offer, truck_price: float, limits: Limits, clock: TimeLimit
    ) -> None:
        self._number, self._shift, self._offer, self._clock = number, shift, offer, clock
        self._limits = limits
        self._customers = len(offer.call_cost)
        self._truck_cost = shift.fixed_cost + truck_price
        gains = offer.gain[::-1] if len(offer.gain) else np.zeros(1)
        self._rents = np.append(0, gains[(len(gains) * np.array(RENT_QUANTILES)).astype(int)])
        self._tolls = limits.even_out(offer.tolls(self._rents))
        self._lightest = np.append(0, np.sort(offer.least_load).cumsum()) - ROUNDING
        self._ahead = self._look_ahead()

    def find(self, limit: float, width: int) -> tuple[FoundTours, float]:
        """Tours under `limit`, keeping `width` paths of each length, and a bound on any tour not returned."""
        found, self._missed = [], limit
        for paths in self._grow(limit, width, among=EVERYONE):
            cost = _finished(self._shift.roads, paths)
            order = np.lexsort((cost, paths.stops))
            order = order[self._limits.allow(paths.stops[order])]
            stops, cheapest = np.unique(paths.stops[order], return_index=True)
            for part in self._parts(len(stops), len(self._offer.kg)):
                driving = cost[order[cheapest[part]]]
                goods = self._offer.cost(members_of(stops[part], self._customers), self._shift.capacity)
                shift = np.full(len(driving), self._number)
                tours = FoundTours(
                    shift, stops[part], driving + self._shift.fixed_cost, driving + self._truck_cost + goods
                )
                found.append(tours.take(np.flatnonzero(tours.reduced_cost < limit)))
        return joined(found), self._missed

    def order(self, stops: int, limit: float, width: int) -> tuple[int, ...]:
        """The best order of a tour that `find` returned for the same limit and width."""
        roads, self._missed = self._shift.roads, limit
        *shorter, paths = self._grow(limit, width, among=stops)
        path = int(np.argmin(_finished(roads, paths)))
        ends_by, order = paths.ends_by[path], [int(paths.last[path])]
        slot = min(ends_by - roads.home[order[0]], paths.cost.shape[1] - 1)
        for before in reversed(shorter):
            stops ^= 1 << order[-1]
            slots = np.argmin(paths.cost[path, : slot + 1]) - roads.step[before.last, order[-1]]
            fits = np.flatnonzero((before.stops == stops) & (before.ends_by == ends_by) & (slots >= 0))
            path = fits[
                np.argmin(before.cost[fits, slots[fits]] + roads.leg_cost[before.last[fits], order[-1]])
            ]
            paths, slot = before, slots[path]
            order.append(int(paths.last[path]))
        return tuple(reversed(order))

    def _look_ahead(self) -> Floats:
        """The least cost to come, by the most stops still allowed, customer, slot and rent."""
        roads = self._shift.roads
        slots = np.arange(roads.time_cost.shape[1])
        closed = (slots < roads.opens[:, None]) | (slots + roads.home[:, None] > roads.ends_by)
        finish = np.where(closed, np.inf, roads.home_cost[:, None])
        tables = [np.repeat(finish[:, :, None], len(self._rents), axis=2)]
        while len(tables) < np.searchsorted(self._lightest, self._shift.capacity) - 1:
            self._clock.tick()
            ahead = tables[-1].copy()
            look_ahead(roads, self._tolls, tables[-1], ahead, np.empty((len(slots) + 1, len(self._rents))))
            if np.array_equal(ahead, tables[-1]):
                break
            tables.append(ahead)
        return np.array(tables)

    def _grow(self, limit: float, width: int, among: int) -> Iterator[Paths]:
        """Paths of one stop, then of two, and so on, as long as any could become a tour under `limit`."""
        roads, departures = self._shift.roads, self._shift.departures
        paths = Paths(
            stops=np.zeros_like(departures),
            last=np.full_like(departures, self._customers),
            ends_by=np.minimum(departures + roads.max_duration, roads.ends_by),
            cost=np.where(np.arange(roads.time_cost.shape[1]) >= departures[:, None], 0, np.inf),
        )
        while True:
            parts = self._parts(len(paths.stops), paths.cost.shape[1])
            bounds = np.concatenate([self._bounds(paths.take(part), among) for part in parts])
            if np.count_nonzero(bounds < limit) > width:
                order = np.argpartition(bounds, width, axis=None)
                self._missed = min(self._missed, bounds.flat[order[width]])
                bounds.flat[order[width:]] = np.inf
            parents, last = np.nonzero(bounds < limit)
            if not len(parents):
                return
            paths = self._extended(paths, parents, last)
            yield paths

    def _bounds(self, paths: Paths, among: int) -> Floats:
        members, capacity, least = (
            members_of(paths.stops, self._customers),
            self._shift.capacity,
            self._offer.least_load,
        )
        room = capacity - dot(members, least)[:, None] - least
        spare = np.minimum(np.searchsorted(self._lightest, room) - 1, len(self._ahead) - 1)
        spare[members_of(self._limits.rule_out(paths.stops) | ~among, self._customers)] = -1
        paid = dot(members, self._tolls) + self._truck_cost - capacity * self._rents
        bounds = np.full(spare.shape, np.inf)
        bound_extensions(self._shift.roads, paths, paid, self._tolls, self._ahead, spare, bounds)
        return bounds

    def _extended(self, paths: Paths, parents: Ints, last: Ints) -> Paths:
        keys = np.array([paths.stops[parents] | 1 << last, last, paths.ends_by[parents]])
        order = np.lexsort(keys)
        is_new = np.diff(keys[:, order], prepend=-1).any(axis=0)
        stops, last, ends_by = np.ascontiguousarray(keys[:, order[is_new]])
        longer = Paths(stops, last, ends_by, np.full((len(stops), paths.cost.shape[1]), np.inf))
        extend(self._shift.roads, paths, parents[order], is_new.cumsum() - 1, longer)
        return longer

    def _parts(self, rows: int, columns: int) -> Iterator[slice]:
        size = CELLS_PER_TICK // (columns + 1) + 1
        for start in range(0, rows, size):
            self._clock.tick()
            yield slice(start, start + size)


def _finished(roads: ShiftRoads, paths: Paths) -> Floats:
    """The cost of each path as a whole tour."""
    slot = np.minimum(paths.ends_by - roads.home[paths.last], paths.cost.shape[1] - 1)
    cost = paths.cost[np.arange(len(slot)), slot.clip(0)] + roads.home_cost[paths.last]
    return np.where(slot >= 0, cost, np.inf)

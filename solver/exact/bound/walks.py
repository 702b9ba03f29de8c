"""Finds the walks of least reduced cost, and a bound on all that it does not find."""

from typing import NamedTuple

import numpy as np

from solver.exact.bound.labels import (
    LOWEST,
    RENTS,
    USUAL_RENT,
    Labels,
    Remembered,
    Tables,
    find_walks,
    look_ahead,
)
from solver.exact.goal import Offer, dot
from solver.exact.shifts import Shift, ShiftRoads
from solver.exact.time_limit import TimeLimit
from solver.problem import Floats, Ints

REMEMBERED = 12
LOOKED_AHEAD = 3
"""Of those, how many the table of costs to come tells apart. It doubles with each."""
WAITING_COUNTS = 0.2
"""Two customers are near by the time between them, and by this share of that between their best times."""
RENT_SHARES = (0, 0.5, 0.8, 1.0, 1.3, 2, 5)
"""Of what a kg of room costs in a full truck. The price of overload is the last rent."""
MOST_LABELS = 1_500_000
WALKS_PER_SHIFT = 60
LONGEST_BLOCK = 16
SLOTS_PER_TICK = 24
MOST_CELLS = 600_000
"""Customers times slots. Beyond that, the tables take hundreds of MB and prices have no time to settle."""


class Walks(NamedTuple):
    calls: Floats
    """By walk and customer."""
    cost: Floats
    """Of the truck, driving and timing."""
    reduced_cost: Floats
    lowest: float
    """No walk has a lower reduced cost, whether it was found or not."""


def can_search(roads: ShiftRoads) -> bool:
    return roads.time_cost.size <= MOST_CELLS and _shortest_step(roads) > 0


def compile_kernels() -> None:
    """Searches a day of one customer and one slot, so that compiling is over before the clock starts."""
    zero, one, free = np.zeros(1, np.int64), np.ones(1, np.int64), np.zeros(1)
    roads = ShiftRoads(np.ones((2, 1), np.int64), np.zeros((2, 1)), zero, one, free[None], one, free, 0, 0)
    goods = Offer(free, free, zero, zero, free, free)
    WalkSearch(roads, 1, 1, TimeLimit(np.inf, None, None)).find(Shift(0, 0, 1, 0, zero, roads), goods, 0, 1)


def _shortest_step(roads: ShiftRoads) -> int:
    origins, stops = roads.step.shape
    return int(roads.step.min(where=~np.eye(origins, stops, dtype=np.bool_), initial=LONGEST_BLOCK))


class WalkSearch:
    """As in `TourSearch`, a rent for room stands in for capacity, and a walk pays the dearest of several."""

    def __init__(self, roads: ShiftRoads, overload_price: float, widest: int, clock: TimeLimit) -> None:
        """All shifts have the same steps and best times, so any `roads` will do."""
        customers, slots = roads.time_cost.shape
        self._overload_price, self._clock = overload_price, clock
        self._memory = _memory(roads)
        masks, room = self._memory.carried.shape[2], customers * widest + 1
        self._leaving = np.empty((masks + 1, _shortest_step(roads) * RENTS))
        self._tables = Tables(
            ahead=np.empty((customers, masks, (slots + 1) * RENTS)),
            served=_labels(MOST_LABELS),
            first=np.zeros((customers + 1, slots), np.int64),
            last=np.ones((customers + 1, slots), np.int64),
            floor=np.empty((customers + 1, slots)),
            waiting=_labels(room),
            promise=np.empty(room),
            queue=np.empty(customers, np.int64),
            best=np.empty(customers),
            through=np.empty(customers, np.int64),
            marks=np.empty(2),
        )

    def find(self, shift: Shift, goods: Offer, truck_price: float, width: int) -> Walks:
        """Keeps `width` labels at each customer and slot."""
        roads, tables, truck_cost = shift.roads, self._tables, shift.fixed_cost + truck_price
        full_truck = max(0.0, truck_cost) + roads.leg_cost[-1].mean() / 2
        rents = np.append(np.array(RENT_SHARES) * full_truck / max(shift.capacity, 1), np.inf)
        rents = rents.clip(0, self._overload_price)
        tolls = goods.tolls(rents)
        self._clock.tick()
        look_ahead(roads, self._memory, tolls, tables.ahead, self._leaving)

        tables.queue[:], tables.best[:], tables.through[:], tables.floor[:] = 0, 0, 0, np.inf
        tables.served.paid[0], tables.served.place[0] = truck_cost - shift.capacity * rents, len(tolls)
        tables.floor[-1, shift.departures[0]] = tables.served.paid[0, USUAL_RENT]
        tables.marks[:], slots, used = 0, np.arange(tables.floor.shape[1]), 1
        for part in np.split(slots, slots[SLOTS_PER_TICK::SLOTS_PER_TICK]):
            self._clock.tick()
            used = find_walks(roads, self._memory, tolls, tables, width, part, used)

        ends, customer = np.unique(tables.through, return_index=True)
        best = np.argsort(tables.best[customer], kind="stable")[
            : min(WALKS_PER_SHIFT, np.count_nonzero(ends))
        ]
        ends, calls = ends[best], self._calls(ends[best])
        cost = tables.served.paid[ends, 0] + roads.home_cost[tables.served.place[ends]]
        cost -= dot(calls, tolls[:, 0]) + truck_price
        return Walks(calls, cost, tables.best[customer[best]], float(tables.marks[LOWEST]))

    def _calls(self, labels: Ints) -> Floats:
        served, calls = self._tables.served, np.zeros((len(labels), len(self._tables.best)))
        while len(walks := np.flatnonzero(labels)):
            calls[walks, served.place[labels[walks]]] += 1
            labels = served.parent[labels]
        return calls


def _labels(count: int) -> Labels:
    return Labels(np.zeros((count, RENTS)), *(np.zeros(count, np.int64) for _ in range(3)))


def _memory(roads: ShiftRoads) -> Remembered:
    step, best_slot = roads.step[:-1], roads.time_cost.argmin(axis=1)
    customers = len(step)
    apart = np.minimum(step, step.T) + WAITING_COUNTS * np.abs(best_slot[:, None] - best_slot)
    np.fill_diagonal(apart, np.inf)
    nearest = np.argsort(apart, axis=1, kind="stable")[:, : min(REMEMBERED, customers - 1)].copy()
    bit = np.zeros((customers + 1, customers + 1), np.int64)
    np.put_along_axis(bit[:-1], nearest, 1 << np.arange(nearest.shape[1]), axis=1)

    few = min(LOOKED_AHEAD, nearest.shape[1])
    masks, short = np.arange(1 << few), (bit[:-1, :-1] % (1 << few)).astype(np.int8)
    carried = np.repeat(short.T[:, :, None], len(masks), axis=2)
    for place in range(few):
        carried[:, :, masks >> place & 1 == 1] |= short.T[nearest[:, place], :, None]
    carried[short[:, :, None] & masks.astype(np.int8) != 0] = -1
    return Remembered(nearest, bit, np.ascontiguousarray(carried), best_slot)

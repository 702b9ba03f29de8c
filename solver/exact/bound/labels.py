"""The compiled loops of the search for walks: tours that may come back to a customer they have forgotten.

At each stop a walk remembers only those of its earlier stops that are among the nearest (an ng-route).
Every step takes at least one slot, so both loops go through the day once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.exact.shifts import ShiftRoads
from solver.kernels.compiler import entry, inlined
from solver.problem import Floats, Ints

RENTS = 8
USUAL_RENT = 3
"""Which of them rules out the most."""
NEAR_THE_BEST = 0.5
"""Once a walk gains something, those that cannot gain this share of it are not followed."""
LOWEST, LIMIT = range(2)
"""The marks: a bound on every walk that was finished or crowded out, and the promise that is given up."""


class Remembered(NamedTuple):
    """What is remembered at a customer is a mask over its `nearest`."""

    nearest: Ints
    bit: Ints
    """By place and other place. 0 if the other is not among its nearest."""
    carried: NDArray[np.int8]
    """By origin, stop and mask of the first few bits: that mask after the step, or -1 if it is barred."""
    best_slot: Ints
    """By customer, the first in which service costs least."""


class Labels(NamedTuple):
    """Beginnings of walks."""

    paid: Floats
    """The reduced cost so far, at each rent."""
    mask: Ints
    parent: Ints
    place: Ints


class Tables(NamedTuple):
    """What one search works in."""

    ahead: Floats
    """By customer, short mask, and slot times rent: the least cost to come, on arriving then."""
    served: Labels
    """With the last service started in a given slot."""
    first: Ints
    last: Ints
    floor: Floats
    """By place and slot: its range of `served`, and the least that those paid at the usual rent."""
    waiting: Labels
    """A block for each customer. `place` is the last slot in which starting the service can help."""
    promise: Floats
    """For each of those, a bound on the reduced cost of every walk that begins so."""
    queue: Ints
    """By customer, how many are waiting."""
    best: Floats
    through: Ints
    """By customer, the reduced cost and last label of the best walk that calls there."""
    marks: Floats


@inlined
def _lower(target: Floats, source: Floats, extra: float) -> None:
    for cell in range(len(source)):
        target[cell] = min(target[cell], source[cell] + extra)


@entry
def look_ahead(roads: ShiftRoads, memory: Remembered, tolls: Floats, ahead: Floats, leaving: Floats) -> None:
    """Fills `ahead`, one rent at a time. `leaving` is scratch, for as many slots as the shortest step."""
    customers, masks, cells = ahead.shape
    block = leaving.shape[1] // RENTS
    for until in range(cells // RENTS - 1, 0, -block):
        since = max(0, until - block)
        for origin in range(customers):
            opens, closes = max(since, roads.opens[origin]), min(until, roads.closes[origin])
            leaving[:] = np.inf
            for slot in range(opens, min(closes, roads.ends_by - roads.home[origin] + 1)):
                leaving[masks, (slot - opens) * RENTS : (slot - opens + 1) * RENTS] = roads.home_cost[origin]
            for stop in range(customers if opens < closes else 0):
                step, leg = roads.step[origin, stop], roads.leg_cost[origin, stop]
                low, high = (opens + step) * RENTS, min(closes + step, roads.closes[stop]) * RENTS
                if low >= high or stop == origin:
                    continue
                fresh = memory.carried[origin, stop, 0]
                if fresh == memory.carried[origin, stop, masks - 1]:
                    _lower(leaving[masks], ahead[stop, fresh, low:high], leg)
                    continue
                for mask in range(masks):
                    kept = memory.carried[origin, stop, mask]
                    if kept >= 0:
                        _lower(leaving[mask], ahead[stop, kept, low:high], leg)
            for mask in range(masks):
                own = ahead[origin, mask]
                for slot in range(min(until, roads.closes[origin]) - 1, since - 1, -1):
                    for rent in range(RENTS):
                        least = own[(slot + 1) * RENTS + rent] if slot + 1 < roads.closes[origin] else np.inf
                        if slot >= opens:
                            cell = (slot - opens) * RENTS + rent
                            onward = min(leaving[mask, cell], leaving[masks, cell])
                            least = min(least, onward + roads.time_cost[origin, slot] + tolls[origin, rent])
                        own[slot * RENTS + rent] = least


@inlined
def _highest(paid: Floats, label: int, ahead: Floats, stop: int, mask: int, slot: int) -> float:
    """Every rent gives a bound, so the highest holds."""
    highest, short = -np.inf, mask & (ahead.shape[1] - 1)
    for rent in range(RENTS):
        highest = max(highest, paid[label, rent] + ahead[stop, short, slot * RENTS + rent])
    return highest


@inlined
def _beats(labels: Labels, one: int, other: int) -> bool:
    if labels.mask[one] & ~labels.mask[other]:
        return False
    rent = 0
    while rent < RENTS and labels.paid[one, rent] <= labels.paid[other, rent]:
        rent += 1
    return rent == RENTS


@inlined
def _move(tables: Tables, source: int, target: int) -> None:
    waiting = tables.waiting
    for rent in range(RENTS):
        waiting.paid[target, rent] = waiting.paid[source, rent]
    waiting.mask[target], waiting.parent[target] = waiting.mask[source], waiting.parent[source]
    waiting.place[target], tables.promise[target] = waiting.place[source], tables.promise[source]


@inlined
def _admit(tables: Tables, stop: int, begin: int, width: int, slot: int) -> float:
    """Takes in the last label of `waiting`. Returns the promise of one for which there was no room."""
    waiting, new = tables.waiting, len(tables.promise) - 1
    end, worst = begin + tables.queue[stop], new
    for old in range(begin, end):
        if _beats(waiting, old, new):
            return np.inf
    for old in range(end - 1, begin - 1, -1):
        if _beats(waiting, new, old):
            end -= 1
            _move(tables, end, old)
    tables.queue[stop] = min(end - begin + 1, width)
    if end < begin + width:
        _move(tables, new, end)
        return np.inf
    for old in range(begin, end):
        if waiting.place[old] < slot:
            _move(tables, new, old)
            return np.inf
        if tables.promise[old] > tables.promise[worst]:
            worst = old
    lost: float = tables.promise[worst]
    _move(tables, new, worst)
    return lost


@inlined
def _drop_hopeless(tables: Tables, stop: int, begin: int, slot: int) -> None:
    waiting = tables.waiting
    for old in range(begin + tables.queue[stop] - 1, begin - 1, -1):
        tables.promise[old] = _highest(waiting.paid, old, tables.ahead, stop, waiting.mask[old], slot)
        if tables.promise[old] >= tables.marks[LIMIT]:
            tables.queue[stop] -= 1
            _move(tables, begin + tables.queue[stop], old)


@inlined
def _arrives(memory: Remembered, tables: Tables, label: int, stop: int, slot: int, leg: float) -> bool:
    """Writes the label's next step as the last of `waiting`, if it may be taken and has any hope."""
    served, waiting, new = tables.served, tables.waiting, len(tables.promise) - 1
    origin, limit = served.place[label], tables.marks[LIMIT]
    if served.mask[label] & memory.bit[origin, stop]:
        return False
    if leg + _highest(served.paid, label, tables.ahead, stop, 0, slot) >= limit:
        return False
    mask = memory.bit[stop, origin]
    for place in range(memory.nearest.shape[1]):
        if served.mask[label] >> place & 1:
            mask |= memory.bit[stop, memory.nearest[origin, place]]
    for rent in range(RENTS):
        waiting.paid[new, rent] = served.paid[label, rent] + leg
    waiting.mask[new], waiting.parent[new] = mask, label
    tables.promise[new] = _highest(waiting.paid, new, tables.ahead, stop, mask, slot)
    return bool(tables.promise[new] < limit)


@inlined
def _serve(
    roads: ShiftRoads, tolls: Floats, tables: Tables, old: int, new: int, stop: int, slot: int
) -> None:
    """Starts the service of a waiting label, and notes the walk that ends with it."""
    served, waiting, marks, whole = tables.served, tables.waiting, tables.marks, -np.inf
    for rent in range(RENTS):
        served.paid[new, rent] = waiting.paid[old, rent] + roads.time_cost[stop, slot] + tolls[stop, rent]
        whole = max(whole, served.paid[new, rent] + roads.home_cost[stop])
    served.mask[new], served.parent[new], served.place[new] = waiting.mask[old], waiting.parent[old], stop
    tables.floor[stop, slot] = min(tables.floor[stop, slot], served.paid[new, USUAL_RENT])
    if whole < 0 and slot + roads.home[stop] <= roads.ends_by:
        marks[LOWEST], marks[LIMIT] = min(marks[LOWEST], whole), min(marks[LIMIT], NEAR_THE_BEST * whole)
        label = new
        while label:
            if whole < tables.best[served.place[label]]:
                tables.best[served.place[label]], tables.through[served.place[label]] = whole, new
            label = served.parent[label]


@entry
def find_walks(
    roads: ShiftRoads, memory: Remembered, tolls: Floats, tables: Tables, width: int, slots: Ints, used: int
) -> int:
    """Carries the search on through `slots`. Label 0 is at the dock. Returns how many are now used."""
    marks, customers = tables.marks, len(tolls)
    for slot in slots:
        for stop in range(customers):
            if not roads.opens[stop] <= slot < roads.closes[stop]:
                continue
            begin, usual = stop * width, tables.ahead[stop, 0, slot * RENTS + USUAL_RENT]
            _drop_hopeless(tables, stop, begin, slot)
            for origin in range(customers + 1):
                latest, leg = slot - roads.step[origin, stop], roads.leg_cost[origin, stop]
                if latest < 0 or origin == stop:
                    continue
                for left in range(0 if slot == roads.opens[stop] else latest, latest + 1):
                    if tables.floor[origin, left] + leg + usual >= marks[LIMIT]:
                        continue
                    for label in range(tables.first[origin, left], tables.last[origin, left]):
                        if _arrives(memory, tables, label, stop, slot, leg):
                            tables.waiting.place[-1] = max(slot, memory.best_slot[stop])
                            marks[LOWEST] = min(marks[LOWEST], _admit(tables, stop, begin, width, slot))

            tables.first[stop, slot] = used
            for old in range(begin, begin + tables.queue[stop]):
                if tables.waiting.place[old] < slot:
                    continue
                if used == len(tables.served.mask):
                    marks[LOWEST] = min(marks[LOWEST], tables.promise[old])
                else:
                    _serve(roads, tolls, tables, old, used, stop, slot)
                    used += 1
            tables.last[stop, slot] = used
    return used

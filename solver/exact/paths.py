"""The compiled loops of the search for tours."""

from typing import NamedTuple

import numpy as np

from solver.exact.shifts import ShiftRoads
from solver.kernels.compiler import entry
from solver.problem import Floats, Ints


class Paths(NamedTuple):
    """Beginnings of tours. Each stands for every order of its stops that ends at `last`."""

    stops: Ints
    """One bit a customer."""
    last: Ints
    ends_by: Ints
    cost: Floats
    """By path and slot: the least cost of driving and timing, with the last service started by then."""

    def take(self, part: slice) -> "Paths":
        return Paths(self.stops[part], self.last[part], self.ends_by[part], self.cost[part])


@entry
def look_ahead(roads: ShiftRoads, tolls: Floats, shorter: Floats, ahead: Floats, arriving: Floats) -> None:
    """Allows one more stop than `shorter` does, in the least cost to come, by customer, slot and rent.

    Customers may be repeated here, which is what makes it quick, and only a bound. `arriving` is scratch.
    """
    customers, _, rents = ahead.shape
    for stop in range(customers):
        for rent in range(rents):
            arriving[roads.closes[stop], rent] = np.inf
        for slot in range(roads.closes[stop] - 1, -1, -1):
            for rent in range(rents):
                served = roads.time_cost[stop, slot] + tolls[stop, rent] + shorter[stop, slot, rent]
                arriving[slot, rent] = min(served, arriving[slot + 1, rent])
        for origin in range(customers):
            if origin == stop:
                continue
            step, leg_cost = roads.step[origin, stop], roads.leg_cost[origin, stop]
            for slot in range(roads.opens[origin], min(roads.closes[origin], roads.closes[stop] - step)):
                for rent in range(rents):
                    ahead[origin, slot, rent] = min(
                        ahead[origin, slot, rent], leg_cost + arriving[slot + step, rent]
                    )


@entry
def bound_extensions(
    roads: ShiftRoads, paths: Paths, paid: Floats, tolls: Floats, ahead: Floats, spare: Ints, bounds: Floats
) -> None:
    """Sets, for each path and next stop, a bound on the reduced cost of every tour that begins so.

    `paid` is what each path owes so far at each rent. `spare` is how many stops could follow the next,
    or -1 where the next is ruled out. Every rent gives a bound, so the highest holds.
    """
    for path in range(len(spare)):
        for stop in range(len(tolls)):
            more = spare[path, stop]
            if more < 0:
                continue
            step, least = roads.step[paths.last[path], stop], np.inf
            for slot in range(max(step, roads.opens[stop]), min(roads.closes[stop], paths.ends_by[path] + 1)):
                so_far = paths.cost[path, slot - step] + roads.time_cost[stop, slot]
                if so_far == np.inf:
                    continue
                rest = -np.inf
                for rent in range(tolls.shape[1]):
                    rest = max(rest, paid[path, rent] + tolls[stop, rent] + ahead[more, stop, slot, rent])
                least = min(least, so_far + rest)
            bounds[path, stop] = least + roads.leg_cost[paths.last[path], stop]


@entry
def extend(roads: ShiftRoads, paths: Paths, parents: Ints, children: Ints, longer: Paths) -> None:
    """Lowers the costs of each child in `longer` to those of coming from its parent."""
    for move in range(len(parents)):
        parent, child = parents[move], children[move]
        origin, stop = paths.last[parent], longer.last[child]
        step, least = roads.step[origin, stop], np.inf
        for slot in range(max(step, roads.opens[stop]), paths.cost.shape[1]):
            if slot < roads.closes[stop]:
                served = paths.cost[parent, slot - step] + roads.time_cost[stop, slot]
                least = min(least, served + roads.leg_cost[origin, stop])
            longer.cost[child, slot] = min(longer.cost[child, slot], least)


def compile_kernels() -> None:
    """Calls each kernel with nothing to do, so that compiling is over before the clock starts."""
    ints = {axes: np.zeros((0,) * axes, np.int64) for axes in (1, 2)}
    floats = {axes: np.zeros((0,) * axes) for axes in (1, 2, 3, 4)}
    roads = ShiftRoads(ints[2], floats[2], ints[1], ints[1], floats[2], ints[1], floats[1], 0, 0)
    paths = Paths(ints[1], ints[1], ints[1], floats[2])
    look_ahead(roads, floats[2], floats[3], floats[3], floats[2])
    bound_extensions(roads, paths, floats[2], floats[2], floats[4], ints[2], floats[2])
    extend(roads, paths, ints[1], ints[1], paths)

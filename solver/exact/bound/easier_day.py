"""A day with fewer waves and kinds of truck, on which every plan of the real day is allowed and no dearer."""

from copy import deepcopy
from dataclasses import replace

import numpy as np

from solver.problem import UNLIMITED, Ints, Problem
from solver.routes.access import may_call, truck_kinds

MOST_WAVES = 3
KINDS_TIMES_CUSTOMERS = 1500
"""Each kind is searched on its own with each wave, so a larger day can afford fewer."""


def eased(problem: Problem) -> Problem:
    trucks, welcome = deepcopy(problem.trucks), may_call(problem)
    trucks.max_duration[:] = UNLIMITED
    day = replace(
        problem,
        trucks=trucks,
        suitable=welcome,
        customers=problem.customers._replace(max_truck=np.full(problem.dock, UNLIMITED)),
        supply=problem.supply._replace(ready=_fewer_waves(problem)),
    )
    kinds = sorted(truck_kinds(day), key=lambda kind: trucks.capacity[kind[0]])
    groups = min(len(kinds), max(1, KINDS_TIMES_CUSTOMERS // problem.dock))
    for group in np.array_split(np.arange(len(kinds)), groups):
        alike = np.concatenate([kinds[kind] for kind in group])
        for column in trucks.fixed_cost, trucks.cost_factor, trucks.available_from, trucks.returns:
            column[alike] = column[alike].min()
        for column in trucks.capacity, trucks.available_until:
            column[alike] = column[alike].max()
        welcome[:, alike] = welcome[:, alike].any(axis=1, keepdims=True)
    return day


def _fewer_waves(problem: Problem) -> Ints:
    """Each pallet is ready with the last wave that is kept before it."""
    ready = np.where(problem.supply.ready > problem.trucks.available_from.min(), problem.supply.ready, 0)
    waves = np.union1d(ready, [0])
    kept = np.unique(waves[len(waves) * np.arange(MOST_WAVES) // MOST_WAVES])
    earlier: Ints = kept[np.searchsorted(kept, ready, side="right") - 1]
    return earlier

"""Sharing one search between threads: each anneals the trucks of one part of town for an epoch."""

from collections.abc import Sequence

import numpy as np

from solver.problem import Ints
from solver.search.worker import Tours, Worker
from solver.times.doors import set_free_doors

LOADINGS_A_TURN = 4


def split(worker: Worker, count: int, chance: np.random.Generator) -> Ints:
    """A region for each truck: bands of about equal work, between two customers picked at random."""
    search, dock = worker.search, worker.walk.dock
    truck_of = search.customers["truck"]
    served = np.flatnonzero(truck_of >= 0)
    one, other = chance.integers(dock, size=2)
    durations = search.legs_from["cost"]
    side = (durations[one, :dock] - durations[other, :dock])[served]
    stops = np.bincount(truck_of[served], minlength=len(search.trucks))
    centres = np.bincount(truck_of[served], side, len(stops)) / np.maximum(stops, 1)
    order = np.argsort(centres, kind="stable")
    regions = np.empty(len(stops), np.int64)
    regions[order] = (np.cumsum(stops[order]) - stops[order] / 2) * count // max(1, len(served))
    idle = np.flatnonzero(stops == 0)
    regions[idle] = (np.arange(len(idle)) + chance.integers(count)) % count
    return regions


def share_doors(worker: Worker, region: int, count: int, turn: int) -> None:
    """Leave a region only its share of the free doors. An odd one passes round every few loadings."""
    if loading := worker.walk.loading:
        minutes = worker.search.minutes
        whose_turn = (np.arange(len(minutes)) + turn) // (LOADINGS_A_TURN * loading)
        set_free_doors(minutes, (minutes["free_doors"] + (whose_turn + region) % count) // count, loading)


def merge(workers: Sequence[Worker], regions: Ints, count: int) -> Tours:
    """Join the best worker's tours of each region, and leave the result in the first worker."""
    winners = [min(workers[region::count], key=lambda worker: worker.score) for region in range(count)]
    width = max(int(worker.search.tours["length"].max()) for worker in winners)
    plans = [Tours.of(worker.search.tours, worker.search.slots, width) for worker in winners]
    scores = [worker.score for worker in winners]
    trucks = np.arange(len(regions))
    plan = Tours(*(np.stack(column)[regions, trucks] for column in zip(*plans, strict=True)))
    stops = plan.places[plan.stops(workers[0].walk.dock)]
    # Two regions can take on the same unserved customer, or count on the same goods.
    if len(np.unique(stops)) == len(stops):
        workers[0].load(plan)
        if workers[0].score[:2] <= min(scores)[:2]:
            return plan
    plan = plans[scores.index(min(scores))]
    workers[0].load(plan)
    return plan

"""Choosing a fleet before the routes: one that just holds the goods, which a search seldom finds."""

import numpy as np
from numpy.typing import NDArray

from solver.problem import Floats, Ints, Problem

DRAWS = 100


def trip_grams(problem: Problem, grams: Ints) -> Floats:
    """What each truck holds of this mix of goods, by weight or by volume."""
    holds = problem.trucks.capacity.astype(float)
    if problem.volumes and (volume := grams @ problem.volumes.per_gram[problem.lines.product]):
        holds = np.minimum(holds, problem.volumes.capacity * grams.sum() / volume)
    return holds


def lean_fleet(problem: Problem, grams: Ints, chance: np.random.Generator) -> NDArray[np.bool_]:
    """Of many fleets that could carry these grams, drawn with a lean towards cheap space, the cheapest."""
    trucks, total, holds = problem.trucks, grams.sum(), trip_grams(problem, grams)
    # Time may not allow every trip that a truck is permitted.
    space = holds * (1 + chance.random() * (trucks.max_trips.clip(max=problem.dock) - 1))
    noise = chance.lognormal(0, chance.uniform(0, 0.3, (DRAWS, 1)), (DRAWS, len(space)))
    order = np.argsort(trucks.fixed_cost / np.maximum(space, 1) * noise, kind="stable")
    needed = np.cumsum(space[order], axis=1) - space[order] < total
    best = np.argmin((trucks.fixed_cost[order] * needed).sum(axis=1) * chance.normal(1, 0.005, DRAWS))
    return np.isin(np.arange(len(space)), order[best][needed[best]])

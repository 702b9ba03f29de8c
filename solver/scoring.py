"""The score of a finished plan, in full precision."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.problem import GRAMS_PER_KG, Floats, Ints, Lines, Problem
from solver.solution import Score, Trip


def quantity_costs(lines: Lines, grams: Ints) -> Floats:
    under, over = np.maximum(lines.low - grams, 0), np.maximum(grams - lines.high, 0)
    return np.asarray((under * lines.under_cost + over * lines.over_cost) / GRAMS_PER_KG)


def _driving_cost(problem: Problem, trips: Sequence[Trip]) -> float:
    trucks, customers, dock = problem.trucks, problem.customers, problem.dock
    cost = 0.0
    for index, trip in enumerate(trips):
        last = index + 1 == len(trips) or trips[index + 1].truck != trip.truck
        path = [dock, *trip.stops, *([dock] if trucks.returns[trip.truck] or not last else [])]
        cost += trucks.cost_factor[trip.truck] * sum(problem.cost[leg] for leg in pairwise(path))
        cost += trucks.fixed_cost[trip.truck] * last
    stops = np.array([stop for trip in trips for stop in trip.stops], dtype=np.int64)
    starts = np.array([start for trip in trips for start in trip.starts], dtype=np.int64)
    cost += customers.early_cost[stops] @ np.maximum(customers.preferred[stops] - starts, 0)
    cost += customers.late_cost[stops] @ np.maximum(starts - customers.preferred_until[stops], 0)
    return float(cost)


def score_of(problem: Problem, trips: Sequence[Trip], delivered: Ints) -> Score:
    """`trips` are by truck, then by departure."""
    breach = int(np.maximum(problem.lines.min - delivered, 0).sum())
    leftover = int(problem.supply.grams.sum() - delivered.sum())
    cost = _driving_cost(problem, trips) + float(quantity_costs(problem.lines, delivered).sum())
    if problem.leftover_cost is None:
        return Score(breach, leftover, cost)
    return Score(breach, 0, cost + problem.leftover_cost * leftover / GRAMS_PER_KG)

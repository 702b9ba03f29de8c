"""The score of a finished plan, in full precision."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem
from solver.solution import Score, Trip
from solver.times.log_book import log_book, working_times


def quantity_costs(problem: Problem, grams: Ints) -> Floats:
    lines = problem.lines
    under, over = np.maximum(lines.low - grams, 0), np.maximum(grams - lines.high, 0)
    change = np.abs(grams - lines.ordered) * problem.change_cost
    return np.asarray((under * lines.under_cost + over * lines.over_cost + change) / GRAMS_PER_KG)


def _driving_cost(problem: Problem, trips: Sequence[Trip], breaks: Mapping[int, int]) -> float:
    trucks, customers, driven = problem.trucks, problem.customers, list(log_book(problem, trips, breaks))
    cost = 0.0
    for trip, own in zip(trips, driven, strict=True):
        cost += trucks.cost_factor[trip.truck] * problem.cost[own.places[:-1], own.places[1:]].sum()
    for truck, worked in working_times(problem, trips, driven).items():
        cost += trucks.fixed_cost[truck] + (0 if problem.wage is None else problem.wage[truck] * worked)
    stops = np.array([stop for trip in trips for stop in trip.stops], dtype=np.int64)
    starts = np.array([start for trip in trips for start in trip.starts], dtype=np.int64)
    cost += customers.early_cost[stops] @ np.maximum(customers.preferred[stops] - starts, 0)
    cost += customers.late_cost[stops] @ np.maximum(starts - customers.preferred_until[stops], 0)
    return float(cost)


def score_of(problem: Problem, trips: Sequence[Trip], delivered: Ints, breaks: Mapping[int, int]) -> Score:
    """`trips` are by truck, then by departure."""
    breach = int(np.maximum(problem.lines.min - delivered, 0).sum())
    leftover = int(problem.supply.grams.sum() - delivered.sum())
    cost = _driving_cost(problem, trips, breaks) + float(quantity_costs(problem, delivered).sum())
    if problem.leftover_cost is None:
        return Score(breach, leftover, cost)
    return Score(breach, 0, cost + problem.leftover_cost * leftover / GRAMS_PER_KG)

"""A start in which everyone has the truck that they are used to."""

import numpy as np

from solver.problem import Problem
from solver.solution import Route


def usual_routes(problem: Problem) -> list[Route]:
    """In order of time, a load at a time. The search drops what cannot be driven."""
    if problem.habit is None:
        return []
    customers, trucks = problem.customers, problem.trucks
    grams = np.bincount(problem.lines.customer, problem.lines.min, problem.dock)
    by_time, routes = np.lexsort((customers.preferred, customers.latest)), []
    for truck in range(len(trucks.capacity)):
        own = by_time[problem.habit.truck[by_time] == truck]
        loads = np.maximum(np.cumsum(grams[own]) - 1, 0) // max(trucks.capacity[truck], 1)
        routes += [
            Route(truck, tuple(own[loads == load].tolist()))
            for load in np.unique(loads)[: trucks.max_trips[truck]]
        ]
    return routes

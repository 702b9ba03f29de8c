"""The travel matrices, as the search reads them."""

import numpy as np

from solver.kernels.records import Records, table
from solver.kernels.state import Leg
from solver.problem import NO_ROAD, Problem


def search_legs(problem: Problem) -> Records[Leg]:
    """The travel matrices, and one more place, where open routes end at no cost."""
    dock = problem.dock
    legs = table(Leg, dock + 2, dock + 2)
    cost, duration = legs["cost"], legs["duration"]
    cost[:-1, :-1], duration[:-1, :-1] = problem.cost, problem.duration
    cost[duration >= NO_ROAD] = 0
    duration[:dock] += problem.customers.service[:, None].astype(np.int32)
    duration[:dock, dock] += problem.reload
    return legs

"""From tours to a plan: whole packs, fair shares and times."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from solver.kernels.anneal import allocate_packs
from solver.kernels.state import IMPOSSIBLE, NOWHERE
from solver.layout import Layout
from solver.pack_program import PackProgram
from solver.problem import Ints, Problem
from solver.scoring import score_of
from solver.sharing import share
from solver.solution import Route, Solution
from solver.timetable import timetable
from solver.worker import Worker

SMALL_DAY_LINES = 60
BACKTRACKS = 2000
PACK_TOLERANCE = 5e-5
"""On larger days, the share of the total cost within which whole packs count as optimal."""


def nothing_delivered(problem: Problem) -> Solution:
    delivered = np.zeros(len(problem.lines.product), np.int64)
    return Solution((), delivered, score_of(problem, (), delivered))


def _whole_flow(worker: Worker, deadline: float) -> Ints | None:
    """Branch and bound gives an allocation to fall back on, and HiGHS closes what gap it leaves."""
    lines, network = worker.layout.problem.lines, worker.goods.network
    small = len(lines.product) <= SMALL_DAY_LINES
    proven = allocate_packs(worker.search, worker.goods, BACKTRACKS if small else 0)
    whole = None if worker.goods.verdicts[0].breach == IMPOSSIBLE else network.arcs["whole"].copy()
    worker.goods.verdicts[0].key = 0
    if proven:
        return whole
    stop_of = np.where(worker.search.customers["truck"][lines.customer] == NOWHERE, -1, lines.customer)
    cost = worker.search.tours["cost"].sum() + network.ledger.cost
    tolerance = cost * (1e-9 if small else PACK_TOLERANCE)
    return PackProgram(network, stop_of).improve(whole, tolerance, deadline)


def finish(worker: Worker, deadline: float = math.inf) -> Solution | None:
    """The best plan on a worker's tours, or None if one of their stops can be given nothing."""
    problem = worker.layout.problem
    flow = _whole_flow(worker, deadline)
    if flow is None:
        return None
    lines = problem.lines
    delivered = share(worker.goods.network, flow, lines.ordered, lines.customer)[: len(lines.product)]
    trips = timetable(problem, worker.routes(), delivered)
    return Solution(trips, delivered, score_of(problem, trips, delivered))


def complete(problem: Problem, routes: Sequence[Route]) -> Solution | None:
    """The best times and quantities for given routes, or None if they break a rule.

    A trip also draws on goods that are ready after its release, where waiting for them costs nothing.
    """
    if not routes:
        return nothing_delivered(problem)
    stops = [stop for route in routes for stop in route.stops]
    trips = Counter(route.truck for route in routes)
    if len(set(stops)) < len(stops) or not all(route.stops for route in routes):
        return None
    if any(count > problem.trucks.max_trips[truck] for truck, count in trips.items()):
        return None
    worker = Worker(Layout.of(problem), seed=0)
    return finish(worker) if worker.begin(routes, fill=False) else None

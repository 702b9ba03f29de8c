"""From tours to a plan: whole packs, fair shares and times."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from solver.kernels.state import IMPOSSIBLE, NOWHERE
from solver.problem import PINNED_QUANTITY, Ints, Problem
from solver.quantities.arcs import RATES, grams_on_segments
from solver.quantities.fair_shares import share
from solver.quantities.pack_program import PackProgram
from solver.quantities.side_rows import SideRows
from solver.quantities.stock import Stock
from solver.scoring import score_of
from solver.search.final_times import FinalTimes
from solver.search.iterations import allocate_packs
from solver.search.prepared_day import PreparedDay
from solver.search.worker import Ranks, Worker
from solver.solution import Route, Solution

PROVEN_LINES = 250
BACKTRACKS = 300
PACK_TOLERANCE = 1e-4
"""On larger days, the share of the total cost within which whole packs count as optimal."""
CLOSING_SECONDS = 1.2e-5
"""For each line: HiGHS looks at the clock rarely on a large program, and shares and times come after it."""


def nothing_delivered(problem: Problem) -> Solution:
    delivered = np.zeros(len(problem.lines.product), np.int64)
    return Solution((), delivered, score_of(problem, (), delivered, {}))


def _branch_and_bound(worker: Worker, effort: int) -> tuple[Ints | None, bool]:
    """A whole-pack flow, and whether it is proven the best."""
    proven, verdict = allocate_packs(worker.search, worker.goods, effort), worker.goods.verdicts[0]
    verdict.key = 0
    if verdict.breach == IMPOSSIBLE:
        return None, proven
    arcs, side = worker.goods.network.arcs, SideRows(worker.goods)
    whole = side.completed(arcs["whole"].copy())
    # With side rows, loose goods were rounded down to the gram.
    return whole, proven and not (
        side.exist and (whole is None or (arcs["pack"][: len(worker.goods.lines)] == 1).any())
    )


def _shared(worker: Worker, flow: Ints) -> Ints:
    lines, recent, turns = worker.day.problem.lines, worker.day.problem.recent_fill, worker.day.visits.turns
    ordered, had = (
        (np.maximum(recent.ordered, lines.ordered), recent.filled) if recent else (lines.ordered, 0)
    )
    return share(worker.goods, flow, ordered, had, lines.customer, turns[lines.customer])


def _rounded_down(worker: Worker) -> Ints | None:
    """Opened packs stay behind, and each kind of goods then fills the space left. Quicker than a dive."""
    arcs, side = worker.goods.network.arcs, SideRows(worker.goods)
    flow = side.completed(arcs["flow"] // arcs["pack"] * arcs["pack"])
    if flow is None:
        return None
    flow, owners = _shared(worker, flow), worker.day.problem.lines.customer
    stops = np.flatnonzero(worker.search.customers["truck"] != NOWHERE)
    return side.completed(flow) if np.isin(stops, owners[flow[: len(owners)] > 0]).all() else None


def _whole_flow(worker: Worker, deadline: float) -> Ints | None:
    """Branch and bound on the flow settles small days and always gives something. HiGHS does the rest."""
    lines, network = worker.day.problem.lines, worker.goods.network
    small = len(lines.product) <= PROVEN_LINES
    whole, proven = None, False
    if small or not (network.arcs["flow"] % network.arcs["pack"]).any():
        whole, proven = _branch_and_bound(worker, BACKTRACKS if small else 0)
    if proven:
        return whole
    stop_of = np.where(worker.search.customers["truck"][lines.customer] == NOWHERE, -1, lines.customer)
    cost = worker.search.tours["cost"].sum() + abs(network.ledger.cost)
    program = PackProgram(worker.goods, stop_of, cost * (1e-9 if small else PACK_TOLERANCE))
    whole = program.improve(whole, deadline - CLOSING_SECONDS * len(lines.product), prove=small)
    if not small and program.loses_goods(whole):
        rough = _rounded_down(worker) if network.ledger.has_side_rows else _branch_and_bound(worker, 0)[0]
        whole = program.better(whole, rough)
    return whole


def whole_pack_score(worker: Worker, deadline: float) -> Ranks:
    """Of the tours of a worker that opens packs."""
    if (flow := _whole_flow(worker, deadline)) is None:
        return IMPOSSIBLE, 0, 0
    network = worker.goods.network
    upto = network.segments["upto"]
    moved = grams_on_segments(upto, flow) - grams_on_segments(upto, network.arcs["flow"])
    breach, leftover, cost = (
        relaxed + float((moved * network.segments[rate]).sum())
        for relaxed, rate in zip(worker.score, RATES, strict=True)
    )
    return round(breach, 1), round(leftover, 1), cost


def finish(worker: Worker, deadline: float = math.inf) -> Solution | None:
    """The best plan on a worker's tours, or None if one of their stops can be given nothing."""
    flow = _whole_flow(worker, deadline)
    if flow is None:
        return None
    given, visits, lines = worker.day.given, worker.day.visits, worker.day.problem.lines
    flow = _shared(worker, flow)
    grams, stepped_down = flow[: len(lines.product)], flow[worker.goods.network.ledger.first_step_down :]
    times = FinalTimes(worker, Stock(visits.problem, grams, stepped_down))
    trips = visits.trips(times.trips(), grams)
    delivered = np.bincount(visits.line_of, grams, len(given.lines.product)).astype(np.int64)
    return Solution(trips, delivered, score_of(given, trips, delivered, times.breaks), breaks=times.breaks)


def finish_best(worker: Worker, deadline: float) -> Solution:
    """The plan for a worker's best tours, less any stop that gets nothing: a large search tolerates those."""
    plan = worker.best_tours
    if worker.walk.loading:
        # Timed afresh, a trip might find an earlier door, before some of its goods are there.
        plan = plan._replace(releases=plan.draws)
    worker.price_overload(IMPOSSIBLE)
    worker.load(plan)
    if not worker.walk.pack_effort:
        worker.drop_empty_stops(force=False)
    while (solution := finish(worker, deadline)) is None or _robs_a_pinned_line(worker, solution):
        if not worker.drop_empty_stops(force=True):
            return solution or nothing_delivered(worker.day.given)
    return solution


def _robs_a_pinned_line(worker: Worker, solution: Solution) -> bool:
    """Did pinned quantities give up goods, perhaps only so that every pinned stop gets something?"""
    given, visits = worker.day.given, worker.day.visits
    if given.pins is None or given.priority is None:
        return False
    is_pinned, flow = given.priority == PINNED_QUANTITY, worker.goods.network.arcs["flow"]
    return bool(solution.delivered[is_pinned].sum() < flow[: len(visits.line_of)] @ is_pinned[visits.line_of])


def finishing_seconds(problem: Problem, budget: float) -> float:
    """How much of a time budget to keep for `finish`. Whole packs take most of it."""
    thousands = len(problem.lines.product) / 1000
    needed = (
        0.01
        + 0.1 * thousands
        + (problem.pack[problem.lines.product] > 1).any() * (0.1 + 0.5 * thousands**1.3)
    )
    return min(float(needed), budget / 3)


def complete(problem: Problem, routes: Sequence[Route]) -> Solution | None:
    """The best times and quantities for given routes, or None if they break a rule.

    A trip also draws on goods that are ready after its release, where waiting for them costs nothing.
    """
    if not routes:
        return nothing_delivered(problem)
    trips = Counter(route.truck for route in routes)
    if not all(route.stops for route in routes):
        return None
    if any(count > problem.trucks.max_trips[truck] for truck, count in trips.items()):
        return None
    day = PreparedDay.of(problem, routes)
    visited = day.visits.routes(routes)
    if any(len(kept.stops) < len(route.stops) for kept, route in zip(visited, routes, strict=True)):
        return None
    worker = Worker(day, seed=0)
    return finish(worker) if worker.begin(visited, fill=False) else None

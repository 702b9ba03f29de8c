"""The course of a search.

The choice of trucks settles early in a cooling and is then hard to undo. So where the budget allows,
several short coolings race, and the winner is reheated gently for the rest. Otherwise there is one.
"""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from solver.kernels.state import IMPOSSIBLE, NOWHERE
from solver.problem import Ints, Problem
from solver.routes.habit import usual_routes
from solver.routes.lean_fleet import lean_fleet
from solver.routes.pins import pinned_start
from solver.search.finish import finish_best, finishing_seconds
from solver.search.pace import FEWEST_ITERATIONS, Epoch, Pace
from solver.search.prepared_day import PreparedDay
from solver.search.regions import merge, share_doors, split
from solver.search.worker import Tours, Worker
from solver.solution import Budget, OnProgress, Progress, Route, Score, Solution
from solver.times.closures import binding_closures
from solver.times.truck_rules import clocked_trucks

CUSTOMERS_PER_REGION = 50
RACE_SHARE, FEWEST_RACERS = 0.55, 3
CLOCKED_SHARE, MOST_CLOCKED = 0.6, 1_000_000
"""Of the default iterations, where times are settled by the minute and each takes several times as long."""
LEAN_UNTIL = 0.65
OVERLOAD_PRICES = 1.2, 8.0
"""At the start and the end of a lean phase, as multiples of the routing cost per gram."""


class Cooling(NamedTuple):
    """Temperatures are shares of the routing cost per stop."""

    hot: float
    cold: float
    lean: bool = False
    """At first it has a fleet that only just holds the goods, and may overload it at a rising price."""


ONLY = Cooling(0.7, 0.01)
RACERS = Cooling(0.6, 0.03), Cooling(0.6, 0.03, lean=True)
REHEAT = Cooling(0.2, 0.01)


def default_iterations(problem: Problem, *, resumed: bool) -> int:
    iterations = _plain_iterations(problem, resumed=resumed)
    if clocked_trucks(problem, binding_closures(problem)).any():
        return max(min(round(iterations * CLOCKED_SHARE), MOST_CLOCKED), 20_000)
    return iterations


def _plain_iterations(problem: Problem, *, resumed: bool) -> int:
    if resumed:
        return min(max(500 * problem.dock, 20_000), 500_000)
    # A small day short of trucks can hide its least breach in a narrow corner, and a second is cheap.
    fewest = 100_000 if problem.dock > 5 else 20_000
    return min(max(5000 * problem.dock, fewest), 3_000_000)


def _race_length(problem: Problem) -> int:
    return max(1000, round(30 * problem.dock**1.5))


class Annealing:
    def __init__(
        self, problem: Problem, budget: Budget, seed: int, start: Sequence[Route], on_progress: OnProgress
    ) -> None:
        self._began, self._on_progress = time.monotonic(), on_progress
        day = PreparedDay.of(problem)
        self._problem, self._start = (
            problem,
            day.visits.routes(pinned_start(problem, start or usual_routes(problem))),
        )
        self._is_resumed = bool(start)
        self._seconds = math.inf if budget.seconds is None else budget.seconds
        iterations = budget.iterations
        if iterations is None and budget.seconds is None:
            iterations = default_iterations(problem, resumed=bool(start))
        self._chance = np.random.default_rng(seed % 2**64)
        self._workers = [Worker(day, int(own)) for own in self._chance.integers(2**62, size=budget.threads)]
        for worker in self._workers if problem.pins and problem.move_cost else ():
            # Stops that make way for pins still have the truck that they had.
            worker.begin(day.visits.routes(start), fill=False)
        self._pool = ThreadPoolExecutor(budget.threads)
        self._cost_per_stop = self._first_plan()
        self._pace = Pace(
            math.inf if iterations is None else math.ceil(iterations / budget.threads),
            self._began + self._seconds - finishing_seconds(problem, self._seconds),
        )

    def run(self) -> Solution:
        with self._pool:
            if self._has_room_to_race():
                self._race()
                self._cool_together(REHEAT)
            else:
                self._cool_together(REHEAT if self._is_resumed else ONLY)
        solution = finish_best(self._leader(), self._began + self._seconds)
        self._on_progress(Progress(False, 1.0, solution.score))
        iterations = self._pace.iterations * len(self._workers)
        return replace(solution, iterations=iterations, seconds=time.monotonic() - self._began)

    def _first_plan(self) -> float:
        """Give the first worker a plan, and return the scale for temperatures."""
        worker = self._workers[0]
        if self._problem.pins and not worker.begin(self._start, fill=False):
            # Pinned stops may be in time after all, if their truck does not wait for goods.
            is_dropped = worker.search.customers["truck"] == NOWHERE
            late = {route.truck for route in self._start if is_dropped[list(route.stops)].any()}
            self._start = [
                route._replace(release=0) if route.truck in late else route for route in self._start
            ]
        worker.begin(self._start, fill=True)
        if self._start:
            # Serving more customers than the start does can be worse, so it competes as it is too.
            worker.begin(self._start, fill=False)
        return worker.best_cost_per_stop or worker.day.cost_per_stop

    def _leader(self) -> Worker:
        return min(self._workers, key=lambda worker: worker.best_score)

    def _has_room_to_race(self) -> bool:
        if self._seconds < math.inf:
            # A few iterations show how many the seconds will buy.
            for epoch in self._pace.epochs(FEWEST_ITERATIONS):
                self._anneal(self._workers[0], epoch, REHEAT)
        coolings = RACE_SHARE * self._pace.expected // _race_length(self._problem)
        return coolings * len(self._workers) >= FEWEST_RACERS

    def _race(self) -> None:
        length, turns = _race_length(self._problem), cycle(RACERS)
        while True:
            coolings = [next(turns) for _ in self._workers]
            for worker, cooling in zip(self._workers, coolings, strict=True):
                fleet = None
                if cooling.lean and not self._start:
                    fleet = lean_fleet(worker.day.problem, worker.deliverable, self._chance)
                worker.begin(self._start, fill=True, fleet=fleet)
            for epoch in self._pace.epochs(length):
                self._each(partial(self._anneal_own, epoch, coolings))
            if self._pace.done + length / self._pace.expected > RACE_SHARE:
                return

    def _anneal_own(self, epoch: Epoch, coolings: list[Cooling], worker: Worker, number: int) -> None:
        self._anneal(worker, epoch, coolings[number])

    def _cool_together(self, cooling: Cooling) -> None:
        """Cool the best plan so far. Threads share a large day by region, and compete on a small one."""
        plan = self._leader().best_tours
        self._each(lambda worker, _: worker.load(plan))
        count = min(len(self._workers), self._problem.dock // CUSTOMERS_PER_REGION)
        for epoch in self._pace.epochs():
            if count < 2:
                self._each(partial(self._anneal_own, epoch, [cooling] * len(self._workers)))
            else:
                regions = split(self._workers[0], count, self._chance)
                turn = int(self._chance.integers(2**20)) if self._problem.doors else 0
                self._each(partial(self._anneal_region, epoch, cooling, plan, regions, count, turn))
                plan = merge(self._workers, regions, count)

    def _anneal_region(
        self,
        epoch: Epoch,
        cooling: Cooling,
        plan: Tours,
        regions: Ints,
        count: int,
        turn: int,
        worker: Worker,
        number: int,
    ) -> None:
        if number:
            worker.load(plan)
        worker.search.trucks["closed"] = regions != number % count
        share_doors(worker, number % count, count, turn)
        self._anneal(worker, epoch, cooling)

    def _anneal(self, worker: Worker, epoch: Epoch, cooling: Cooling) -> None:
        price = IMPOSSIBLE
        if cooling.lean and epoch.begins < LEAN_UNTIL:
            per_gram = self._cost_per_stop * self._problem.dock / max(1, self._problem.lines.ordered.sum())
            price = per_gram * _between(*OVERLOAD_PRICES, epoch.begins / LEAN_UNTIL)
        elif cooling.lean:
            worker.search.trucks["closed"] = False
        worker.price_overload(price)
        hot, cold = (_between(cooling.hot, cooling.cold, done) for done in (epoch.begins, epoch.ends))
        worker.anneal(epoch.iterations, hot * self._cost_per_stop, cold * self._cost_per_stop)

    def _each(self, job: Callable[[Worker, int], object]) -> None:
        """Have every worker do a job, the first on this thread, and then report."""
        others = [
            self._pool.submit(job, worker, number) for number, worker in enumerate(self._workers) if number
        ]
        job(self._workers[0], 0)
        for other in others:
            other.result()
        breach, leftover, cost = self._leader().best_score
        # Priorities and missed pins weigh in the search's breach, which is then not in grams.
        is_weighted = breach and (self._problem.pins or self._problem.priority is not None)
        best = None if is_weighted else Score(round(breach), round(leftover), cost)
        self._on_progress(Progress(False, self._pace.done, best))


def _between(first: float, last: float, share: float) -> float:
    return float(first * (last / first) ** share)

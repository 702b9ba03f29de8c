"""The course of a search: coolings, made of short epochs that all threads run together."""

import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from solver.finish import finish, nothing_delivered
from solver.kernels.state import IMPOSSIBLE
from solver.layout import Layout
from solver.pace import Pace
from solver.problem import Problem
from solver.regions import merge, split
from solver.solution import Budget, OnProgress, Progress, Route, Score, Solution
from solver.tune import P
from solver.worker import Tours, Worker

CUSTOMERS_PER_REGION = 50
FINISHING_SHARE = 0.03
PACK_FINISHING_SHARE = 0.08


def default_iterations(problem: Problem, resumed: bool) -> int:
    return min(max(4000 * problem.dock, 20_000), 3_000_000) // (5 if resumed and problem.dock > 20 else 1)


def _cooling_length(problem: Problem) -> float:
    """Beyond this many iterations, a second cooling gains more than a slower one."""
    return max(1500, P["cool"] * problem.dock**2)


class Annealing:
    def __init__(
        self, problem: Problem, budget: Budget, seed: int, start: Sequence[Route], on_progress: OnProgress
    ) -> None:
        self._began, self._start, self._on_progress = time.monotonic(), start, on_progress
        self._deadline = math.inf if budget.seconds is None else self._began + budget.seconds
        self._problem, layout = problem, Layout.of(problem)
        seeds = np.random.SeedSequence(seed % 2**64).generate_state(
            budget.threads + 1, np.uint64
        ) >> np.uint64(1)
        self._chance = np.random.default_rng(int(seeds[-1]))
        self._workers = [Worker(layout, int(own)) for own in seeds[:-1]]
        self._regions = min(budget.threads, problem.dock // CUSTOMERS_PER_REGION)
        kept_back = PACK_FINISHING_SHARE if (problem.pack > 1).any() else FINISHING_SHARE
        iterations = budget.iterations
        if iterations is None and budget.seconds is None:
            iterations = default_iterations(problem, bool(start))
        self._pace = Pace(
            math.inf if iterations is None else math.ceil(iterations / budget.threads),
            self._began + (self._deadline - self._began) * (1 - kept_back),
            _cooling_length(problem),
        )

    def run(self) -> Solution:
        with ThreadPoolExecutor(len(self._workers)) as self._pool:
            while self._pace.begin_cooling():
                self._cool()
        leader = self._leader()
        leader.price_overload(IMPOSSIBLE)
        leader.load(Tours.of(leader.best.tours, leader.best.slots))
        solution = self._finish(leader)
        self._on_progress(Progress(False, 1.0, solution.score))
        iterations = self._pace.iterations * len(self._workers)
        return replace(solution, iterations=iterations, seconds=time.monotonic() - self._began)

    def _leader(self) -> Worker:
        return min(self._workers, key=lambda worker: worker.best_score)

    def _cool(self) -> None:
        first = self._workers[0]
        for worker in self._workers:
            worker.price_overload(IMPOSSIBLE)
            worker.begin(self._start, fill=True)
        plan = first.tours
        scale = first.search.tours["cost"].sum() / max(1, (first.search.customers["truck"] >= 0).sum())
        scale = scale or first.layout.cost_per_stop
        per_gram = scale * self._problem.dock / max(1, self._problem.lines.ordered.sum())
        while epoch := self._pace.next_epoch():
            hot, cold = (scale * P["t0"] * (P["t1"] / P["t0"]) ** done for done in (epoch.begins, epoch.ends))
            price = IMPOSSIBLE
            if epoch.begins < P["soft"]:
                price = per_gram * P["w0"] * (P["w1"] / P["w0"]) ** (epoch.begins / P["soft"])
            regions = split(first, self._regions, self._chance) if self._regions > 1 else None

            def work(number: int) -> None:
                worker = self._workers[number]
                worker.price_overload(price)
                if regions is not None:
                    worker.load(plan)
                    worker.search.trucks["closed"] = regions != number % self._regions
                worker.anneal(epoch.iterations, hot, cold)

            if len(self._workers) == 1:
                work(0)
            else:
                list(self._pool.map(work, range(len(self._workers))))
            if regions is not None:
                plan = merge(self._workers, regions, self._regions)
            breach, leftover, cost = self._leader().best_score
            self._on_progress(Progress(False, self._pace.done, Score(round(breach), round(leftover), cost)))

    def _finish(self, worker: Worker) -> Solution:
        """On a large day the search tolerates stops that get nothing, so drop them here."""
        if not worker.walk.pack_effort:
            worker.drop_empty_stops(force=False)
        while (solution := finish(worker, self._deadline)) is None:
            if not worker.drop_empty_stops(force=True):
                return nothing_delivered(self._problem)
        return solution

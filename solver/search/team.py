"""A search's workers, and how they share a cooling."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.problem import Ints
from solver.search.coolings import Cooling, cool
from solver.search.pace import Epoch, Pace
from solver.search.regions import merge, share_doors, split
from solver.search.worker import Tours, Worker

CUSTOMERS_PER_REGION = 50


@dataclass(frozen=True)
class Team:
    workers: list[Worker]
    pool: ThreadPoolExecutor
    pace: Pace
    cost_per_stop: float
    """The scale of temperatures."""
    chance: np.random.Generator
    report: Callable[[], None]
    """Called whenever all workers have done a job."""

    @property
    def leader(self) -> Worker:
        return min(self.workers, key=lambda worker: worker.best_score)

    def load(self, plan: Tours) -> None:
        self._each(lambda worker, _: worker.load(plan))

    def cool_apart(
        self, coolings: Sequence[Cooling], length: int, after_epoch: Callable[[Worker], None] = lambda _: None
    ) -> None:
        """Each worker runs its own cooling."""
        for epoch in self.pace.epochs(length):
            self._each(partial(self._cool_own, epoch, coolings))
            for worker in self.workers:
                after_epoch(worker)

    def cool_together(self, cooling: Cooling) -> None:
        """Cool the best plan so far. Threads share a large day by region, and compete on a small one."""
        plan, first = self.leader.best_tours, self.workers[0]
        self.load(plan)
        count = min(len(self.workers), first.day.given.dock // CUSTOMERS_PER_REGION)
        for epoch in self.pace.epochs():
            if count < 2:
                self._each(partial(self._cool_own, epoch, [cooling] * len(self.workers)))
            else:
                regions = split(first, count, self.chance)
                turn = int(self.chance.integers(2**20)) if first.day.given.doors else 0
                self._each(partial(self._cool_region, epoch, cooling, plan, regions, count, turn))
                plan = merge(self.workers, regions, count)

    def _cool_own(self, epoch: Epoch, coolings: Sequence[Cooling], worker: Worker, number: int) -> None:
        cool(worker, epoch, coolings[number], self.cost_per_stop)

    def _cool_region(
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
        cool(worker, epoch, cooling, self.cost_per_stop)

    def _each(self, job: Callable[[Worker, int], object]) -> None:
        """Have every worker do a job, the first on this thread."""
        others = [
            self.pool.submit(job, worker, number) for number, worker in enumerate(self.workers) if number
        ]
        job(self.workers[0], 0)
        for other in others:
            other.result()
        self.report()

"""The best plans of a search's coolings, kept apart so that they do not all become one."""

from collections import Counter

import numpy as np

from solver.kernels.state import NOWHERE
from solver.problem import Ints
from solver.search.worker import Ranks, Tours

SIZE = 8


class Elite:
    """`plans` and their `scores` stand best first."""

    def __init__(self, dock: int) -> None:
        self._dock = dock
        self._next_stops: list[Ints] = []
        self._troubles: Counter[tuple[float, float]] = Counter()
        self.scores: list[Ranks] = []
        self.plans: list[Tours] = []

    @property
    def witnesses(self) -> int:
        """How many coolings have ended with the best plan's breach and leftover."""
        return self._troubles[self.scores[0][:2]]

    def offer(self, score: Ranks, plan: Tours, apart: float) -> None:
        """To make room, the worst plan goes, unless one is within `apart` of a better one.

        That is the share of customers after whom two plans drive to different places.
        """
        self._troubles[score[:2]] += 1
        trucks, positions = plan.stops(self._dock)
        next_stops = np.full(self._dock, NOWHERE)
        next_stops[plan.places[trucks, positions]] = plan.places[trucks, positions + 1].clip(max=self._dock)
        rank = sum(other <= score for other in self.scores)
        self.scores.insert(rank, score)
        self.plans.insert(rank, plan)
        self._next_stops.insert(rank, next_stops)
        if len(self.plans) > SIZE:
            each = np.array(self._next_stops)
            to_better = np.where(np.tri(len(each), k=-1), (each[:, None] != each).mean(axis=2), np.inf).min(
                axis=1
            )
            dropped = int(to_better.argmin()) if to_better.min() <= apart else -1
            del self.scores[dropped], self.plans[dropped], self._next_stops[dropped]

    def parents(self, chance: np.random.Generator) -> tuple[Tours, Tours]:
        """The better of two plans drawn at random, and any other."""
        count = len(self.plans)
        first = int(chance.integers(count, size=2).min())
        return self.plans[first], self.plans[(first + 1 + chance.integers(max(1, count - 1))) % count]

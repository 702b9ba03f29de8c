"""A second opinion on whole packs, for small days.

The search's own branch and bound can miss the one mix of packs that fills a truck exactly, and so pass over
the best tours. The shortlist holds tours that are good if packs may be opened, and an integer program judges
those whose bound could still win.
"""

import time

from solver.problem import Problem
from solver.search.finish import whole_pack_score
from solver.search.initial_state import WHOLE_PACK_LINES
from solver.search.worker import Ranks, Tours, Worker

MOST_JUDGED = 12


def needs_shortlist(problem: Problem) -> bool:
    packs = problem.pack[problem.lines.product]
    return len(packs) <= WHOLE_PACK_LINES and bool((packs > 1).any())


class Shortlist(dict[bytes, tuple[Ranks, Tours]]):
    """By who is on which truck: the best score with opened packs, and its tours."""

    def note(self, worker: Worker) -> None:
        loading = worker.search.customers["truck"].tobytes()
        if loading not in self or worker.score < self[loading][0]:
            self[loading] = worker.score, worker.tours

    def crown(self, worker: Worker, deadline: float) -> None:
        """Make the winner a worker's best tours, unless its own are better."""
        best = worker.best_tours
        worker.open_packs(on=True)
        worker.load(best)
        bounds = [worker.score]
        bar = whole_pack_score(worker, deadline)
        for bound, plan in sorted(self.values(), key=lambda entry: entry[0]):
            if len(bounds) > MOST_JUDGED or not _is_better(bound, bar) or time.monotonic() >= deadline:
                break
            # Equal bounds mean the same tours on trucks that are alike.
            if all(_is_better(bound, other) or _is_better(other, bound) for other in bounds):
                bounds.append(bound)
                worker.load(plan)
                if _is_better(score := whole_pack_score(worker, deadline), bar):
                    best, bar = plan, score
        worker.forget_best()
        worker.load(best)
        worker.open_packs(on=False)


def _is_better(one: Ranks, other: Ranks) -> bool:
    return one < (*other[:2], other[2] - 1e-7 * abs(other[2]))

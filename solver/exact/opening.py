"""The plan that the exact method starts from: the default annealing's own, if there is time for it."""

import time
from collections.abc import Callable
from dataclasses import replace

from solver.solution import Budget, OnProgress, Progress, Solution

TRIAL_SHARE = 0.1
"""Of the seconds. Before then, the speed so far says too little."""
POINT_OF_NO_RETURN = 0.5
"""Of the run. Later, a fresh one in the time left would be much worse than finishing this one late."""
SHORTENED_SHARE = 0.8
"""Of the time left, for an annealing that cannot run in full. The rest still buys a bound."""


class _TooSlow(Exception):
    pass


def opening_plan(
    anneal: Callable[[Budget, OnProgress], Solution],
    budget: Budget,
    report: OnProgress,
    now: Callable[[], float] = time.monotonic,
) -> Solution:
    """A deadline changes the course of an annealing, so this one has none, and is watched from outside."""
    began, seconds = now(), budget.seconds

    def show(step: Progress) -> None:
        report(step._replace(done=0.0))

    if seconds is None:
        return anneal(budget, show)

    def watch(step: Progress) -> None:
        show(step)
        if step.done < POINT_OF_NO_RETURN and now() - began > seconds * max(step.done, TRIAL_SHARE):
            raise _TooSlow

    try:
        plan = anneal(replace(budget, seconds=None), watch)
    except _TooSlow:
        plan = anneal(replace(budget, seconds=SHORTENED_SHARE * max(0.0, began + seconds - now())), show)
    return replace(plan, seconds=now() - began)

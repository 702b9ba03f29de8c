"""Volume as the search counts it: in units of room, each as large as a gram of the day's average goods."""

from typing import NamedTuple

import numpy as np

from solver.problem import Floats, Problem

SLACK = 1e-10
"""Ten packs of 0.1 must fit into 1, whatever floating point makes of their sum."""


class Room(NamedTuple):
    bulk: Floats
    """By line, the units that a gram takes."""
    capacity: Floats
    """By truck."""


def room_of(problem: Problem) -> Room | None:
    """None where no load within a truck's weight could fill it."""
    if problem.volumes is None:
        return None
    per_gram, weights = problem.volumes.per_gram[problem.lines.product], problem.lines.ordered + 1
    fullest = problem.trucks.capacity * per_gram.max(initial=0)
    if (fullest <= problem.volumes.capacity).all():
        return None
    unit = np.average(per_gram, weights=weights)
    return Room(per_gram / unit, np.minimum(problem.volumes.capacity, 2 * fullest) / unit * (1 + SLACK))

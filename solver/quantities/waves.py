"""Supply as waves: the goods of one product that become ready at one time."""

from typing import NamedTuple

import numpy as np

from solver.problem import Ints, Problem


class Waves(NamedTuple):
    """Supply by product, then by time. Goods that are ready before any truck count as ready at 0."""

    product: Ints
    ready: Ints
    grams: Ints

    @property
    def is_last(self) -> np.typing.NDArray[np.bool_]:
        return np.diff(self.product, append=-1).astype(np.bool_)

    @property
    def supplied(self) -> Ints:
        """With all earlier waves of the product."""
        running = np.cumsum(self.grams)
        return running - (running - self.grams)[np.searchsorted(self.product, self.product)]


def waves_of(problem: Problem) -> Waves:
    supply = problem.supply
    ready = np.where(supply.ready <= problem.trucks.available_from.min(initial=2**62), 0, supply.ready)
    present = supply.grams > 0
    keys, wave = np.unique(np.column_stack([supply.product, ready])[present], axis=0, return_inverse=True)
    grams = np.zeros(len(keys), np.int64)
    np.add.at(grams, wave.ravel(), supply.grams[present])
    return Waves(keys[:, 0], keys[:, 1], grams)


def line_limits(problem: Problem) -> Ints:
    """The most that each line can get, in whole packs."""
    supply = np.zeros(len(problem.pack), np.int64)
    np.add.at(supply, problem.supply.product, problem.supply.grams)
    pack = problem.pack[problem.lines.product]
    return np.minimum(problem.lines.max, supply[problem.lines.product]) // pack * pack

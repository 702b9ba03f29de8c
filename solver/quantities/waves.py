"""Supply as waves: the goods of one product and one grade of freshness that become ready at one time.

The waves of a product and grade form a chain, along which goods wait. Fresher goods may step down to the
chain below, so each chain has a wave wherever a fresher one has.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import Ints, Problem

GRADES = 2**20


class Waves(NamedTuple):
    """By chain, then by time. Goods that are ready before any truck can take them count as ready at 0."""

    chain: Ints
    ready: Ints
    grams: Ints

    @property
    def product(self) -> Ints:
        return self.chain // GRADES

    @property
    def is_last(self) -> NDArray[np.bool_]:
        return np.diff(self.chain, append=-1).astype(np.bool_)

    def running(self, grams: Ints) -> Ints:
        """Each wave's amount with those of the earlier waves of its chain."""
        total = np.cumsum(grams)
        return total - (total - grams)[np.searchsorted(self.chain, self.chain)]

    @property
    def steps_down(self) -> tuple[Ints, Ints]:
        """Each wave that has a less fresh one at the same time, and the freshest of those."""
        order = np.lexsort((self.chain, self.ready, self.product))
        together = (np.diff(self.product[order]) == 0) & (np.diff(self.ready[order]) == 0)
        return order[1:][together], order[:-1][together]


def waves_of(problem: Problem) -> Waves:
    supply, present = problem.supply, problem.supply.grams > 0
    first_taken = problem.doors.loads_from if problem.doors else problem.trucks.available_from
    ready = np.where(supply.ready <= first_taken.min(initial=2**62), 0, supply.ready)
    entries = np.column_stack([_chains(problem)[0], ready, supply.grams])[present]
    chains = np.unique(entries[:, 0])
    for chain in chains[:-1][np.diff(chains // GRADES) == 0].tolist():
        fresher = entries[(entries[:, 0] > chain) & (entries[:, 0] // GRADES == chain // GRADES)]
        entries = np.vstack([entries, fresher * [0, 1, 0] + [chain, 0, 0]])
    keys, wave = np.unique(entries[:, :2], axis=0, return_inverse=True)
    grams = np.zeros(len(keys), np.int64)
    np.add.at(grams, wave.ravel(), entries[:, 2])
    return Waves(keys[:, 0], keys[:, 1], grams)


def chain_of_lines(problem: Problem, waves: Waves) -> tuple[Ints, Ints]:
    """The first wave, and the one past the last, of the least fresh chain that each line accepts."""
    return _least_fresh(waves, _chains(problem)[1])


def chain_of_later_needs(problem: Problem, waves: Waves) -> tuple[Ints, Ints]:
    return _least_fresh(waves, _chains(problem)[2])


def _least_fresh(waves: Waves, accepted: Ints) -> tuple[Ints, Ints]:
    first = np.searchsorted(waves.chain, accepted)
    chain = np.append(waves.chain, -1)[first]
    is_its_product = chain // GRADES == accepted // GRADES
    return first, np.where(is_its_product, np.searchsorted(waves.chain, chain, "right"), first)


def line_limits(problem: Problem) -> Ints:
    """The most that each line can get, in whole packs."""
    (of_supply, of_lines, _), lines = _chains(problem), problem.lines
    order = np.argsort(of_supply)
    total = np.append(0, np.cumsum(problem.supply.grams[order]))
    first, end = (
        np.searchsorted(of_supply[order], chain) for chain in (of_lines, (lines.product + 1) * GRADES)
    )
    pack = problem.pack[lines.product]
    return np.asarray(np.minimum(lines.max, total[end] - total[first]) // pack * pack)


def _chains(problem: Problem) -> tuple[Ints, Ints, Ints]:
    """For the supply, the lines and later needs. A grade counts the product's distinct needs that are met."""
    life, later, lines = problem.shelf_life, problem.later_needs, problem.lines
    supplied = problem.supply.product * GRADES
    wanted = np.append(lines.product, later.product if later else lines.product[:0]) * GRADES
    if life:
        needed = np.append(life.needed, later.life if later else life.needed[:0])
        left, needed = (np.searchsorted(np.unique(needed), days, "right") for days in (life.left, needed))
        asked = np.unique(wanted + needed)

        def graded(product: Ints, rank: Ints) -> Ints:
            return product + np.searchsorted(asked, product + rank, "right") - np.searchsorted(asked, product)

        supplied, wanted = graded(supplied, left), graded(wanted, needed)
    return supplied, wanted[: len(lines.product)], wanted[len(lines.product) :]

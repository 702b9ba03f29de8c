"""What it costs to leave goods on the dock, less what later days would save by having them."""

import numpy as np

from solver.problem import GRAMS_PER_KG, Floats, Ints, Problem
from solver.quantities.waves import Waves, chain_of_later_needs


def leftover_costs(problem: Problem, waves: Waves, ample: Ints, width: int) -> tuple[Ints, Floats]:
    """Where each segment ends, and its cost, for the last wave of each chain. `ample` is by wave."""
    last, price = np.flatnonzero(waves.is_last), problem.leftover_cost or 0
    upto, per_kg = np.repeat(ample[last, None], width, axis=1), np.full((len(last), width), float(price))
    if needs := problem.later_needs:
        first_wave, end_wave = chain_of_later_needs(problem, waves)
        for row, wave in enumerate(last.tolist()):
            own, pack = (first_wave <= wave) & (end_wave == wave + 1), problem.pack[waves.product[wave]]
            per_kg[row] -= needs.saving[needs.product == waves.product[wave]].min(initial=0)
            ends, savings = _stretches(needs.grams[own], needs.saving[own], width - 1)
            ends = np.minimum(ends // pack * pack, ample[wave] - pack)
            used = np.diff(ends, prepend=0) > 0
            upto[row, : used.sum()], per_kg[row, : used.sum()] = ends[used], price - savings[used]
    return upto, per_kg / GRAMS_PER_KG


def _stretches(grams: Ints, saving: Floats, most: int) -> tuple[Ints, Floats]:
    """From the greatest saving down. Where there are too many, those that differ least are pooled."""
    if not len(grams):
        return grams, saving
    order = np.argsort(-saving, kind="stable")
    grams, saving = grams[order], saving[order]
    starts = np.sort(np.append(0, 1 + np.argsort(np.diff(saving), kind="stable")[: most - 1]))
    pooled = np.add.reduceat(grams, starts)
    return np.cumsum(pooled), np.add.reduceat(grams * saving, starts) / pooled

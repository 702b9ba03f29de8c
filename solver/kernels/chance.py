"""Random numbers that belong to one search, so that threads do not disturb each other."""

import numpy as np

from solver.kernels.compiler import inlined
from solver.kernels.state import Walk


@inlined
def scramble(value: int) -> int:
    """The SplitMix64 finaliser."""
    bits = np.uint64(value)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits ^ (bits >> np.uint64(31)))  # type: ignore[return-value]


@inlined
def uniform(walk: Walk) -> float:
    """From 0 up to, but not including, 1."""
    walk.draws += 1
    return (scramble(scramble(walk.draws) ^ walk.seed) & (2**53 - 1)) / 2**53


@inlined
def below(walk: Walk, count: int) -> int:
    return int(uniform(walk) * count)

"""A day with its quantities settled, in the whole numbers that general routing solvers take."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Routes = list[tuple[int, tuple[int, ...]]]
"""Each truck that goes out, with its stops."""


class Stop(NamedTuple):
    load: int
    release: int
    service: int
    earliest: int
    preferred: int
    preferred_until: int
    latest: int
    early_cost: int
    late_cost: int


class Vehicle(NamedTuple):
    profile: int
    capacity: int
    fixed_cost: int
    available_from: int
    available_until: int
    max_duration: int


@dataclass(frozen=True)
class Routing:
    """The dock is the last place. Trucks that see the same legs at the same costs share a profile."""

    stops: list[Stop]
    vehicles: list[Vehicle]
    durations: list[Ints]
    costs: list[Ints]

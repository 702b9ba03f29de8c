"""A day as arrays.

Weights are whole grams, prices of weight are per kg, and times are whole numbers of any one unit.
Customers count from 0, and the dock is the last row and column of the travel matrices.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

NO_ROAD = 10**9
"""The duration of a leg that cannot be driven. Every time of day is far below it."""
UNLIMITED = 10**15
"""For `Customers.max_truck` and `Trucks.max_duration` where there is no limit."""
GRAMS_PER_KG = 1000


class Customers(NamedTuple):
    earliest: Ints
    latest: Ints
    preferred: Ints
    """Equal to `earliest` where there is no preference."""
    preferred_until: Ints
    """Equal to `latest` where there is no preference."""
    early_cost: Floats
    late_cost: Floats
    service: Ints
    max_truck: Ints


class Trucks(NamedTuple):
    capacity: Ints
    fixed_cost: Floats
    cost_factor: Floats
    available_from: Ints
    available_until: Ints
    returns: NDArray[np.bool_]
    max_trips: Ints
    max_duration: Ints


class Lines(NamedTuple):
    """At most one line per customer and product, sorted by customer."""

    customer: Ints
    product: Ints
    ordered: Ints
    min: Ints
    low: Ints
    high: Ints
    max: Ints
    under_cost: Floats
    over_cost: Floats


class Supply(NamedTuple):
    """Usable goods in whole packs, in any order. Goods already on the dock are ready at 0."""

    product: Ints
    grams: Ints
    ready: Ints


@dataclass(frozen=True)
class Problem:
    duration: NDArray[np.int32]
    cost: Floats
    customers: Customers
    trucks: Trucks
    lines: Lines
    supply: Supply
    pack: Ints
    """Grams in a pack of each product; 1 for loose goods."""
    reload: int = 0
    leftover_cost: float | None = None
    """Per kg. Without it, less leftover ranks above any cost."""
    move_cost: float = 0.0
    """What the search must save to take a customer off the truck it has in `start`. Not part of the score."""

    @property
    def dock(self) -> int:
        return len(self.customers.earliest)

"""What the simplex method keeps beside the network of quantities."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.records import Int32, Records


class Row:
    """A node, as the simplex method sees it."""

    price: float
    excess: float
    fraction: float
    """What a room's whole-number limit has over the true one."""
    weight: float
    """How its price moves in the present pivot."""
    first_visit: Int32
    """The first line of a split order."""


class Column:
    """An arc, as the simplex method sees it."""

    bulk: float
    """Room for each gram."""
    tension: float
    pull: float
    """How its tension moves in the present pivot."""
    seen: int
    order: Int32
    next_visit: Int32
    position: Int32


class Basic:
    """A position of the basis. One that has no arc must end at 0."""

    value: float
    low: float
    high: float
    slope: int
    arc: Int32
    segment: Int32
    tail: Int32
    head: Int32


class Basis(NamedTuple):
    rows: Records[Row]
    columns: Records[Column]
    basics: Records[Basic]
    inverse: NDArray[np.float64]
    """By node and position. The last row is scratch."""
    lists: NDArray[np.int32]

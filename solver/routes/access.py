"""Which truck may call where. Every rule of access ends up in this one table."""

import numpy as np
from numpy.typing import NDArray

from solver.problem import Ints, Problem


def may_call(problem: Problem) -> NDArray[np.bool_]:
    """By customer and truck."""
    return problem.trucks.capacity <= problem.customers.max_truck[:, None]


def distinct_rows(table: NDArray[np.bool_]) -> tuple[NDArray[np.bool_], Ints]:
    """The rows that differ, and which of them each row is. A day has few."""
    numbers: dict[bytes, int] = {}
    which = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in table], np.int64)
    return table[np.unique(which, return_index=True)[1]], which


def truck_kinds(problem: Problem) -> list[list[int]]:
    """Trucks that differ only in name, together."""
    kinds: dict[tuple[float, ...], list[int]] = {}
    _, welcome_at = distinct_rows(may_call(problem).T)
    for truck, terms in enumerate(zip(*problem.trucks, welcome_at, strict=True)):
        kinds.setdefault(terms, []).append(truck)
    return list(kinds.values())

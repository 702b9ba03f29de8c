"""Which truck may call where. Every rule of access ends up in this one table."""

import numpy as np
from numpy.typing import NDArray

from solver.problem import Ints, Problem


def may_call(problem: Problem) -> NDArray[np.bool_]:
    """By customer and truck."""
    welcome = problem.trucks.capacity <= problem.customers.max_truck[:, None]
    if problem.suitable is not None:
        welcome &= problem.suitable
    if pins := problem.pins:
        chosen = np.ones_like(welcome)
        chosen[pins.customer] = False
        chosen[pins.customer, pins.truck] = True
        welcome &= chosen
    return welcome


def distinct_rows(table: NDArray[np.bool_]) -> tuple[NDArray[np.bool_], Ints]:
    """The rows that differ, and which of them each row is. A day has few."""
    numbers: dict[bytes, int] = {}
    which = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in table], np.int64)
    return table[np.unique(which, return_index=True)[1]], which


def truck_kinds(problem: Problem) -> list[list[int]]:
    """Trucks that differ only in name, together."""
    kinds: dict[tuple[float, ...], list[int]] = {}
    numbers = np.arange(len(problem.trucks.capacity))
    by_truck = [
        *problem.trucks,
        *(problem.breaks or ()),
        distinct_rows(may_call(problem).T)[1],
        problem.closures and distinct_rows(problem.closures.trucks.T)[1],
        problem.volumes and problem.volumes.capacity,
        problem.doors and problem.doors.loads_from,
        problem.wage,
        problem.back_at,
        problem.habit and np.where(np.isin(numbers, problem.habit.truck), numbers, -1),
    ]
    for truck, terms in enumerate(zip(*(column for column in by_truck if column is not None), strict=True)):
        kinds.setdefault(terms, []).append(truck)
    return list(kinds.values())

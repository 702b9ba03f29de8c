"""What the rules of time mean for each truck, worked out once before a search."""

import numpy as np
from numpy.typing import NDArray

from solver.kernels.records import Records
from solver.kernels.state import NOWHERE, Truck
from solver.problem import Closures, Ints, Problem
from solver.times.weights import time_weights


def clocked_trucks(problem: Problem, closures: Closures) -> NDArray[np.bool_]:
    """Those whose times are no convex problem."""
    clocked = closures.trucks.any(axis=0) | (problem.speed_pct is not None) | (problem.doors is not None)
    return np.asarray(clocked | (problem.breaks.length > 0) if problem.breaks else clocked)


def horizon(problem: Problem) -> int:
    return int(problem.trucks.available_until.max()) + 2


def quiet_from(problem: Problem, closures: Closures) -> int:
    """The last time at which any rule or price changes in favour of being later."""
    customers = problem.customers
    moments = [
        customers.earliest,
        customers.preferred,
        closures.opens,
        problem.supply.ready,
        problem.trucks.available_from,
    ]
    if problem.speed_pct is not None:
        moments.append(np.flatnonzero(problem.speed_pct != 100) + 1)
    if problem.breaks:
        moments.append(problem.breaks.latest + problem.breaks.length)
    if problem.doors:
        moments += [problem.doors.free_from, problem.doors.loads_from]
    return int(np.concatenate(moments).max())


def note_time_rules(problem: Problem, trucks: Records[Truck], last_reload: Ints) -> None:
    """`last_reload` is what a truck's last leg includes, though it is not worked."""
    weights = time_weights(problem)
    trucks["back_at"] = back_at = NOWHERE if problem.back_at is None else problem.back_at
    trucks["wage"], trucks["start_wage"] = weights.wage, weights.wage * (back_at == NOWHERE)
    unpaid = last_reload + np.where(back_at == NOWHERE, trucks["available_until"], back_at)
    trucks["idle_wages"] = weights.wage * weights.unit * unpaid
    trucks["timed"] |= weights.wage > 0
    if problem.breaks:
        trucks["break_length"], trucks["break_from"], trucks["break_until"] = problem.breaks
    if problem.doors:
        trucks["loads_from"] = problem.doors.loads_from

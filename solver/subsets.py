"""A problem of chosen customers and trucks, with every rule carried along."""

from dataclasses import replace
from typing import Any, TypeVar, cast

import numpy as np

from solver.problem import Closures, Ints, Pins, Problem
from solver.routes.access import may_call

Columns = TypeVar("Columns")
ByCustomer = TypeVar("ByCustomer", Closures, Pins)


def with_customers(problem: Problem, customers: Ints) -> tuple[Problem, Ints]:
    """A customer may be chosen several times. Also returns the former number of each line."""
    lines, owner = _rows_of(problem.lines.customer, customers)
    legs = np.ix_(*[np.append(customers, problem.dock)] * 2)
    shelf_life = problem.shelf_life
    chosen = replace(
        problem,
        duration=problem.duration[legs],
        cost=problem.cost[legs],
        customers=_chosen(problem.customers, customers),
        lines=_chosen(problem.lines, lines)._replace(customer=owner),
        suitable=_chosen(problem.suitable, customers),
        max_stops=_chosen(problem.max_stops, customers),
        shelf_life=shelf_life and shelf_life._replace(needed=shelf_life.needed[lines]),
        closures=problem.closures and _of_customers(problem.closures, customers),
        pins=problem.pins and _of_customers(problem.pins, customers),
        priority=_chosen(problem.priority, lines),
        recent_fill=_chosen(problem.recent_fill, lines),
        habit=problem.habit and problem.habit._replace(truck=problem.habit.truck[customers]),
    )
    return chosen, lines


def with_trucks(problem: Problem, trucks: Ints) -> Problem:
    """`trucks` are in order. A customer that is pinned to none of them gets no call."""
    volumes, closures, doors, pins = problem.volumes, problem.closures, problem.doors, problem.pins
    suitable = may_call(problem) if pins else problem.suitable
    if pins:
        pins = _chosen(pins, np.flatnonzero(np.isin(pins.truck, trucks)))
    renumbered = np.full(len(problem.trucks.capacity) + 1, -1)
    renumbered[trucks] = np.arange(len(trucks))
    return replace(
        problem,
        trucks=_chosen(problem.trucks, trucks),
        volumes=volumes and volumes._replace(capacity=volumes.capacity[trucks]),
        suitable=None if suitable is None else suitable[:, trucks],
        closures=closures and closures._replace(trucks=closures.trucks[:, trucks]),
        wage=_chosen(problem.wage, trucks),
        breaks=_chosen(problem.breaks, trucks),
        doors=doors and doors._replace(loads_from=doors.loads_from[trucks]),
        back_at=_chosen(problem.back_at, trucks),
        pins=pins and pins._replace(truck=np.searchsorted(trucks, pins.truck)),
        habit=problem.habit and problem.habit._replace(truck=renumbered[problem.habit.truck]),
    )


def _of_customers(table: ByCustomer, customers: Ints) -> ByCustomer | None:
    rows, owner = _rows_of(table.customer, customers)
    return _chosen(table, rows)._replace(customer=owner) if len(rows) else None


def _rows_of(owners: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The rows of each chosen owner in turn, and whose turn each row is."""
    order = np.argsort(owners, kind="stable")
    first, end = (np.searchsorted(owners[order], chosen, side) for side in ("left", "right"))
    turn = np.repeat(np.arange(len(chosen)), end - first)
    return order[first[turn] + np.arange(len(turn)) - np.searchsorted(turn, turn)], turn


def _chosen(columns: Columns, rows: Ints) -> Columns:
    """Of one array, a tuple of arrays, or None."""
    given: Any = columns
    if isinstance(given, tuple):
        return cast(Columns, type(given)(*(column[rows] for column in given)))
    return cast(Columns, None if given is None else given[rows])

"""The spans in which a truck's service may start at a customer that is sometimes closed."""

import numpy as np
from numpy.typing import NDArray

from solver.kernels.clock_state import Closure
from solver.kernels.compiler import inlined
from solver.kernels.records import Records, table
from solver.kernels.state import Customer, Search
from solver.problem import Closures, Ints, Problem


def binding_closures(problem: Problem) -> Closures:
    """Those that overlap their customer's window, by customer and then by time."""
    none, customers = np.zeros(0, np.int64), problem.customers
    given = problem.closures or Closures(
        none, none, none, np.zeros((0, len(problem.trucks.capacity)), np.bool_)
    )
    at: NDArray[np.int64] = given.customer
    binds = (given.shuts < customers.latest[at] + customers.service[at]) & (
        given.opens > customers.earliest[at]
    )
    order = np.lexsort((given.shuts, at))
    return Closures._make(column[order[binds[order]]] for column in given)


def closure_table(problem: Problem, closures: Closures, rows: Ints) -> Records[Closure]:
    first_barred = closures.shuts - problem.customers.service[closures.customer] + 1
    return table(Closure, len(rows), first_barred=first_barred, opens=closures.opens, trucks=rows)


@inlined
def next_open(search: Search, customer: Customer, truck: int, time: int) -> int:
    time = max(time, customer.earliest)
    for index in range(customer.first_closure, customer.end_closure):
        closure = search.closures[index]
        if closure.first_barred <= time < closure.opens and search.may_call[closure.trucks, truck]:
            time = closure.opens
    return time


@inlined
def last_open(search: Search, customer: Customer, truck: int, time: int) -> int:
    time, index = min(time, customer.latest), customer.end_closure
    while index > customer.first_closure:
        index -= 1
        closure = search.closures[index]
        if closure.first_barred <= time < closure.opens and search.may_call[closure.trucks, truck]:
            time = closure.first_barred - 1
    return time


@inlined
def open_span(search: Search, customer: Customer, truck: int, time: int) -> tuple[int, int]:
    """The first and last start of the span that holds an open time."""
    first, last = customer.earliest, customer.latest
    for index in range(customer.first_closure, customer.end_closure):
        closure = search.closures[index]
        if search.may_call[closure.trucks, truck]:
            if closure.opens <= time:
                first = max(first, closure.opens)
            else:
                last = min(last, closure.first_barred - 1)
    return first, last

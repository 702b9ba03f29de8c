"""The cheapest times of a clocked tour, exactly, by dynamic programming over minutes.

A state is a call, the minute by which the truck can start it, and whether its break is still owed.
"""

from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import NEVER, NOWHERE, Search
from solver.times.breaks import first_free_departure, with_break
from solver.times.calls import first_departure, start_after
from solver.times.closures import next_open
from solver.times.traffic import arrival

TIE_BREAK_ROOM = 1024
"""Time weights are multiples of this, which leaves the units free to break ties."""
UNREACHED = 2**62
OWING, FREE = 0, 1
_PENDING, _CAME_FROM = 4, 5
"""Rows of the trellis. The first four hold the costs of one call and the next; each call has two more."""
TRELLIS_ROWS = _CAME_FROM
SEARCH_EFFORT = 8


@inlined
def _start_weight(search: Search, truck: int, index: int, time: int) -> int:
    walk, place, vehicle = search.walk, search.calls[index].place, search.trucks[truck]
    if place == walk.dock:
        wage = 0 if index else vehicle.start_wage // TIE_BREAK_ROOM
        return (wage + (walk.finishing or walk.has_waves)) * (vehicle.available_until - time)
    customer = search.customers[place]
    early, late = max(0, customer.preferred - time), max(0, time - customer.preferred_until)
    return customer.early_weight // TIE_BREAK_ROOM * early + customer.late_weight // TIE_BREAK_ROOM * late


@inlined
def _offer(
    search: Search, index: int, state: int, start: int, back: int, weight: int, came_from: int
) -> None:
    """A way to be ready for a call at `start`."""
    call, trellis, row = search.calls[index], search.trellis, 2 * (index & 1) + state
    if start <= call.until:
        weight += back * (search.walk.finishing and call.place >= search.walk.dock)
        if weight < trellis[row, start]:
            trellis[row, start], trellis[_CAME_FROM + 2 * index + state, start] = weight, came_from


@inlined
def _advance(search: Search, truck: int, index: int, count: int, state: int, first: int) -> None:
    """From each minute of a call to the next call. A later start is of use only if it is cheaper."""
    call, following, vehicle, trellis = (
        search.calls[index],
        search.calls[index + 1],
        search.trucks[truck],
        search.trellis,
    )
    last = min(call.until, vehicle.break_until) if state == OWING else call.until
    row, came_from = 2 * (index & 1) + state, _CAME_FROM + 2 * index + state
    ready_for, origin, cheapest = UNREACHED, 0, UNREACHED
    for time in range(first, last + 1):
        if trellis[row, time] < ready_for:
            ready_for, origin = trellis[row, time], trellis[came_from, time]
        weight = ready_for + _start_weight(search, truck, index, time)
        if weight >= cheapest:
            continue
        if (
            call.place < search.walk.dock
            and next_open(search, search.customers[call.place], truck, time) != time
        ):
            continue
        cheapest, trellis[came_from, time] = weight, origin
        arrives = arrival(search, time + call.service, call.drive)
        start = start_after(search, truck, following, index + 2 == count, arrives)
        _offer(search, index + 1, state, start, arrives, weight, 2 * time + state)
        if state == OWING:
            start, arrives, _ = with_break(search, truck, index, count, time)
            _offer(search, index + 1, FREE, start, arrives, weight, 2 * time + state)


@inlined
def _trace_back(search: Search, truck: int, count: int, time: int, state: int) -> None:
    calls = search.calls
    for index in range(count - 1, 0, -1):
        calls[index].start, before = time, calls[index - 1]
        came_from = search.trellis[_CAME_FROM + 2 * index + state, time]
        time = came_from // 2
        calls[index].back_at, before.rests_at = arrival(search, time + before.service, before.drive), NEVER
        if came_from % 2 != state:
            _, calls[index].back_at, before.rests_at = with_break(search, truck, index - 1, count, time)
        state = came_from % 2
    calls[0].start, calls[0].back_at = time, search.trucks[truck].loads_from


@inlined
def _cheapest_leaving(search: Search, truck: int, count: int, first: int, last: int) -> int:
    """The least weight of any times that leave within a span, and end within the working time after it."""
    calls, vehicle, trellis = search.calls, search.trucks[truck], search.trellis
    ends_by, free_from = last + vehicle.max_duration, max(first, first_free_departure(vehicle))
    useful = NEVER if search.walk.finishing else max(search.walk.quiet_from, first)
    for index in range(count):
        useful = max(useful, calls[index].release)
    useful = first_departure(search, truck, useful)
    for index in range(count):
        call, row = calls[index], 2 * (index & 1)
        if index:
            arrives = arrival(search, useful + calls[index - 1].service, calls[index - 1].drive)
            useful = start_after(search, truck, call, index == count - 1, arrives)
        call.until = min(call.due, useful, ends_by if index else last)
        for time in range(call.ready, call.until + 1):
            trellis[row + OWING, time] = trellis[row + FREE, time] = UNREACHED
        if index:
            for state in range(OWING if vehicle.break_length else FREE, FREE + 1):
                _advance(search, truck, index - 1, count, state, calls[index - 1].ready)
        else:
            _offer(search, 0, OWING, first, 0, 0, 0)
            _offer(search, 0, FREE, free_from, 0, 0, 0)
    end, best, ends_at, ends_in = calls[count - 1], UNREACHED, 0, FREE
    for time in range(end.ready, end.until + 1):
        for state in range(OWING if time <= vehicle.break_until else FREE, FREE + 1):
            weight = trellis[2 * ((count - 1) & 1) + state, time] + vehicle.wage // TIE_BREAK_ROOM * time
            if weight < best:
                best, ends_at, ends_in = weight, time, state
    if best != UNREACHED:
        _trace_back(search, truck, count, ends_at, ends_in)
    return best


@kernel
def time_exactly(search: Search, truck: int, count: int) -> bool:
    """Set each listed call's start and break, given its `ready` and `due`. False if there are no such times.

    Where the cheapest times work too long, the span of departures is cut in two, and both parts tried.
    """
    calls, vehicle, pending = search.calls, search.trucks[truck], search.trellis[_PENDING]
    pending[0], pending[1], waiting = calls[0].ready, calls[0].due, 2
    best, best_span, effort = (UNREACHED, 0), (NOWHERE, 0), NEVER if search.walk.finishing else SEARCH_EFFORT
    while True:
        repeat = not waiting or (effort <= 0 and best[0] != UNREACHED)
        if repeat and best[0] == UNREACHED:
            return False
        waiting, effort = waiting - 2, effort - 1
        first, last = best_span if repeat else (pending[waiting], pending[waiting + 1])
        weight = _cheapest_leaving(search, truck, count, first, last)
        if repeat:
            return True
        leaves, ends = calls[0].start, calls[count - 1].start
        if weight == UNREACHED or (weight, ends) >= best:
            continue
        if ends - leaves > vehicle.max_duration:
            middle = (leaves + ends - vehicle.max_duration) // 2
            pending[waiting], pending[waiting + 1] = middle + 1, last
            pending[waiting + 2], pending[waiting + 3] = first, middle
            waiting += 4
        elif waiting:
            best, best_span = (weight, ends), (first, last)
        else:
            return True

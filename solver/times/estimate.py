"""A quick price for the times of a clocked tour, while stops are tried in it.

Each visit keeps to the open span nearest its present time, and each leg to its duration at that time. What is
left is the convex problem of `cheapest_starts`.
"""

from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IMPOSSIBLE, NEVER, Search
from solver.times.breaks import has_time_for_break
from solver.times.calls import find_earliest, find_latest, list_calls, start_before
from solver.times.cheapest_starts import schedule
from solver.times.closures import last_open, next_open, open_span
from solver.times.traffic import arrival
from solver.times.wages import add_wages
from solver.times.windows import dock_window, visit_window


@inlined
def _choose_spans(search: Search, truck: int, count: int) -> None:
    """Set each call's `until`, so that it stays in the span of its wish if the calls before it allow."""
    calls = search.calls
    calls[count - 1].until = search.trucks[truck].available_until
    for index in range(count - 2, -1, -1):
        call, following = calls[index], calls[index + 1]
        until = start_before(search, truck, index, count, following.until)
        if call.place == search.walk.dock:
            call.wish = start_before(
                search, truck, index, count, max(following.ready, min(following.wish, following.until))
            )
        elif search.customers[call.place].end_closure > search.customers[call.place].first_closure:
            customer = search.customers[call.place]
            call.wish = max(call.wish, call.ready)
            sooner, later = (
                last_open(search, customer, truck, call.wish),
                next_open(search, customer, truck, call.wish),
            )
            is_sooner = sooner >= call.ready and (call.wish - sooner < later - call.wish or later > until)
            call.wish = sooner if is_sooner else later
            until = min(until, open_span(search, customer, truck, call.wish)[1])
        call.until = max(until, call.ready)


@inlined
def _freeze(search: Search, truck: int, count: int) -> None:
    """Drive the tour near its wishes, and write down each call's window."""
    walk, vehicle, calls = search.walk, search.trucks[truck], search.calls
    time = offset = 0
    for index in range(count):
        call, window = calls[index], search.windows[index]
        time = first = max(time, call.ready, min(call.wish, call.until) if index < count - 1 else 0)
        if call.place < walk.dock:
            customer = search.customers[call.place]
            time = next_open(search, customer, truck, time)
            first = open_span(search, customer, truck, time)[0]
            visit_window(window, customer, offset)
        else:
            first = 0
            dock_window(window, vehicle, 0, offset)
        window.earliest, window.latest = max(first, call.ready) - offset, max(time, call.until) - offset
        call.offset = offset
        if index < count - 1:
            onward = arrival(search, time + call.service, call.drive)
            if index + 2 < count and calls[index + 1].place == walk.dock:
                onward += max(walk.reload, walk.loading)
            offset, time = offset + onward - time, onward
    add_wages(search.windows, count, vehicle, offset)


@kernel
def estimate_times(
    search: Search, truck: int, customer: int, after: int, trip_start: int, bar: float
) -> float:
    """The cost of a tour's times, with a customer added as for `list_calls`.

    It is IMPOSSIBLE if they break a rule or cost `bar` or more. A limit on working time rules out only an
    addition: whether a tour itself keeps it is left to `settle`.
    """
    vehicle, count = search.trucks[truck], list_calls(search, truck, customer, after, trip_start)
    if not find_earliest(search, truck, count):
        return IMPOSSIBLE
    if customer < 0:
        find_latest(search, truck, count)
    _choose_spans(search, truck, count)
    _freeze(search, truck, count)
    weight = schedule(
        search.windows, search.kinks, count, vehicle.max_duration - search.calls[count - 1].offset
    )
    if weight == IMPOSSIBLE and customer < 0:
        weight = schedule(search.windows, search.kinks, count, NEVER)
    cost = weight * search.walk.time_unit - vehicle.idle_wages
    return (
        cost
        if weight != IMPOSSIBLE and cost < bar and has_time_for_break(search, truck, count)
        else IMPOSSIBLE
    )

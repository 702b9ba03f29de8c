"""A driver's break: before or after a service, or at the dock while the truck is reloaded."""

from solver.kernels.compiler import inlined
from solver.kernels.state import NEVER, NOWHERE, Search, Truck
from solver.times.calls import latest_start, start_after
from solver.times.traffic import arrival


@inlined
def first_free_departure(vehicle: Truck) -> int:
    """From when the truck can leave with no break owed: too late to need one, or after one at the dock."""
    if not vehicle.break_length:
        return 0
    if vehicle.back_at == NOWHERE:
        return vehicle.break_from
    rests_at = max(vehicle.back_at, vehicle.break_from)
    return rests_at + vehicle.break_length if rests_at <= vehicle.break_until else NEVER


@inlined
def with_break(search: Search, truck: int, index: int, count: int, start: int) -> tuple[int, int, int]:
    """With the break after a call at `start`: the next call's start, the arrival, and the break's start."""
    vehicle, call, following = search.trucks[truck], search.calls[index], search.calls[index + 1]
    leaves, is_end, dock = start + call.service, index + 2 == count, search.walk.dock
    arrives, best = arrival(search, leaves, call.drive), (NEVER, NEVER, NEVER)
    rests_at = max(arrives, vehicle.break_from)
    if rests_at <= vehicle.break_until and not is_end:
        rested = rests_at + vehicle.break_length
        waits_until = start_after(
            search, truck, following, False, arrives if following.place == dock else rested
        )
        best = max(waits_until, rested), arrives, rests_at
    rests_at = max(leaves, vehicle.break_from)
    # A truck that could have been there by then has done no worse by driving first.
    if rests_at <= vehicle.break_until and rests_at < arrives and call.place != dock:
        arrives = arrival(search, rests_at + vehicle.break_length, call.drive)
        next_start = start_after(search, truck, following, is_end, arrives)
        if next_start < best[0]:
            best = next_start, arrives, rests_at
    return best


@inlined
def has_time_for_break(search: Search, truck: int, count: int) -> bool:
    """Each call's `ready` must be known."""
    vehicle, calls = search.trucks[truck], search.calls
    if not vehicle.break_length or calls[count - 1].ready <= vehicle.break_until:
        return True
    rested = max(calls[0].ready, first_free_departure(vehicle))
    for index in range(count - 1):
        call, following = calls[index], calls[index + 1]
        if rested == call.ready:
            return True
        if rested < NEVER:
            arrives = arrival(search, rested + call.service, call.drive)
            rested = start_after(search, truck, following, index + 2 == count, arrives)
        if call.ready <= vehicle.break_until:
            rested = min(rested, with_break(search, truck, index, count, call.ready)[0])
        if rested > latest_start(search, truck, following):
            rested = NEVER
    return rested < NEVER

"""A clocked tour as a list of calls, and the earliest and latest that each can be made."""

from solver.kernels.clock_state import Call
from solver.kernels.compiler import inlined
from solver.kernels.state import NOWHERE, Search
from solver.times.closures import last_open, next_open
from solver.times.doors import loaded_by
from solver.times.traffic import arrival, last_leaving


@inlined
def driving_time(search: Search, origin: int, destination: int, duration: int) -> int:
    """A leg's duration less the service and the reload that it includes."""
    walk = search.walk
    if origin == walk.dock:
        return duration
    return duration - search.customers[origin].service - walk.reload * (destination == walk.dock)


@inlined
def _set_call(search: Search, index: int, place: int, release: int, wish: int) -> None:
    call = search.calls[index]
    call.place, call.release, call.wish, call.service = place, release, wish, 0
    if index:
        before = search.calls[index - 1]
        before.drive = driving_time(
            search, before.place, place, search.legs_from[before.place, place].duration
        )
    if place < search.walk.dock:
        customer, before = search.customers[place], search.calls[index - 1]
        call.service = customer.service
        if wish == NOWHERE:
            follows = before.wish + before.service + before.drive
            call.wish = min(max(follows, customer.preferred), customer.preferred_until)


@inlined
def list_calls(search: Search, truck: int, customer: int, after: int, trip_start: int) -> int:
    """List a tour and count its calls. A customer other than NOWHERE is added after a slot.

    `trip_start` is the slot where that customer's trip leaves, or NOWHERE if it is a trip of its own.
    """
    tour, count = search.tours[truck], 0
    for position in range(0 if tour.trips else 1, tour.length):
        slot = search.slots[truck, position]
        release = slot.release if position < tour.length - 1 else 0
        if customer != NOWHERE:
            needs = search.customers[customer].needs
            release = max(release, needs) if position == trip_start else release
            if position == after + 1:
                if trip_start == NOWHERE:
                    _set_call(search, count, search.walk.dock, needs, NOWHERE)
                    count += 1
                _set_call(search, count, customer, 0, NOWHERE)
                count += 1
        _set_call(search, count, slot.place, release, slot.starts)
        count += 1
    return count


@inlined
def first_departure(search: Search, truck: int, release: int) -> int:
    vehicle = search.trucks[truck]
    return max(vehicle.available_from, loaded_by(search, truck, max(release, vehicle.loads_from)))


@inlined
def start_after(search: Search, truck: int, call: Call, is_end: bool, arrives: int) -> int:
    """The earliest start of a call that the truck reaches at that time."""
    if is_end:
        return arrives
    if call.place == search.walk.dock:
        return max(arrives + search.walk.reload, loaded_by(search, truck, max(arrives, call.release)))
    return next_open(search, search.customers[call.place], truck, arrives)


@inlined
def start_before(search: Search, truck: int, index: int, count: int, next_start: int) -> int:
    """The latest start of a call that is in time for the next. Doors are taken to be free."""
    walk, call = search.walk, search.calls[index]
    if index + 2 < count and search.calls[index + 1].place == walk.dock:
        next_start -= max(walk.reload, walk.loading)
    start = last_leaving(search, next_start, call.drive) - call.service
    return start if call.place == walk.dock else last_open(search, search.customers[call.place], truck, start)


@inlined
def latest_start(search: Search, truck: int, call: Call) -> int:
    closes: int = search.trucks[truck].available_until
    return closes if call.place >= search.walk.dock else min(closes, search.customers[call.place].latest)


@inlined
def find_earliest(search: Search, truck: int, count: int) -> bool:
    """Set each call's `ready`, as if there were no break. False if one is too late."""
    calls = search.calls
    time = first_departure(search, truck, calls[0].release)
    for index in range(count):
        call = calls[index]
        if index:
            arrives = arrival(search, time + calls[index - 1].service, calls[index - 1].drive)
            time = start_after(search, truck, call, index == count - 1, arrives)
        if time > latest_start(search, truck, call):
            return False
        call.ready = time
    return True


@inlined
def find_latest(search: Search, truck: int, count: int) -> None:
    calls = search.calls
    calls[count - 1].due = search.trucks[truck].available_until
    for index in range(count - 2, -1, -1):
        calls[index].due = start_before(search, truck, index, count, calls[index + 1].due)

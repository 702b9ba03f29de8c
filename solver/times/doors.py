"""Dock doors. Each trip books a loading, and no minute has more loadings than doors.

Loadings are all of one length, so which door each gets can be left to the end.
"""

import numpy as np

from solver.kernels.clock_state import Minute
from solver.kernels.compiler import inlined, kernel
from solver.kernels.records import Records
from solver.kernels.state import NEVER, NOWHERE, Search
from solver.problem import Ints


def set_free_doors(minutes: Records[Minute], free: Ints, loading: int) -> None:
    clock = np.arange(len(minutes))
    minutes["free_doors"] = free
    full_at = np.minimum.accumulate(np.where(free > 0, len(minutes), clock)[::-1])[::-1]
    minutes["free_for"] = free_for = np.minimum(full_at - clock, loading)
    minutes["next_loading"] = np.minimum.accumulate(np.where(free_for == loading, clock, NEVER)[::-1])[::-1]


def doors_in_use(starts: Ints, loading: int, horizon: int) -> Ints:
    begun = np.cumsum(np.bincount(starts[starts != NOWHERE], minlength=horizon)[:horizon])
    return np.asarray(begun - np.append(np.zeros(loading, np.int64), begun)[:horizon])


@kernel
def _change_free_doors(minutes: Records[Minute], start: int, loading: int, change: int) -> None:
    end = min(start + loading, len(minutes))
    free_for, following = 0, NEVER
    if end < len(minutes):
        free_for, following = minutes[end].free_for, minutes[end].next_loading
    for time in range(end - 1, -1, -1):
        minute = minutes[time]
        minute.free_doors += change * (time >= start)
        free_for = min(free_for + 1, loading) if minute.free_doors > 0 else 0
        following = time if free_for == loading else following
        if time < start and minute.free_for == free_for and minute.next_loading == following:
            return
        minute.free_for, minute.next_loading = free_for, following


@inlined
def book(search: Search, trip: int, start: int) -> None:
    """Move a trip's loading, to or from NOWHERE too."""
    loading = search.loadings[trip]
    if loading.at != start:
        if loading.at != NOWHERE:
            _change_free_doors(search.minutes, loading.at, search.walk.loading, 1)
        if start != NOWHERE:
            _change_free_doors(search.minutes, start, search.walk.loading, -1)
        loading.at = start


@inlined
def cancel_bookings(search: Search, truck: int) -> None:
    vehicle = search.trucks[truck]
    for trip in range(vehicle.first_trip, vehicle.first_trip + vehicle.max_trips):
        book(search, trip, NOWHERE)


@inlined
def conclude_bookings(search: Search, truck: int, accept: bool) -> None:
    vehicle = search.trucks[truck]
    for trip in range(vehicle.first_trip, vehicle.first_trip + vehicle.max_trips):
        if accept:
            search.loadings[trip].accepted = search.loadings[trip].at
        book(search, trip, search.loadings[trip].accepted)


@inlined
def loaded_by(search: Search, truck: int, ready: int) -> int:
    """The earliest end of a loading that may start at `ready`. The truck's own bookings count as free."""
    length, vehicle = search.walk.loading, search.trucks[truck]
    if not length or ready >= len(search.minutes):
        return ready
    start: int = search.minutes[ready].next_loading
    for trip in range(vehicle.first_trip, vehicle.first_trip + vehicle.max_trips):
        own = search.loadings[trip].at
        if own == NOWHERE:
            break
        if own + length > ready:
            start = min(start, max(own, ready))
    return start + length


@inlined
def book_loading(search: Search, trip: int, ready: int, departs: int) -> int:
    """Book the last free loading before a departure, which leaves early doors and goods to others."""
    start = search.minutes[ready].next_loading if search.walk.loads_early else departs - search.walk.loading
    while search.minutes[start].next_loading != start:
        start -= 1
    book(search, trip, start)
    return start

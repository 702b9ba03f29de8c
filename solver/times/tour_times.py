"""Bringing an edited tour's times, and their cost, up to date."""

from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IMPOSSIBLE, NOWHERE, Search, Slot
from solver.times.by_the_minute import time_exactly
from solver.times.calls import find_earliest, find_latest, list_calls
from solver.times.cheapest_starts import schedule
from solver.times.doors import book_loading
from solver.times.estimate import estimate_times
from solver.times.wages import add_wages
from solver.times.windows import dock_window, visit_window


@inlined
def draws_at(departure: Slot) -> int:
    """A trip can carry the goods that are ready by then."""
    return departure.starts - departure.loads_before


@inlined
def _note_pressures(search: Search, truck: int) -> None:
    """Record the times just scheduled, and what it would cost to nudge each visit either way."""
    windows, length, unit = search.windows, search.tours[truck].length, search.walk.time_unit
    sooner = later = 0
    for position in range(length):
        window, slot = windows[position], search.slots[truck, position]
        sooner *= windows[max(position - 1, 0)].start == window.start
        sooner += window.early_weight * (window.start <= window.preferred)
        sooner = max(0, sooner - window.late_weight * (window.start > window.preferred_until))
        slot.starts, slot.hurry_cost = window.start + slot.offset, sooner * unit
    for position in range(length - 1, -1, -1):
        window = windows[position]
        later *= windows[min(position + 1, length - 1)].start == window.start
        later += window.late_weight * (window.start >= window.preferred_until)
        later = max(0, later - window.early_weight * (window.start < window.preferred))
        search.slots[truck, position].delay_cost = later * unit


@inlined
def price_times(search: Search, truck: int) -> bool:
    slots, tour, vehicle, walk = search.slots, search.tours[truck], search.trucks[truck], search.walk
    for position in range(tour.length):
        slot, window = slots[truck, position], search.windows[position]
        if slot.place < walk.dock:
            visit_window(window, search.customers[slot.place], slot.offset)
        elif position == tour.length - 1:
            dock_window(window, vehicle, 0, slot.offset)
        else:
            dock_window(window, vehicle, slot.release, slot.offset)
            # Below any real weight: among equal costs, leave late and have more goods to draw on.
            window.early_weight = walk.has_waves
    if vehicle.wage:
        add_wages(search.windows, tour.length, vehicle, slots[truck, tour.length - 1].offset)
    slack = vehicle.max_duration - slots[truck, tour.length - 1].offset
    weight = schedule(search.windows, search.kinks, tour.length, slack)
    if weight == IMPOSSIBLE:
        return False
    _note_pressures(search, truck)
    tour.time_cost = weight * walk.time_unit - vehicle.idle_wages
    tour.cost += tour.time_cost
    return True


@kernel
def estimate_tour(search: Search, truck: int) -> bool:
    """As `price_times`, for a clocked truck. The tour's cost is left to the caller."""
    tour = search.tours[truck]
    tour.time_cost, tour.estimated = estimate_times(search, truck, NOWHERE, 0, 0, IMPOSSIBLE), True
    if tour.time_cost == IMPOSSIBLE:
        return False
    for position in range(tour.length):
        slot, call = search.slots[truck, position], search.calls[position]
        slot.ready, slot.due, slot.offset = call.ready, call.due, call.offset
    _note_pressures(search, truck)
    return True


@inlined
def _exact_cost(search: Search, truck: int) -> float:
    vehicle, calls, count = search.trucks[truck], search.calls, search.tours[truck].length
    began = calls[0].start if vehicle.back_at == NOWHERE else vehicle.back_at
    weight = float(vehicle.wage) * (calls[count - 1].start - began)
    for index in range(count):
        if calls[index].place < search.walk.dock:
            customer, start = search.customers[calls[index].place], calls[index].start
            weight += float(customer.early_weight) * max(0, customer.preferred - start)
            weight += float(customer.late_weight) * max(0, start - customer.preferred_until)
    return weight * search.walk.time_unit


@kernel
def settle_times(search: Search, truck: int) -> bool:
    """Give an estimated tour its exact times, their cost and its doors. False if there are none.

    `time_cost` stays an estimate, since it is what the estimate of an insertion is compared with.
    """
    tour, slots, calls, walk = search.tours[truck], search.slots, search.calls, search.walk
    count = list_calls(search, truck, NOWHERE, 0, 0)
    if not find_earliest(search, truck, count):
        return False
    find_latest(search, truck, count)
    if not time_exactly(search, truck, count):
        return False
    tour.cost += _exact_cost(search, truck) - tour.time_cost
    for position in range(count):
        slots[truck, position].starts = calls[position].start
    estimate_tour(search, truck)
    trip, tour.estimated = search.trucks[truck].first_trip, False
    for position in range(count):
        slot, call = slots[truck, position], calls[position]
        slot.starts = call.start
        if walk.loading and slot.place == walk.dock and position < count - 1:
            slot.loads_before = call.start - book_loading(
                search, trip, max(call.back_at, call.release), call.start
            )
            trip += 1
    return True

"""What one more visit would add to the cost of a tour's times."""

from solver.kernels.compiler import inlined
from solver.kernels.state import IMPOSSIBLE, NOWHERE, Customer, Search, Slot
from solver.times.calls import driving_time
from solver.times.cheapest_starts import schedule
from solver.times.closures import last_open, next_open
from solver.times.estimate import estimate_times
from solver.times.traffic import arrival, last_leaving
from solver.times.wages import add_wages
from solver.times.windows import dock_window, visit_window


@inlined
def likely_time_cost(
    visitor: Customer, before: Slot, after: Slot, gap: tuple[int, int], possible: tuple[int, int], unit: float
) -> float:
    """A quick, low estimate of `added_time_cost`. A start within `gap` would disturb neither neighbour."""
    least = IMPOSSIBLE
    for bend in gap[0], gap[1], visitor.preferred, visitor.preferred_until:
        start = min(max(bend, possible[0]), possible[1])
        cost = before.hurry_cost * max(0, gap[0] - start) + after.delay_cost * max(0, start - gap[1])
        cost += unit * visitor.early_weight * max(0, visitor.preferred - start)
        least = min(least, cost + unit * visitor.late_weight * max(0, start - visitor.preferred_until))
    return least


@inlined
def added_time_cost(
    search: Search, customer: int, truck: int, after: int, trip_start: int, offset: int, delay: int
) -> float:
    """The rise in early and late cost from a visit at that offset that puts the rest back by `delay`.

    `trip_start` is the slot where the visit's trip leaves, or NOWHERE if it is a trip of its own.
    """
    windows, tour, vehicle = search.windows, search.tours[truck], search.trucks[truck]
    visitor, dock = search.customers[customer], search.walk.dock
    count, shift = 0, 0
    for position in range(tour.length):
        if position == after + 1:
            if trip_start == NOWHERE:
                departure = offset - search.legs_into[customer, dock].duration
                dock_window(windows[count], vehicle, visitor.needs, departure)
                count += 1
            visit_window(windows[count], visitor, offset)
            count, shift = count + 1, delay
        slot = search.slots[truck, position]
        if slot.place < dock:
            visit_window(windows[count], search.customers[slot.place], slot.offset + shift)
        else:
            release = 0 if position == tour.length - 1 else slot.release
            release = max(release, visitor.needs) if position == trip_start else release
            dock_window(windows[count], vehicle, release, slot.offset + shift)
        count += 1
    last_offset = search.slots[truck, tour.length - 1].offset + delay
    if vehicle.wage:
        add_wages(windows, count, vehicle, last_offset)
    weight = schedule(windows, search.kinks, count, vehicle.max_duration - last_offset)
    return (
        IMPOSSIBLE
        if weight == IMPOSSIBLE
        else weight * search.walk.time_unit - vehicle.idle_wages - tour.time_cost
    )


@inlined
def added_clocked_cost(
    search: Search, customer: int, truck: int, after: int, trip_start: int, bar: float
) -> float:
    """As `added_time_cost`, for a clocked truck. IMPOSSIBLE too if a quick look shows it to be over `bar`."""
    walk, visitor, before, following = (
        search.walk,
        search.customers[customer],
        search.slots[truck, after],
        search.slots[truck, after + 1],
    )
    if trip_start != NOWHERE:
        stays = 0 if before.place == walk.dock else search.customers[before.place].service
        there = driving_time(
            search, before.place, customer, search.legs_into[customer, before.place].duration
        )
        onward = driving_time(
            search, customer, following.place, search.legs_from[customer, following.place].duration
        )
        turns = max(walk.reload, walk.loading) * (
            following.place == walk.dock and after + 2 < search.tours[truck].length
        )
        first = next_open(search, visitor, truck, arrival(search, before.ready + stays, there))
        last = last_open(
            search, visitor, truck, last_leaving(search, following.due - turns, onward) - visitor.service
        )
        if first > last:
            return IMPOSSIBLE
        gap = (
            arrival(search, before.starts + stays, there),
            last_leaving(search, min(following.starts, following.due) - turns, onward) - visitor.service,
        )
        if likely_time_cost(visitor, before, following, gap, (first, last), walk.time_unit) >= bar:
            return IMPOSSIBLE
    present = search.tours[truck].time_cost
    return estimate_times(search, truck, customer, after, trip_start, present + bar) - present

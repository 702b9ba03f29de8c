"""Editing a tour, and bringing its times, loads and cost up to date."""

from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IDLE_LENGTH, IMPOSSIBLE, NOWHERE, Customer, Search, Truck, Window
from solver.times.cheapest_starts import schedule


@inlined
def touch(search: Search, truck: int) -> None:
    """Note that a tour is about to differ from the accepted plan."""
    if not search.trucks[truck].touched:
        search.trucks[truck].touched = True
        search.touched[search.walk.touched] = truck
        search.walk.touched += 1


@inlined
def position_of(search: Search, customer: int) -> int:
    truck, position = search.customers[customer].truck, 1
    while search.slots[truck, position].place != customer:
        position += 1
    return position


@inlined
def insert_slot(search: Search, truck: int, position: int, place: int) -> None:
    slots, tour = search.slots, search.tours[truck]
    for index in range(tour.length, position, -1):
        slots[truck, index] = slots[truck, index - 1]
    slot = slots[truck, position]
    slot.place, slot.release = place, 0
    tour.length += 1


@inlined
def take_out(search: Search, customer: int) -> None:
    """List a customer as removed. Its slot goes at the next `refresh`."""
    search.customers[customer].truck = NOWHERE
    search.removed[search.walk.removed] = customer
    search.walk.removed += 1


@inlined
def idle_truck(search: Search, kind: int) -> int:
    truck: int = search.kinds[kind]
    while truck != NOWHERE and (search.tours[truck].length > IDLE_LENGTH or search.trucks[truck].closed):
        truck = search.trucks[truck].next_alike
    return truck


@inlined
def visit_window(window: Window, customer: Customer, offset: int) -> None:
    window.earliest, window.latest = customer.earliest - offset, customer.latest - offset
    window.preferred, window.preferred_until = customer.preferred - offset, customer.preferred_until - offset
    window.early_weight, window.late_weight = customer.early_weight, customer.late_weight


@inlined
def dock_window(window: Window, truck: Truck, release: int, offset: int) -> None:
    window.earliest = max(truck.available_from, release) - offset
    window.latest = window.preferred = window.preferred_until = truck.available_until - offset
    window.early_weight = window.late_weight = 0


@inlined
def squeeze_cost(search: Search, row: int, extra_row: int, capacity: int) -> float:
    """What it costs, at least, to fit one or two rows of `demand` into a capacity."""
    cost = 0.0
    for level in range(search.walk.levels):
        over = search.demand[row, level] - capacity
        if extra_row != NOWHERE:
            over += search.demand[extra_row, level]
        if over <= 0:
            break
        cost += over * search.level_steps[level]
    return cost


@inlined
def weigh(search: Search, truck: int) -> None:
    """Add up each trip's demand, and tell the customers which truck they are on."""
    tour, demand, dock, levels = search.tours[truck], search.demand, search.walk.dock, search.walk.levels
    row = dock + search.trucks[truck].first_trip - 1
    tour.load_cost = 0.0
    for position in range(tour.length - 1):
        place = search.slots[truck, position].place
        if place == dock:
            row += 1
            for level in range(levels):
                demand[row, level] = 0
            continue
        search.customers[place].truck = truck
        for level in range(levels):
            demand[row, level] += demand[place, level]
        if search.slots[truck, position + 1].place >= dock:
            tour.load_cost += squeeze_cost(search, row, NOWHERE, search.trucks[truck].capacity)


@inlined
def _close_gaps(search: Search, truck: int) -> None:
    """Drop the slots of removed customers, and of trips that are left without any."""
    slots, tour, dock = search.slots, search.tours[truck], search.walk.dock
    size, trips = 0, 0
    for position in range(tour.length - 1):
        place = slots[truck, position].place
        if place == dock:
            if size and slots[truck, size - 1].place == dock:
                size -= 1
            else:
                trips += 1
        elif search.customers[place].truck == NOWHERE:
            continue
        slots[truck, size] = slots[truck, position]
        size += 1
    if slots[truck, size - 1].place == dock:
        size, trips = max(size - 1, 1), trips - 1
    slots[truck, size].place = search.trucks[truck].end_place
    tour.length, tour.trips = size + 1, trips


@inlined
def _drive_forward(search: Search, truck: int) -> bool:
    """Set each slot's earliest time, and the tour's cost without its times."""
    slots, tour, vehicle, walk = search.slots, search.tours[truck], search.trucks[truck], search.walk
    now, offset, travel, moved = vehicle.available_from, 0, 0.0, 0
    for position in range(tour.length - 1):
        slot, following = slots[truck, position], slots[truck, position + 1].place
        if slot.place == walk.dock:
            now = max(now, slot.release)
        else:
            customer = search.customers[slot.place]
            now = max(now, customer.earliest)
            if now > customer.latest or not search.may_call[customer.access, truck]:
                return False
            moved += customer.home != NOWHERE and customer.home != truck
        name = 1 + slot.place * search.legs_from.shape[1] + following
        if slot.leg != name:
            leg = search.legs_from[slot.place, following]
            slot.leg, slot.leg_cost, slot.leg_duration = name, leg.cost, leg.duration
        slot.ready, slot.offset = now, offset
        now, offset, travel = now + slot.leg_duration, offset + slot.leg_duration, travel + slot.leg_cost
        if now > vehicle.available_until:
            return False
    slots[truck, tour.length - 1].ready, slots[truck, tour.length - 1].offset = now, offset
    tour.cost = vehicle.fixed_cost + vehicle.cost_factor * travel + walk.move_cost * moved
    return True


@inlined
def _drive_backward(search: Search, truck: int) -> None:
    slots, size = search.slots, search.tours[truck].length
    slots[truck, size - 1].due = due = search.trucks[truck].available_until
    for position in range(size - 2, -1, -1):
        slot = slots[truck, position]
        due -= slot.leg_duration
        if slot.place != search.walk.dock:
            due = min(due, search.customers[slot.place].latest)
        slot.due = slot.starts = due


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
def _price_times(search: Search, truck: int) -> bool:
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
    slack = vehicle.max_duration - slots[truck, tour.length - 1].offset
    weight = schedule(search.windows, search.kinks, tour.length, slack)
    if weight == IMPOSSIBLE:
        return False
    _note_pressures(search, truck)
    tour.time_cost = weight * walk.time_unit
    tour.cost += tour.time_cost
    return True


@kernel
def refresh(search: Search, truck: int) -> bool:
    """Recompute an edited tour. False if it breaks a rule other than capacity."""
    tour, vehicle = search.tours[truck], search.trucks[truck]
    _close_gaps(search, truck)
    tour.cost = tour.time_cost = tour.load_cost = 0.0
    if tour.length == IDLE_LENGTH:
        return True
    if tour.trips > vehicle.max_trips or not _drive_forward(search, truck):
        return False
    _drive_backward(search, truck)
    weigh(search, truck)
    return not vehicle.timed or _price_times(search, truck)


@kernel
def refresh_touched(search: Search) -> bool:
    index = 0
    while index < search.walk.touched and refresh(search, search.touched[index]):
        index += 1
    return index == search.walk.touched


@inlined
def spent(search: Search) -> float:
    """How much dearer the touched tours look than they were when accepted."""
    change = 0.0
    for index in range(search.walk.touched):
        tour = search.tours[search.touched[index]]
        change += (tour.cost - tour.accepted_cost) + (tour.load_cost - tour.accepted_load_cost)
    return change

"""Editing a tour, and bringing its times, loads and cost up to date."""

from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IDLE_LENGTH, NOWHERE, Search
from solver.routes.pinned_stops import keeps_pins
from solver.times.doors import cancel_bookings
from solver.times.tour_times import estimate_tour, price_times, settle_times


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
    slot.place, slot.release, slot.starts = place, 0, NOWHERE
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
def _squeeze(search: Search, row: int, extra_row: int, first_column: int, limit: float) -> float:
    cost = 0.0
    for level in range(search.walk.levels):
        over = search.demand[row, first_column + level] - limit
        if extra_row != NOWHERE:
            over += search.demand[extra_row, first_column + level]
        if over <= 0:
            break
        cost += over * search.level_steps[level]
    return cost


@inlined
def squeeze_cost(search: Search, row: int, extra_row: int, capacity: int, room: float) -> float:
    """What it costs, at least, to fit one or two rows of `demand` into a capacity and a room."""
    walk, by_weight = search.walk, _squeeze(search, row, extra_row, 0, capacity)
    if not walk.has_volume:
        return by_weight
    by_volume = _squeeze(search, row, extra_row, walk.levels, room)
    # Overload is paid on both, but goods that stay behind relieve both at once.
    return by_weight + by_volume if walk.levels == 1 else max(by_weight, by_volume)


@inlined
def has_other_visit(search: Search, customer: int, truck: int, trip_start: int) -> bool:
    """Does the trip that leaves at that slot bring another part of this visit's order?"""
    other = search.customers[customer].next_visit
    while other != customer:
        position = trip_start + 1
        while (
            search.customers[other].truck == truck and search.slots[truck, position].place < search.walk.dock
        ):
            if search.slots[truck, position].place == other:
                return True
            position += 1
        other = search.customers[other].next_visit
    return False


@kernel
def _calls_twice(search: Search, truck: int) -> bool:
    trip_start = 0
    for position in range(search.tours[truck].length - 1):
        place = search.slots[truck, position].place
        if place == search.walk.dock:
            trip_start = position
        elif has_other_visit(search, place, truck, trip_start):
            return True
    return False


@inlined
def weigh(search: Search, truck: int) -> None:
    """Add up each trip's demand, and tell the customers which truck they are on."""
    tour, demand, dock, columns = search.tours[truck], search.demand, search.walk.dock, search.walk.columns
    vehicle = search.trucks[truck]
    row = dock + vehicle.first_trip - 1
    tour.load_cost = 0.0
    for position in range(tour.length - 1):
        place = search.slots[truck, position].place
        if place == dock:
            row += 1
            for column in range(columns):
                demand[row, column] = 0
            continue
        search.customers[place].truck = truck
        for column in range(columns):
            demand[row, column] += demand[place, column]
        if search.slots[truck, position + 1].place >= dock:
            tour.load_cost += squeeze_cost(search, row, NOWHERE, vehicle.capacity, vehicle.room)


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
    """Set each slot's earliest time, unless it is clocked, and the tour's cost without its times."""
    slots, tour, vehicle, walk = search.slots, search.tours[truck], search.trucks[truck], search.walk
    now, offset, travel, moved = vehicle.available_from, 0, 0.0, 0
    for position in range(tour.length - 1):
        slot, following = slots[truck, position], slots[truck, position + 1].place
        if slot.place == walk.dock:
            now = max(now, slot.release)
        else:
            customer = search.customers[slot.place]
            now = max(now, customer.earliest)
            if (now > customer.latest and not vehicle.clocked) or not search.may_call[customer.access, truck]:
                return False
            moved += customer.home != NOWHERE and customer.home != truck
        name = 1 + slot.place * search.legs_from.shape[1] + following
        if slot.leg != name:
            leg = search.legs_from[slot.place, following]
            slot.leg, slot.leg_cost, slot.leg_duration = name, leg.cost, leg.duration
        slot.ready, slot.offset = now, offset
        now, offset, travel = now + slot.leg_duration, offset + slot.leg_duration, travel + slot.leg_cost
        if now > vehicle.available_until and not vehicle.clocked:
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


@kernel
def refresh(search: Search, truck: int) -> bool:
    """Recompute an edited tour. False if it breaks a rule other than capacity."""
    tour, vehicle = search.tours[truck], search.trucks[truck]
    _close_gaps(search, truck)
    tour.cost = tour.time_cost = tour.load_cost = 0.0
    tour.estimated = False
    if search.walk.loading:
        cancel_bookings(search, truck)
    if tour.length == IDLE_LENGTH:
        return True
    if tour.trips > vehicle.max_trips or not _drive_forward(search, truck):
        return False
    if search.walk.missed_call and not keeps_pins(search, truck, NOWHERE, 0, False):
        return False
    weigh(search, truck)
    if search.walk.has_splits and _calls_twice(search, truck):
        return False
    if vehicle.clocked:
        drivable = estimate_tour(search, truck)
        tour.cost += tour.time_cost
        return drivable
    _drive_backward(search, truck)
    return not vehicle.timed or price_times(search, truck)


@inlined
def settle(search: Search, truck: int) -> bool:
    """Replace a refreshed tour's estimate, if it has one, with exact times. False if there are none."""
    return not search.tours[truck].estimated or settle_times(search, truck)


@kernel
def make_drivable(search: Search, truck: int) -> bool:
    """Drop a tour's last stops until it keeps every rule. False if any had to go."""
    intact = True
    while not (refresh(search, truck) and settle(search, truck)):
        intact = False
        search.customers[search.slots[truck, search.tours[truck].length - 2].place].truck = NOWHERE
    return intact


@inlined
def settle_touched(search: Search) -> bool:
    index = 0
    while index < search.walk.touched and settle(search, search.touched[index]):
        index += 1
    return index == search.walk.touched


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

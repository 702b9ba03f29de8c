"""Putting removed customers back, each where it adds least."""

from solver.kernels.chance import below, uniform
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IDLE_LENGTH, IMPOSSIBLE, NOWHERE, Search
from solver.kernels.timing import schedule
from solver.kernels.tours import (
    dock_window,
    idle_truck,
    insert_slot,
    refresh,
    spent,
    squeeze_cost,
    touch,
    visit_window,
)

BLINK_ODDS = 0.01


@inlined
def _added_time_cost(
    search: Search, customer: int, truck: int, after: int, trip_start: int, arrival: int, delay: int
) -> float:
    """The rise in early and late cost from a visit at offset `arrival` that puts the rest back by `delay`.

    `trip_start` is the slot where the visit's trip leaves, or NOWHERE if it is a trip of its own.
    """
    windows, tour, vehicle = search.windows, search.tours[truck], search.trucks[truck]
    visitor, dock = search.customers[customer], search.walk.dock
    count, shift = 0, 0
    for position in range(tour.length):
        if position == after + 1:
            if trip_start == NOWHERE:
                departure = arrival - search.legs_into[customer, dock].duration
                dock_window(windows[count], vehicle, visitor.needs, departure)
                count += 1
            visit_window(windows[count], visitor, arrival)
            count, shift = count + 1, delay
        slot = search.slots[truck, position]
        if slot.place < dock:
            visit_window(windows[count], search.customers[slot.place], slot.offset + shift)
        else:
            release = 0 if position == tour.length - 1 else slot.release
            release = max(release, visitor.needs) if position == trip_start else release
            dock_window(windows[count], vehicle, release, slot.offset + shift)
        count += 1
    slack = vehicle.max_duration - search.slots[truck, tour.length - 1].offset - delay
    weight = schedule(windows, search.kinks, count, slack)
    return IMPOSSIBLE if weight == IMPOSSIBLE else weight * search.walk.time_unit - tour.time_cost


@inlined
def _try_trips(search: Search, customer: int, truck: int, extra: float, best: float) -> tuple[float, int]:
    """The cheapest place below `best` in a tour's trips, as the slot to go after."""
    slots, vehicle, walk = search.slots, search.trucks[truck], search.walk
    visitor, tour = search.customers[customer], search.tours[truck]
    row, found, trip_start, base, leaves = walk.dock + vehicle.first_trip - 1, NOWHERE, 0, 0.0, 0
    for position in range(tour.length - 1):
        slot, following = slots[truck, position], slots[truck, position + 1]
        if slot.ready > visitor.latest:
            break
        if slot.place == walk.dock:
            row, trip_start, leaves = row + 1, position, visitor.needs - slot.offset
            base = extra + squeeze_cost(search, row, customer, vehicle.capacity)
            if base > extra and tour.load_cost:
                base -= squeeze_cost(search, row, NOWHERE, vehicle.capacity)
            if visitor.needs > slot.due:
                base = IMPOSSIBLE
            if base >= best and tour.trips == 1:
                break
        there, onward = search.legs_into[customer, slot.place], search.legs_from[customer, following.place]
        cost = base + vehicle.cost_factor * (there.cost + onward.cost - slot.leg_cost)
        if cost >= best:
            continue
        start = max(max(slot.ready, leaves + slot.offset) + there.duration, visitor.earliest)
        latest = min(following.due - onward.duration, visitor.latest)
        if start > latest or uniform(walk) < BLINK_ODDS:
            continue
        if vehicle.timed:
            unavoidable = float(visitor.late_weight) * max(0, start - visitor.preferred_until)
            unavoidable += float(visitor.early_weight) * max(0, visitor.preferred - latest)
            if cost + unavoidable * walk.time_unit >= best:
                continue
            arrival = slot.offset + there.duration
            delay = arrival + onward.duration - following.offset
            cost += _added_time_cost(search, customer, truck, position, trip_start, arrival, delay)
        if cost < best:
            best, found = cost, position
    return best, found


@kernel
def _try_own_trip(search: Search, customer: int, truck: int, extra: float, best: float) -> tuple[float, int]:
    """The cheapest place below `best` for a new trip, as the slot to go before."""
    slots, vehicle, tour = search.slots, search.trucks[truck], search.tours[truck]
    visitor, dock = search.customers[customer], search.walk.dock
    there, idle = search.legs_into[customer, dock], tour.length == IDLE_LENGTH
    base = extra + squeeze_cost(search, customer, NOWHERE, vehicle.capacity) + idle * vehicle.fixed_cost
    found = NOWHERE
    for position in range(idle, tour.length):
        slot = slots[truck, position]
        if slot.place < dock:
            continue
        onward = search.legs_from[customer, slot.place]
        free, offset, travel = vehicle.available_from, 0, there.cost + onward.cost
        if idle:
            slots[truck, 0].offset = slot.offset = slots[truck, 0].release = 0
            slot.due = vehicle.available_until
        elif position:
            last = slots[truck, position - 1]
            back = search.legs_from[last.place, dock]
            free, offset = last.ready + back.duration, last.offset + back.duration
            travel += back.cost - last.leg_cost
        cost = base + vehicle.cost_factor * travel
        start = max(max(free, visitor.needs) + there.duration, visitor.earliest)
        if cost >= best or start > min(slot.due - onward.duration, visitor.latest):
            continue
        if vehicle.timed:
            arrival = offset + there.duration
            delay = arrival + onward.duration - slot.offset
            cost += _added_time_cost(search, customer, truck, position - 1, NOWHERE, arrival, delay)
        if cost < best and uniform(search.walk) >= BLINK_ODDS:
            best, found = cost, position
    return best, found


@kernel
def _cheapest_place(
    search: Search, customer: int, best: float, thorough: bool
) -> tuple[float, int, int, bool]:
    """Cost, truck, position and whether it is a new trip. The truck is NOWHERE if nothing is below `best`.

    Tours are tried in three rounds: those of the neighbours, idle trucks, and if need be all the rest.
    """
    walk, visitor = search.walk, search.customers[customer]
    walk.visit += 1
    chosen, place, own_trip = NOWHERE, 0, False
    neighbours = walk.near_count + walk.touched
    idle_end = neighbours + len(search.kinds)
    for turn in range(idle_end + len(search.trucks)):
        if turn < walk.near_count:
            truck = search.customers[search.near[customer, turn]].truck
        elif turn < neighbours:
            truck = search.touched[turn - walk.near_count]
        elif turn < idle_end:
            if search.trucks[search.kinds[turn - neighbours]].fixed_cost >= best:
                continue
            truck = idle_truck(search, turn - neighbours)
        elif not thorough or (turn == idle_end and chosen != NOWHERE and not own_trip):
            break
        else:
            truck = turn - idle_end if search.tours[turn - idle_end].length > IDLE_LENGTH else NOWHERE
        if truck == NOWHERE or search.trucks[truck].seen == walk.visit:
            continue
        vehicle, tour = search.trucks[truck], search.tours[truck]
        vehicle.seen = walk.visit
        if vehicle.closed or vehicle.rating > visitor.max_truck or tour.length + 2 > search.slots.shape[1]:
            continue
        extra = walk.move_cost * (visitor.home != NOWHERE and visitor.home != truck)
        if tour.trips:
            best, found = _try_trips(search, customer, truck, extra, best)
            if found != NOWHERE:
                chosen, place, own_trip = truck, found + 1, False
        if tour.trips < vehicle.max_trips:
            best, found = _try_own_trip(search, customer, truck, extra, best)
            if found != NOWHERE:
                chosen, place, own_trip = truck, found, True
    return best, chosen, place, own_trip


@inlined
def _insert(search: Search, customer: int, truck: int, position: int, own_trip: bool) -> bool:
    touch(search, truck)
    insert_slot(search, truck, position, customer)
    if own_trip:
        insert_slot(search, truck, position, search.walk.dock)
    while search.slots[truck, position].place != search.walk.dock:
        position -= 1
    departure = search.slots[truck, position]
    departure.release = max(departure.release, search.customers[customer].needs)
    search.customers[customer].truck = truck
    return refresh(search, truck)


@inlined
def _urgency(search: Search, customer: int, rule: int) -> float:
    visitor = search.customers[customer]
    if rule < 4:
        return float(search.demand[customer, 0])
    if rule < 7:
        return search.legs_into[customer, search.walk.dock].cost * (1.0 if rule < 6 else -1.0)
    if rule == 7:
        return float(visitor.earliest - visitor.latest)
    return float(-visitor.earliest if rule == 8 else visitor.latest)


@inlined
def _order_removed(search: Search) -> None:
    """At random, or by one of: heaviest, farthest, nearest, tightest window, earliest, latest."""
    removed, rule = search.removed, below(search.walk, 14)
    for index in range(1, search.walk.removed):
        other = below(search.walk, index + 1)
        removed[index], removed[other] = removed[other], removed[index]
    for index in range(1, search.walk.removed if rule < 10 else 0):
        customer, place = removed[index], index
        urgency = _urgency(search, customer, rule)
        while place and _urgency(search, removed[place - 1], rule) < urgency:
            removed[place] = removed[place - 1]
            place -= 1
        removed[place] = customer


@kernel
def recreate(search: Search, allowance: float) -> bool:
    """Reinsert every removed customer, and give up as soon as that looks dearer than `allowance`.

    With an IMPOSSIBLE allowance, customers that fit nowhere, or are not worth the drive, stay unserved.
    """
    walk, may_skip = search.walk, allowance == IMPOSSIBLE
    _order_removed(search)
    for index in range(walk.removed):
        customer = search.removed[index]
        bound = IMPOSSIBLE / 2 if may_skip else allowance - spent(search)
        cost, truck, position, own_trip = _cheapest_place(search, customer, bound, may_skip)
        if may_skip and truck == NOWHERE and search.customers[customer].needs:
            search.customers[customer].needs = 0
            cost, truck, position, own_trip = _cheapest_place(search, customer, bound, may_skip)
        if truck == NOWHERE:
            if not may_skip:
                return False
            continue
        dispensable = walk.overload_price == IMPOSSIBLE or not search.demand[customer, walk.levels - 1]
        if may_skip and dispensable and cost >= squeeze_cost(search, customer, NOWHERE, 0) and below(walk, 2):
            continue
        if not _insert(search, customer, truck, position, own_trip):
            return False
    return may_skip or spent(search) < allowance

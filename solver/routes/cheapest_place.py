"""Finding where a customer adds least."""

from solver.kernels.chance import below, uniform
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IDLE_LENGTH, IMPOSSIBLE, NOWHERE, Search
from solver.routes.pinned_stops import keeps_pins
from solver.routes.tours import has_other_visit, idle_truck, squeeze_cost
from solver.times.added_cost import added_clocked_cost, added_time_cost, likely_time_cost

NEW_TRIP_TRIES = 8
BLINK_ODDS = 0.01
"""Overlooking a place now and then keeps greedy insertion from repeating itself."""


@inlined
def _is_taken(search: Search, customer: int, truck: int, before: int, own_trip: bool) -> bool:
    """A place that is the cheapest so far is, unless it is overlooked or breaks a pin."""
    if search.walk.missed_call and not keeps_pins(search, truck, customer, before, own_trip):
        return False
    return uniform(search.walk) >= BLINK_ODDS


@inlined
def _try_trips(search: Search, customer: int, truck: int, extra: float, best: float) -> tuple[float, int]:
    """The cheapest place below `best` in a tour's trips, as the slot to go after."""
    slots, vehicle, walk = search.slots, search.trucks[truck], search.walk
    visitor, tour = search.customers[customer], search.tours[truck]
    earliest, latest, factor, dock = visitor.earliest, visitor.latest, vehicle.cost_factor, walk.dock
    row, found, trip_start, base, leaves = dock + vehicle.first_trip - 1, NOWHERE, 0, 0.0, 0
    # A clocked truck can be quicker than its legs say, so they rule out nothing.
    margin = IMPOSSIBLE if vehicle.clocked else 0.5
    for position in range(tour.length - 1):
        slot, following = slots[truck, position], slots[truck, position + 1]
        if slot.ready > latest:
            break
        if slot.place == dock:
            row, trip_start, leaves = row + 1, position, visitor.needs - slot.offset
            base = extra + squeeze_cost(search, row, customer, vehicle.capacity, vehicle.room)
            if tour.load_cost:
                base -= squeeze_cost(search, row, NOWHERE, vehicle.capacity, vehicle.room)
            if visitor.needs > slot.due or (
                walk.has_splits and has_other_visit(search, customer, truck, position)
            ):
                base = IMPOSSIBLE
            if base >= best and tour.trips == 1:
                break
        if following.due < earliest:
            continue
        there, onward = search.legs_into[customer, slot.place], search.legs_from[customer, following.place]
        cost = base + factor * (there.cost + onward.cost - slot.leg_cost)
        first = max(max(slot.ready, leaves + slot.offset) + there.duration, earliest)
        last = min(following.due - onward.duration, latest)
        # One rarely taken branch is much quicker than two unpredictable ones.
        if max(cost - best, first - last - margin) >= 0:
            continue
        if vehicle.clocked:
            cost += added_clocked_cost(search, customer, truck, position, trip_start, best - cost)
        elif vehicle.timed:
            gap = slot.starts + there.duration, following.starts - onward.duration
            if cost + likely_time_cost(visitor, slot, following, gap, (first, last), walk.time_unit) >= best:
                continue
            arrival = slot.offset + there.duration
            delay = arrival + onward.duration - following.offset
            cost += added_time_cost(search, customer, truck, position, trip_start, arrival, delay)
        if cost < best and _is_taken(search, customer, truck, position + 1, False):
            best, found = cost, position
    return best, found


@kernel
def _try_own_trip(search: Search, customer: int, truck: int, extra: float, best: float) -> tuple[float, int]:
    """The cheapest place below `best` for a new trip, as the slot to go before."""
    slots, vehicle, tour = search.slots, search.trucks[truck], search.tours[truck]
    visitor, dock = search.customers[customer], search.walk.dock
    there, idle = search.legs_into[customer, dock], tour.length == IDLE_LENGTH
    base = (
        extra
        + squeeze_cost(search, customer, NOWHERE, vehicle.capacity, vehicle.room)
        + idle * vehicle.fixed_cost
    )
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
        if cost >= best:
            continue
        if vehicle.clocked:
            if not idle and (
                slot.due < visitor.earliest or slots[truck, max(position - 1, 0)].ready > visitor.latest
            ):
                continue
            cost += added_clocked_cost(search, customer, truck, position - 1, NOWHERE, best - cost)
        elif start > min(slot.due - onward.duration, visitor.latest):
            continue
        elif vehicle.timed:
            arrival = offset + there.duration
            delay = arrival + onward.duration - slot.offset
            cost += added_time_cost(search, customer, truck, position - 1, NOWHERE, arrival, delay)
        if cost < best and _is_taken(search, customer, truck, position, True):
            best, found = cost, position
    return best, found


@inlined
def _may_try(search: Search, customer: int, truck: int) -> bool:
    vehicle, has_room = search.trucks[truck], search.tours[truck].length + 2 <= search.slots.shape[1]
    welcome: bool = search.may_call[search.customers[customer].access, truck]
    return has_room and not vehicle.closed and welcome


@kernel
def random_new_trip(search: Search, customer: int) -> tuple[int, int]:
    """A truck in use and a position where the customer could start a trip, or NOWHERE."""
    for _ in range(NEW_TRIP_TRIES):
        truck = search.customers[below(search.walk, search.walk.dock)].truck
        if truck == NOWHERE or not _may_try(search, customer, truck):
            continue
        if search.tours[truck].trips < search.trucks[truck].max_trips:
            position = _try_own_trip(search, customer, truck, 0.0, IMPOSSIBLE / 2)[1]
            if position != NOWHERE:
                return truck, position
    return NOWHERE, 0


@inlined
def _shortlist(search: Search, customer: int, thorough: bool) -> int:
    """List the touched trucks and those of a customer's neighbours, or if `thorough` all that are in use."""
    walk, count = search.walk, 0
    walk.visit += 1
    visit, listed, seen = walk.visit, search.shortlist, search.seen
    seen[NOWHERE] = visit
    if thorough:
        for truck in range(len(search.trucks)):
            listed[count] = truck
            count += search.tours[truck].trips > 0
    else:
        for rank in range(walk.near_count):
            truck = search.customers[search.near[customer, rank]].truck
            listed[count] = truck
            count += seen[truck] != visit
            seen[truck] = visit
        for index in range(walk.touched):
            listed[count] = search.touched[index]
            count += seen[search.touched[index]] != visit
    return count


@kernel
def cheapest_place(
    search: Search, customer: int, best: float, thorough: bool
) -> tuple[float, int, int, bool]:
    """Cost, truck, position and whether it is a new trip. The truck is NOWHERE if nothing is below `best`."""
    walk, visitor = search.walk, search.customers[customer]
    chosen, place, own_trip = NOWHERE, 0, False
    listed = _shortlist(search, customer, thorough)
    for turn in range(listed + len(search.kinds)):
        if turn < listed:
            truck = search.shortlist[turn]
        else:
            vehicle = search.trucks[search.kinds[turn - listed]]
            outward = vehicle.cost_factor * search.legs_into[customer, walk.dock].cost
            if vehicle.fixed_cost + outward >= best:
                continue
            truck = idle_truck(search, turn - listed)
            if truck == NOWHERE:
                continue
        vehicle, tour = search.trucks[truck], search.tours[truck]
        if not _may_try(search, customer, truck):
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

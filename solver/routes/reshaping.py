"""Moves that removal and reinsertion rarely make. Each only starts an iteration, which then repairs it."""

from solver.kernels.chance import below, uniform
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IDLE_LENGTH, NOWHERE, Search
from solver.routes.tours import idle_truck, insert_slot, position_of, take_out, touch

NEAR_FOR_TAILS = 12
TAIL_TRIES = 8
NEAR_FOR_FLEET = 25
RESIZE_TRIES = 12
CLOSE_ODDS, SPLIT_ODDS, EXCHANGE_ODDS = 0.35, 0.15, 0.25
SMALLER_ODDS, THIN_ODDS = 0.8, 0.5
FAR_EXCHANGE_ODDS, RESIZE_ODDS = 0.3, 0.6
LEAVE_OUT_ODDS, RELOAD_ODDS = 0.15, 0.3


@kernel
def _swap_tails(search: Search, one: int, one_cut: int, other: int, other_cut: int) -> None:
    """Exchange the slots of two tours from the cuts onwards."""
    slots, first, second = search.slots, search.tours[one], search.tours[other]
    one_tail, other_tail = first.length - one_cut, second.length - other_cut
    if max(one_cut + other_tail, other_cut + one_tail) > slots.shape[1]:
        return
    touch(search, one)
    touch(search, other)
    for step in range(max(one_tail, other_tail)):
        left, right = slots[one, one_cut + step], slots[other, other_cut + step]
        left.place, right.place = right.place, left.place
        left.release, right.release = right.release, left.release
        left.starts, right.starts = right.starts, left.starts
    first.length, second.length = one_cut + other_tail, other_cut + one_tail
    for truck in one, other:
        for position in range(search.tours[truck].length - 1):
            if slots[truck, position].place != search.walk.dock:
                search.customers[slots[truck, position].place].truck = truck


@inlined
def _neighbour_elsewhere(search: Search, customer: int, among: int) -> int:
    """A random near customer on another open truck, or NOWHERE."""
    neighbour: int = search.near[customer, below(search.walk, min(among, search.near.shape[1]))]
    truck = search.customers[neighbour].truck
    if truck == NOWHERE or truck == search.customers[customer].truck or search.trucks[truck].closed:
        return NOWHERE
    return neighbour


@kernel
def cross_tours(search: Search, customer: int) -> None:
    """Go on from a customer to a neighbour on another tour, whose truck takes over the rest."""
    one, cut = search.customers[customer].truck, position_of(search, customer) + 1
    for _ in range(TAIL_TRIES):
        neighbour = _neighbour_elsewhere(search, customer, NEAR_FOR_TAILS)
        if neighbour == NOWHERE:
            continue
        other, other_cut = search.customers[neighbour].truck, position_of(search, neighbour)
        before, after = search.slots[other, other_cut - 1], search.slots[one, cut]
        there = search.slots[one, cut - 1].ready + search.legs_from[customer, neighbour].duration
        back = before.ready + search.legs_from[before.place, after.place].duration
        if there <= search.slots[other, other_cut].due and back <= after.due:
            _swap_tails(search, one, cut, other, other_cut)
            return


@inlined
def _clear_tour(search: Search, truck: int, kept: int) -> None:
    """Remove every stop but the one at position `kept`, which may be NOWHERE."""
    touch(search, truck)
    for position in range(search.tours[truck].length - 1):
        if position != kept and search.slots[truck, position].place != search.walk.dock:
            take_out(search, search.slots[truck, position].place)


@kernel
def close_trip(search: Search, customer: int) -> None:
    truck, position = search.customers[customer].truck, position_of(search, customer)
    touch(search, truck)
    while search.slots[truck, position - 1].place != search.walk.dock:
        position -= 1
    while search.slots[truck, position].place < search.walk.dock:
        take_out(search, search.slots[truck, position].place)
        position += 1


@kernel
def _resize_neighbours(search: Search, customer: int, grams: float) -> None:
    """Move tours near a customer to idle trucks, until capacity has changed by `grams`, up or down."""
    sign = 1 if grams > 0 else -1
    for _ in range(RESIZE_TRIES):
        neighbour = _neighbour_elsewhere(search, customer, NEAR_FOR_FLEET)
        idle = idle_truck(search, below(search.walk, len(search.kinds)))
        if neighbour == NOWHERE or idle == NOWHERE:
            continue
        truck = search.customers[neighbour].truck
        growth = search.trucks[idle].capacity - search.trucks[truck].capacity
        if sign * growth > 0 and not search.trucks[truck].touched:
            _swap_tails(search, truck, 0, idle, 0)
            grams -= growth
            if sign * grams <= 0:
                return


@kernel
def _thin(search: Search, truck: int) -> None:
    _clear_tour(search, truck, 1 + below(search.walk, search.tours[truck].length - 2))


@inlined
def _split_tour(search: Search, customer: int, idle: int) -> int:
    """Give a tour's tail to an idle truck, and return the change in capacity.

    The head mostly moves to a smaller truck, or fleets would drift towards few large ones. A cut parts early
    stops from late ones, so half the time both halves are thinned, to be refilled by place.
    """
    walk, truck = search.walk, search.customers[customer].truck
    _swap_tails(search, truck, position_of(search, customer), idle, IDLE_LENGTH - 1)
    head, smaller = truck, idle_truck(search, below(walk, len(search.kinds)))
    is_smaller = smaller != NOWHERE and search.trucks[smaller].capacity < search.trucks[truck].capacity
    if is_smaller and uniform(walk) < SMALLER_ODDS:
        _swap_tails(search, truck, 0, smaller, 0)
        head = smaller
    if uniform(walk) < THIN_ODDS:
        _thin(search, head)
        _thin(search, idle)
    return search.trucks[idle].capacity + search.trucks[head].capacity - search.trucks[truck].capacity


@kernel
def change_fleet(search: Search, customer: int) -> bool:
    """Close a customer's tour, split it, or give it another truck. Neighbours may make up the capacity.

    True if it left tours so thin that removing more would undo it.
    """
    walk, truck = search.walk, search.customers[customer].truck
    idle = idle_truck(search, below(walk, len(search.kinds)))
    choice, growth, thinned = uniform(walk), 0, False
    if choice < CLOSE_ODDS:
        _clear_tour(search, truck, NOWHERE)
        growth = -search.trucks[truck].capacity
    elif choice < CLOSE_ODDS + SPLIT_ODDS and idle != NOWHERE:
        growth = _split_tour(search, customer, idle)
        thinned = walk.removed > 0
    elif choice < 1 - EXCHANGE_ODDS and idle != NOWHERE:
        _swap_tails(search, truck, 0, idle, 0)
        growth = search.trucks[idle].capacity - search.trucks[truck].capacity
    else:
        neighbour = _neighbour_elsewhere(search, customer, NEAR_FOR_FLEET)
        if uniform(walk) < FAR_EXCHANGE_ODDS:
            neighbour = below(walk, walk.dock)
        other = NOWHERE if neighbour == NOWHERE else search.customers[neighbour].truck
        if other != NOWHERE and other != truck and not search.trucks[other].closed:
            _swap_tails(search, truck, 0, other, 0)
    if growth and len(search.kinds) > 1 and uniform(walk) < RESIZE_ODDS:
        _resize_neighbours(search, customer, -growth * uniform(walk))
    return thinned


@kernel
def scatter(search: Search) -> None:
    """Put a few customers anywhere at all.

    On a tiny day this reaches plans that have no feasible part to build on, such as a one-way loop.
    """
    walk, slots = search.walk, search.slots
    odds = uniform(walk)
    for customer in range(walk.dock):
        if not search.customers[customer].wanted or uniform(walk) > odds:
            continue
        truck = search.customers[customer].truck
        if truck != NOWHERE:
            touch(search, truck)
            search.tours[truck].length -= 1
            for position in range(position_of(search, customer), search.tours[truck].length):
                slots[truck, position] = slots[truck, position + 1]
        take_out(search, customer)
    for index in range(walk.removed):
        truck = below(walk, len(search.trucks))
        if uniform(walk) < LEAVE_OUT_ODDS or search.tours[truck].length + 2 > slots.shape[1]:
            continue
        touch(search, truck)
        position = 1 + below(walk, search.tours[truck].length - 1)
        insert_slot(search, truck, position, search.removed[index])
        search.customers[search.removed[index]].truck = truck
        if search.trucks[truck].max_trips > 1 and uniform(walk) < RELOAD_ODDS:
            insert_slot(search, truck, position + below(walk, 2), walk.dock)

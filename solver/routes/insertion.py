"""Putting removed customers back, one at a time."""

from solver.kernels.chance import below
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IMPOSSIBLE, NOWHERE, Search
from solver.routes.cheapest_place import cheapest_place, random_new_trip
from solver.routes.tours import (
    insert_slot,
    make_drivable,
    refresh,
    settle,
    spent,
    squeeze_cost,
    touch,
)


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
def _order_removed(search: Search, first: int) -> None:
    """After `first`: at random, or by heaviest, farthest, nearest, tightest window, earliest or latest."""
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
    for index in range(search.walk.removed - 1, 0, -1):
        if removed[index] == first:
            removed[index], removed[index - 1] = removed[index - 1], first


@kernel
def open_trip(search: Search) -> bool:
    """Start a further trip with one removed customer. Alone it never looks cheap, but others may join it."""
    walk = search.walk
    customer = search.removed[below(walk, walk.removed)]
    truck, position = random_new_trip(search, customer)
    return truck == NOWHERE or _insert(search, customer, truck, position, True)


@kernel
def recreate(search: Search, allowance: float, thorough: bool, first: int) -> bool:
    """Reinsert every removed customer, and give up as soon as that looks dearer than `allowance`.

    With an IMPOSSIBLE allowance, customers that fit nowhere, or are not worth the drive, stay unserved.
    `first` has the first choice, and may be NOWHERE.
    """
    walk, may_skip = search.walk, allowance == IMPOSSIBLE
    _order_removed(search, first)
    for index in range(walk.removed):
        customer = search.removed[index]
        if search.customers[customer].truck != NOWHERE:
            continue
        bound = IMPOSSIBLE / 2 if may_skip else allowance - spent(search)
        cost, truck, position, own_trip = cheapest_place(search, customer, bound, thorough)
        if may_skip and not thorough and (truck == NOWHERE or own_trip):
            cost, truck, position, own_trip = cheapest_place(search, customer, bound, True)
        if may_skip and truck == NOWHERE and search.customers[customer].needs:
            search.customers[customer].needs = 0
            cost, truck, position, own_trip = cheapest_place(search, customer, bound, may_skip)
        if truck == NOWHERE:
            if not may_skip:
                return False
            continue
        dispensable = walk.overload_price == IMPOSSIBLE or not search.demand[customer, walk.levels - 1]
        if (
            may_skip
            and dispensable
            and not search.customers[customer].must_call
            and cost >= squeeze_cost(search, customer, NOWHERE, 0, IMPOSSIBLE)
            and below(walk, 2)
        ):
            continue
        inserted = _insert(search, customer, truck, position, own_trip)
        if walk.building and not (inserted and settle(search, truck)):
            search.customers[customer].truck = NOWHERE
            make_drivable(search, truck)
        elif not inserted:
            return False
    return may_skip or spent(search) < allowance

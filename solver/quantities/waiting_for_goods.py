"""Which goods each trip waits for.

The search charges every trip's goods to the waves that are ready when it leaves. An edited trip gives
its goods back, and then waits just until what the other trips leave spare covers it.
"""

from solver.kernels.chance import below, uniform
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import NOWHERE, Search
from solver.quantities.network import Goods
from solver.routes.tours import refresh, settle
from solver.times.tour_times import draws_at

AS_NOW, BARE_MINIMUM, FULL_ORDER = 0, 1, 2
"""How much of its order a customer is made to wait for."""


@inlined
def _wanted_grams(goods: Goods, line: int, appetite: int) -> int:
    if appetite == AS_NOW:
        return goods.network.arcs[line].flow
    wanted = goods.lines[line].min if appetite == BARE_MINIMUM else goods.lines[line].ordered
    arcs = goods.network.arcs
    elsewhere = arcs[goods.lines[line].priced_at].flow - arcs[line].flow
    return max(min(wanted, arcs[line].limit) - elsewhere, 0)


@inlined
def charge(search: Search, goods: Goods, customer: int, time: int, appetite: int, sign: int) -> None:
    """Take a customer's goods from the waves ready at `time`, or with a sign of -1 put them back."""
    for line in range(search.customers[customer].first_line, search.customers[customer].end_line):
        grams = sign * _wanted_grams(goods, line, appetite)
        for wave in range(goods.lines[line].end_wave - 1, goods.lines[line].first_wave - 1, -1):
            goods.waves[wave].trial -= grams
            if goods.waves[wave].ready <= time:
                break


@inlined
def _covered_at(search: Search, goods: Goods, customer: int, appetite: int, charged: bool) -> int:
    time = 0
    for line in range(search.customers[customer].first_line, search.customers[customer].end_line):
        grams, wave = _wanted_grams(goods, line, appetite), goods.lines[line].end_wave - 1
        if grams:
            missing = 0 if charged else grams
            while wave > goods.lines[line].first_wave and goods.waves[wave - 1].trial >= missing:
                wave -= 1
            time = max(time, goods.waves[wave].ready)
    return time


@kernel
def _give_back(search: Search, goods: Goods) -> None:
    """Return the goods of everyone who is removed or on a touched tour."""
    for wave in range(len(goods.waves)):
        goods.waves[wave].trial = goods.waves[wave].spare
    for index in range(search.walk.removed):
        customer = search.removed[index]
        if search.customers[customer].truck == NOWHERE:
            charge(search, goods, customer, search.customers[customer].draws_at, AS_NOW, -1)
    for index in range(search.walk.touched):
        truck = search.touched[index]
        for position in range(search.tours[truck].length - 1):
            place = search.slots[truck, position].place
            if place != search.walk.dock and search.customers[place].truck != NOWHERE:
                charge(search, goods, place, search.customers[place].draws_at, AS_NOW, -1)


@kernel
def estimate_waits(search: Search, goods: Goods, appetite: int) -> None:
    """Before reinsertion: when each customer concerned could have its goods, if it were the only one."""
    _give_back(search, goods)
    for index in range(search.walk.removed):
        customer = search.removed[index]
        search.customers[customer].needs = _covered_at(search, goods, customer, appetite, False)
    for index in range(search.walk.touched):
        truck = search.touched[index]
        departure, before = search.slots[truck, 0], 0
        for position in range(search.tours[truck].length - 1):
            slot = search.slots[truck, position]
            if slot.place == search.walk.dock:
                departure, before, slot.release = slot, slot.release, 0
            elif search.customers[slot.place].truck != NOWHERE:
                needs = _covered_at(search, goods, slot.place, appetite, False)
                departure.release = max(departure.release, min(needs, before) if appetite else needs)


@kernel
def settle_waits(search: Search, goods: Goods, appetite: int) -> bool:
    """After reinsertion: make each touched trip wait for all its goods. False if one cannot.

    Where quantities are free to change, a trip waits as long as it can, and the flow prices the rest.
    """
    slots, dock = search.slots, search.walk.dock
    _give_back(search, goods)
    for index in range(search.walk.touched):
        truck = search.touched[index]
        size, start = search.tours[truck].length, 0
        while start < size - 2:
            end, release = start + 1, 0
            while slots[truck, end].place < dock:
                charge(search, goods, slots[truck, end].place, 0, appetite, 1)
                end += 1
            for position in range(start + 1, end):
                release = max(
                    release, _covered_at(search, goods, slots[truck, position].place, appetite, True)
                )
            if search.walk.levels > 1:
                release = min(release, slots[truck, start].due - search.walk.loading)
            slots[truck, start].release = release
            for position in range(start + 1, end):
                charge(search, goods, slots[truck, position].place, 0, appetite, -1)
                charge(search, goods, slots[truck, position].place, release, appetite, 1)
            start = end
        if not (refresh(search, truck) and settle(search, truck)):
            return False
        departure = slots[truck, 0]
        for position in range(size - 1):
            slot = slots[truck, position]
            if slot.place == dock:
                departure = slot
            else:
                charge(search, goods, slot.place, departure.release, appetite, -1)
                charge(search, goods, slot.place, draws_at(departure), appetite, 1)
    return True


@kernel
def scatter_waits(search: Search, goods: Goods) -> None:
    for index in range(search.walk.touched):
        truck = search.touched[index]
        for position in range(search.tours[truck].length - 1):
            if search.slots[truck, position].place == search.walk.dock and uniform(search.walk) < 0.7:
                ready = goods.waves[below(search.walk, len(goods.waves))].ready
                search.slots[truck, position].release = ready if below(search.walk, 3) else 0

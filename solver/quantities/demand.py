"""Keeping the flow in step with the tours, and telling the tours what their loads are worth."""

from solver.kernels.chance import scramble
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IMPOSSIBLE, NOWHERE, Search
from solver.quantities.network import Goods, attach, head_of, relax, tail_of
from solver.quantities.waiting_for_goods import AS_NOW, charge
from solver.routes.tours import weigh

UNDERESTIMATE = 1.3
"""Demands are tabulated at a few prices only, so relieving a full trip can save more than they show."""


@inlined
def _connect_customer(search: Search, goods: Goods, customer: int, trip: int, time: int) -> None:
    network = goods.network
    sink = len(network.nodes) - 1
    for line in range(search.customers[customer].first_line, search.customers[customer].end_line):
        wave = goods.lines[line].end_wave - 1
        while wave >= goods.lines[line].first_wave and goods.waves[wave].ready > time:
            wave -= 1
        tail, head, most = network.ledger.first_wave_node + wave, trip, network.arcs[line].limit
        if trip == NOWHERE or wave < goods.lines[line].first_wave:
            tail, head, most = tail_of(network, line), sink, 0
        if (
            tail != tail_of(network, line)
            or head != head_of(network, line)
            or most != network.arcs[line].most
        ):
            attach(network, line, tail, head, most)
            relax(network, line)
            network.ledger.work += 16


@kernel
def connect(search: Search, goods: Goods) -> None:
    """Join the lines of every customer that is removed or on a touched tour to its wave and its trip."""
    for index in range(search.walk.removed):
        if search.customers[search.removed[index]].truck == NOWHERE:
            _connect_customer(search, goods, search.removed[index], NOWHERE, 0)
    for index in range(search.walk.touched):
        truck = search.touched[index]
        trip, time = search.trucks[truck].first_trip - 1, 0
        for position in range(search.tours[truck].length - 1):
            slot = search.slots[truck, position]
            if slot.place == search.walk.dock:
                trip, time = trip + 1, slot.starts
            else:
                _connect_customer(search, goods, slot.place, trip, time)


@inlined
def _appraise_customer(search: Search, goods: Goods, customer: int) -> None:
    """The grams that are worth carrying at each price of truck space, at the goods' present prices."""
    network, levels = goods.network, search.walk.levels
    for level in range(levels):
        search.demand[customer, level] = 0
    for line in range(search.customers[customer].first_line, search.customers[customer].end_line):
        if levels == 1:
            search.demand[customer, 0] += network.arcs[line].flow
            continue
        start, price = 0, network.nodes[tail_of(network, line)].price
        for index in range(network.segments.shape[1]):
            segment = network.segments[line, index]
            gain = -(segment.slope + price)
            if start == network.arcs[line].limit or gain <= 0:
                break
            for level in range(levels):
                search.demand[customer, level] += (segment.upto - start) * (gain >= goods.level_slopes[level])
            start = segment.upto


@kernel
def appraise(search: Search, goods: Goods, frozen: bool) -> None:
    """Recompute all demands and loads, as fixed quantities or as ones that can give way at a price."""
    walk, network = search.walk, goods.network
    walk.levels = 1 if frozen else len(goods.level_slopes)
    price = 0.0
    for level in range(walk.levels):
        dearer = walk.overload_price if frozen else min(goods.level_prices[level], walk.overload_price)
        search.level_steps[level], price = dearer - price, dearer
    for wave in range(len(goods.waves)):
        goods.waves[wave].trial = goods.waves[wave].supplied
    walk.unserved = walk.overloaded = 0
    for index in range(walk.dock):
        customer = search.customers[index]
        _appraise_customer(search, goods, index)
        customer.waiting = customer.wanted and customer.truck == NOWHERE
        walk.unserved += customer.waiting
        if walk.has_waves:
            charge(search, goods, index, customer.draws_at, AS_NOW, 1)
    for wave in range(len(goods.waves)):
        goods.waves[wave].spare = goods.waves[wave].trial
    for truck in range(len(search.trucks)):
        tour, vehicle = search.tours[truck], search.trucks[truck]
        weigh(search, truck)
        tour.accepted_load_cost = tour.load_cost * (1.0 if frozen else UNDERESTIMATE)
        overloaded = False
        for trip in range(tour.trips if walk.overload_price != IMPOSSIBLE else 0):
            overloaded |= network.arcs[len(goods.lines) + vehicle.first_trip + trip].flow > vehicle.capacity
        walk.overloaded += overloaded
    network.ledger.work += 6 * len(goods.lines)


@kernel
def loading_key(search: Search) -> int:
    """A hash of all that the allocation depends on: who shares a trip, its capacity and its goods."""
    key = 0
    for truck in range(len(search.trucks)):
        trip = 0
        for position in range(search.tours[truck].length - 2, -1, -1):
            slot = search.slots[truck, position]
            if slot.place != search.walk.dock:
                trip ^= scramble(slot.place + 1)
            elif trip:
                time = slot.starts * search.walk.has_waves
                key ^= scramble(scramble(trip ^ search.trucks[truck].capacity) ^ time)
                trip = 0
    return key | 1

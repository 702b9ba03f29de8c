"""Keeping the flow in step with the tours, and telling the tours what their loads are worth."""

from solver.kernels.chance import scramble
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import IMPOSSIBLE, NOWHERE, Search
from solver.quantities.network import Goods, attach, head_of, relax, tail_of
from solver.quantities.waiting_for_goods import AS_NOW, charge
from solver.routes.tours import weigh
from solver.times.tour_times import draws_at

UNDERESTIMATE = 1.3
"""Demands are tabulated at a few prices only, so relieving a full trip can save more than they show."""
DOMINANT_LEVELS = 2
"""The last levels stand for leftover and breach, not for a price."""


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
                trip, time = trip + 1, draws_at(slot)
            else:
                _connect_customer(search, goods, slot.place, trip, time)


@inlined
def _appraise_customer(search: Search, goods: Goods, customer: int) -> None:
    """The grams that are worth carrying at each price of truck space, at the goods' present prices.

    With volume, the next columns hold the same for room.
    """
    network, walk, demand = goods.network, search.walk, search.demand
    levels = walk.levels
    for column in range(walk.columns):
        demand[customer, column] = 0
    for line in range(search.customers[customer].first_line, search.customers[customer].end_line):
        bulk = goods.basis.columns[line].bulk if walk.has_volume else 0.0
        if levels == 1:
            demand[customer, 0] += network.arcs[line].flow
            demand[customer, 1] += network.arcs[line].flow * bulk
            continue
        priced = goods.lines[line].priced_at
        # What other visits bring to a split order is not this one's to carry.
        start, price = (
            network.arcs[priced].flow - network.arcs[line].flow,
            network.nodes[tail_of(network, line)].price,
        )
        for index in range(network.segments.shape[1]):
            segment = network.segments[priced, index]
            gain, grams = -(segment.slope + price), max(segment.upto - start, 0)
            if start == network.arcs[priced].limit or gain <= 0:
                break
            for level in range(levels):
                demand[customer, level] += grams * (gain >= goods.level_slopes[level])
            for level in range(levels if bulk else 0):
                worth = goods.level_slopes[level] * (bulk if level < levels - DOMINANT_LEVELS else 1.0)
                demand[customer, levels + level] += grams * bulk * (gain >= worth)
            start += grams


@kernel
def _leave_to_other_visits(search: Search, goods: Goods, customer: int) -> None:
    """Take off a visit's demand what the trips of its customer's other visits have space for."""
    network, walk, other = goods.network, search.walk, search.customers[customer].next_visit
    grams, room = search.demand[customer, 0], search.demand[customer, walk.levels] if walk.has_volume else 0.0
    share = 0.0
    while other != customer and grams:
        visit = search.customers[other]
        for line in range(visit.first_line, visit.end_line if visit.truck != NOWHERE else 0):
            trip = head_of(network, line)
            if trip < network.ledger.first_wave_node:
                vehicle, arc = search.trucks[visit.truck], len(goods.lines) + trip
                fits = (vehicle.capacity - network.arcs[arc].flow) / grams
                if room:
                    fits = min(
                        fits, (vehicle.room - network.arcs[arc + network.ledger.first_room_node].flow) / room
                    )
                share += max(fits, 0)
                break
        other = visit.next_visit
    for column in range(walk.columns):
        spare = share * (grams if column < walk.levels else room)
        search.demand[customer, column] = max(search.demand[customer, column] - spare, 0)


@inlined
def _count_supply(goods: Goods) -> None:
    """What each wave has with those before it, and with the fresher goods that now step down."""
    network, waves = goods.network, goods.waves
    for wave in range(len(waves)):
        waves[wave].trial = waves[wave].supplied
    for end in range(2 * network.ledger.first_step_down, 2 * len(network.arcs)):
        grams = network.arcs[end // 2].flow
        for wave in range(network.ends[end].to - network.ledger.first_wave_node, len(waves)):
            waves[wave].trial += -grams if end % 2 else grams
            if waves[wave].is_last:
                break


@inlined
def _is_overloaded(search: Search, goods: Goods, truck: int) -> bool:
    network, vehicle, overloaded = goods.network, search.trucks[truck], False
    for trip in range(vehicle.first_trip, vehicle.first_trip + search.tours[truck].trips):
        overloaded |= network.arcs[len(goods.lines) + trip].flow > vehicle.capacity
        if search.walk.has_volume:
            overloaded |= (
                network.arcs[len(goods.lines) + network.ledger.first_room_node + trip].flow > vehicle.room + 1
            )
    return overloaded


@kernel
def appraise(search: Search, goods: Goods, frozen: bool) -> None:
    """Recompute all demands and loads, as fixed quantities or as ones that can give way at a price."""
    walk, network = search.walk, goods.network
    walk.levels = 1 if frozen else len(goods.level_slopes)
    walk.columns, price = walk.levels * (1 + walk.has_volume), 0.0
    for level in range(walk.levels):
        dearer = walk.overload_price if frozen else min(goods.level_prices[level], walk.overload_price)
        search.level_steps[level], price = dearer - price, dearer
    _count_supply(goods)
    walk.unserved = walk.overloaded = 0
    for index in range(walk.dock):
        customer = search.customers[index]
        _appraise_customer(search, goods, index)
        customer.waiting = customer.wanted and customer.truck == NOWHERE
        if customer.next_visit != index and not frozen:
            _leave_to_other_visits(search, goods, index)
            customer.spare = customer.waiting and not customer.must_call and search.demand[index, 0] == 0
            customer.waiting = customer.waiting and not customer.spare
        walk.unserved += customer.waiting
        if walk.has_waves:
            charge(search, goods, index, customer.draws_at, AS_NOW, 1)
    for wave in range(len(goods.waves)):
        goods.waves[wave].spare = goods.waves[wave].trial
    for truck in range(len(search.trucks)):
        tour = search.tours[truck]
        weigh(search, truck)
        tour.accepted_load_cost = tour.load_cost * (1.0 if frozen else UNDERESTIMATE)
        walk.overloaded += walk.overload_price != IMPOSSIBLE and _is_overloaded(search, goods, truck)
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
                time, vehicle = draws_at(slot) * search.walk.has_waves, search.trucks[truck]
                key ^= scramble(scramble(trip ^ vehicle.capacity ^ scramble(int(vehicle.room))) ^ time)
                trip = 0
    return key | 1

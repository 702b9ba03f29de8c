"""The annealing loop.

Quantities are re-optimised for every promising plan while the work allowance lasts. When it is used
up they are frozen, and the search moves fixed loads until it has saved enough to go on.
"""

import math

from solver.kernels.chance import uniform
from solver.kernels.compiler import entry, inlined, kernel
from solver.kernels.records import Records
from solver.kernels.state import IMPOSSIBLE, NOWHERE, RunningScore, Search, Slot, Snapshot, Tour
from solver.quantities.branch_and_bound import GRAM_TOLERANCE, ranks_before, round_packs
from solver.quantities.cheapest import rebalance, rebalance_fully
from solver.quantities.demand import appraise, connect, loading_key
from solver.quantities.network import Goods, checkpoint, roll_back
from solver.routes.insertion import recreate
from solver.routes.tours import make_drivable, refresh, settle, spent, take_out, touch, weigh
from solver.search.proposals import propose
from solver.times.doors import conclude_bookings
from solver.times.tour_times import draws_at

THAW_AFTER = 100
"""Iterations' worth of allowance to save before quantities move again."""


@inlined
def _ranks(score: RunningScore) -> tuple[float, float, float]:
    return score.breach, score.leftover, score.cost


@inlined
def _copy_tour(
    truck: int, tours: Records[Tour], slots: Records[Slot], to: Records[Tour], into: Records[Slot]
) -> None:
    to[truck] = tours[truck]
    for position in range(tours[truck].length):
        into[truck, position] = slots[truck, position]


@kernel
def _conclude(search: Search, current: Snapshot, accept: bool) -> None:
    """Make the touched tours the accepted ones, or put the accepted ones back."""
    walk = search.walk
    for index in range(0 if accept else walk.removed):
        search.customers[search.removed[index]].truck = NOWHERE
    for index in range(walk.touched):
        truck = search.touched[index]
        tour = search.tours[truck]
        search.trucks[truck].touched = False
        if walk.loading:
            conclude_bookings(search, truck, accept)
        if accept:
            walk.overloaded += (tour.load_cost > 0) - (tour.accepted_load_cost > 0)
            tour.accepted_cost, tour.accepted_load_cost = tour.cost, tour.load_cost
            _copy_tour(truck, search.tours, search.slots, current.tours, current.slots)
            time = 0
            for position in range(tour.length - 1):
                slot = search.slots[truck, position]
                if slot.place == walk.dock:
                    time = draws_at(slot)
                else:
                    search.customers[slot.place].draws_at = time
        else:
            load_cost = tour.accepted_load_cost
            _copy_tour(truck, current.tours, current.slots, search.tours, search.slots)
            weigh(search, truck)
            tour.accepted_load_cost = load_cost
    walk.touched = walk.removed = 0


@kernel
def _keep_if_best(search: Search, current: Snapshot, best: Snapshot) -> None:
    walk = search.walk
    provisional = walk.overloaded > 0 or (walk.pack_effort > 0 and walk.overload_price != IMPOSSIBLE)
    if not provisional and ranks_before(_ranks(current.score), _ranks(best.score)):
        best.score.breach, best.score.leftover, best.score.cost = _ranks(current.score)
        for truck in range(len(search.trucks)):
            _copy_tour(truck, search.tours, search.slots, best.tours, best.slots)


@kernel
def _allocation_score(search: Search, goods: Goods) -> tuple[float, float, float]:
    """The flow's score, or on a small day that of the best whole packs, which is remembered."""
    ledger = goods.network.ledger
    if not search.walk.pack_effort or search.walk.overload_price != IMPOSSIBLE:
        return ledger.breach, ledger.leftover, ledger.cost
    key = loading_key(search)
    verdict = goods.verdicts[(key >> 1) % len(goods.verdicts)]
    if verdict.key != key:
        verdict.key = key
        round_packs(goods, search.customers, search.walk.pack_effort, verdict)
    return verdict.breach, verdict.leftover, verdict.cost


@inlined
def _routing_cost(search: Search) -> float:
    cost = 0.0
    for truck in range(len(search.tours)):
        cost += search.tours[truck].cost
    return cost


@kernel
def _missed_calls(search: Search, goods: Goods) -> float:
    """As breach, the pinned stops that are not made, or are made before any of their goods are there."""
    missed = 0
    for index in range(search.walk.dock if search.walk.missed_call else 0):
        customer = search.customers[index]
        is_missed = customer.must_call
        for line in range(customer.first_line, customer.end_line if is_missed else 0):
            is_missed = is_missed and not goods.network.arcs[line].most
        missed += is_missed
    return missed * search.walk.missed_call


@inlined
def _reallocate(search: Search, goods: Goods, score: RunningScore, threshold: float, troubled: bool) -> bool:
    """Give the edited tours their best quantities, and keep those if the plan is acceptable."""
    network, ledger, routing = goods.network, goods.network.ledger, _routing_cost(search)
    ceiling = (score.cost + threshold - routing - ledger.cost) / ledger.unit
    connect(search, goods)
    missed = _missed_calls(search, goods)
    bar = score.breach - missed, score.leftover, score.cost + threshold
    if troubled:
        makes_a_call = bar[0] > ledger.saved_breach + 1
        ceiling = IMPOSSIBLE if search.walk.pack_effort or makes_a_call else max(ceiling, 0.0)
    if rebalance(goods, ceiling) and ranks_before(
        (ledger.breach, ledger.leftover, routing + ledger.cost), bar
    ):
        breach, leftover, cost = _allocation_score(search, goods)
        if ranks_before((breach, leftover, routing + cost), bar):
            score.breach, score.leftover, score.cost = breach + missed, leftover, routing + cost
            return True
    roll_back(network)
    return False


@kernel
def _thaw(search: Search, goods: Goods, current: Snapshot) -> None:
    """Re-optimise all quantities for the tours as they stand."""
    for truck in range(len(search.trucks)):
        touch(search, truck)
    connect(search, goods)
    rebalance_fully(goods)
    breach, leftover, cost = _allocation_score(search, goods)
    current.score.breach, current.score.leftover = breach + _missed_calls(search, goods), leftover
    current.score.cost = _routing_cost(search) + cost
    checkpoint(goods.network)
    _conclude(search, current, True)
    appraise(search, goods, search.walk.credit <= 0)


@entry
def anneal(search: Search, goods: Goods, current: Snapshot, best: Snapshot, iterations: int) -> None:
    """Run at the walk's temperature. The flow matches the tours on entry and on return."""
    walk, ledger, score = search.walk, goods.network.ledger, current.score
    for _ in range(iterations):
        troubled = (
            score.breach > ledger.least_breach + GRAM_TOLERANCE
            or score.leftover > ledger.least_leftover + GRAM_TOLERANCE
        )
        walk.temperature *= walk.cooling
        threshold = -walk.temperature * math.log(1 - uniform(walk))
        flexible, ledger.work = walk.levels > 1, 0
        accept = propose(search, goods, threshold, troubled)
        moved = False
        if accept and flexible:
            accept = _reallocate(search, goods, score, threshold, troubled)
            moved = accept and ledger.saved_arcs > 0
        elif accept:
            score.cost += spent(search)
            for wave in range(len(goods.waves)):
                goods.waves[wave].spare = goods.waves[wave].trial
        overloaded = walk.overloaded
        _conclude(search, current, accept)
        walk.credit = min(walk.credit + walk.flow_allowance, 10 * THAW_AFTER * walk.flow_allowance)
        if flexible:
            walk.overloaded = overloaded
            if moved or walk.credit <= 0:
                checkpoint(goods.network)
                appraise(search, goods, walk.credit <= 0)
        elif walk.credit > THAW_AFTER * walk.flow_allowance:
            _thaw(search, goods, current)
        walk.credit -= ledger.work
        if accept:
            _keep_if_best(search, current, best)
    _thaw(search, goods, current)
    _keep_if_best(search, current, best)


@entry
def adopt(search: Search, goods: Goods, fill: bool) -> bool:
    """Take on tours written into the slots from outside. False if stops had to go to make them drivable.

    With `fill`, everyone else is then inserted with the goods that the flow now gives them.
    """
    walk, intact = search.walk, True
    for customer in range(walk.dock):
        search.customers[customer].truck = NOWHERE
    for truck in range(len(search.trucks)):
        touch(search, truck)
        for position in range(search.tours[truck].length - 1):
            if search.slots[truck, position].place != walk.dock:
                search.customers[search.slots[truck, position].place].truck = truck
        intact &= make_drivable(search, truck)
    if fill:
        appraise(search, goods, True)
        for customer in range(walk.dock):
            visit = search.customers[customer]
            if visit.truck == NOWHERE and (search.demand[customer, 0] or visit.must_call):
                take_out(search, customer)
        walk.building = walk.has_clock or walk.missed_call > 0
        recreate(search, IMPOSSIBLE, False, NOWHERE)
        walk.building = False
    walk.removed = 0
    for customer in range(walk.dock):
        if search.customers[customer].truck == NOWHERE:
            take_out(search, customer)
    return intact


@entry
def allocate_packs(search: Search, goods: Goods, effort: int) -> bool:
    return round_packs(goods, search.customers, effort, goods.verdicts[0])


@entry
def retime(search: Search, truck: int) -> bool:
    """Time a tour again, and leave its calls listed."""
    return refresh(search, truck) and settle(search, truck)

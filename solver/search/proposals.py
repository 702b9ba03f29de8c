"""One iteration's edit of the tours: perhaps reshape them, then remove stops and put them back."""

from solver.kernels.chance import below, uniform
from solver.kernels.compiler import inlined
from solver.kernels.state import IMPOSSIBLE, NOWHERE, Search
from solver.quantities.network import Goods
from solver.quantities.waiting_for_goods import (
    AS_NOW,
    BARE_MINIMUM,
    FULL_ORDER,
    estimate_waits,
    scatter_waits,
    settle_waits,
)
from solver.routes.insertion import open_trip, recreate
from solver.routes.removal import make_way, remove_heavy, ruin
from solver.routes.reshaping import change_fleet, close_trip, cross_tours, scatter
from solver.routes.tours import refresh_touched, settle_touched, spent

UNSERVED_ODDS = 0.2
CROSS_ODDS = 0.1
PACKING_ODDS = 0.15
TROUBLE_ODDS = 0.5
DROP_ODDS = 0.25
APPETITE_ODDS, UNFILTERED_APPETITE_ODDS = 0.2, 0.7


@inlined
def _pick_centre(search: Search) -> int:
    """A customer that is not on another thread's truck, and now and then one that is unserved."""
    walk = search.walk
    unserved = walk.levels > 1 and walk.unserved > 0 and uniform(walk) < UNSERVED_ODDS
    centre = below(walk, walk.dock)
    for _ in range(walk.dock):
        customer = search.customers[centre]
        ours = customer.truck == NOWHERE or not search.trucks[customer.truck].closed
        if customer.waiting if unserved else ours:
            break
        centre = (centre + 1) % walk.dock if unserved else below(walk, walk.dock)
    return centre


@inlined
def _reshape(search: Search, centre: int) -> bool:
    """True if no more stops should be removed."""
    truck, choice = search.customers[centre].truck, uniform(search.walk)
    if truck == NOWHERE or search.trucks[truck].closed:
        return False
    if choice < search.walk.fleet_odds:
        return change_fleet(search, centre)
    if choice < search.walk.fleet_odds + CROSS_ODDS:
        cross_tours(search, centre)
    elif choice < search.walk.fleet_odds + CROSS_ODDS + search.walk.trip_odds:
        close_trip(search, centre)
    return False


@inlined
def _makes_way(search: Search, centre: int) -> bool:
    walk = search.walk
    if not walk.way_odds or search.customers[centre].truck != NOWHERE:
        return False
    return uniform(walk) < walk.way_odds and make_way(search, centre)


@inlined
def _may_drop_someone(search: Search) -> bool:
    """By chance, if a removed customer's goods could go elsewhere with no more breach or leftover."""
    walk = search.walk
    for index in range(walk.removed):
        if not search.demand[search.removed[index], walk.levels - 2] and uniform(walk) < DROP_ODDS:
            return True
    return False


@inlined
def propose(search: Search, goods: Goods, threshold: float, troubled: bool) -> bool:
    """Edit the tours. False if the result breaks a rule, or is plainly dearer than `threshold` allows.

    `troubled` means that there is more breach or leftover than supply alone explains. Estimates cannot
    see gains in those, in who is served or in who waits, so such edits go to the flow unfiltered.
    """
    walk = search.walk
    flexible = walk.levels > 1
    if flexible and uniform(walk) < walk.scatter_odds:
        scatter(search)
        if walk.has_waves:
            scatter_waits(search, goods)
        return refresh_touched(search) and settle_touched(search)
    centre = _pick_centre(search)
    first = centre if flexible and _makes_way(search, centre) else NOWHERE
    unfiltered = first != NOWHERE or (not _reshape(search, centre) and ruin(search, centre))
    packing = (troubled or walk.overloaded > 0) and uniform(walk) < PACKING_ODDS
    if packing:
        remove_heavy(search)
    appetite = AS_NOW
    if flexible:
        unfiltered = unfiltered or (troubled and uniform(walk) < TROUBLE_ODDS) or _may_drop_someone(search)
        if walk.has_waves and uniform(walk) < (UNFILTERED_APPETITE_ODDS if unfiltered else APPETITE_ODDS):
            appetite = BARE_MINIMUM if below(walk, 2) else FULL_ORDER
            unfiltered |= appetite == FULL_ORDER
    if walk.has_waves:
        estimate_waits(search, goods, appetite)
    if not refresh_touched(search):
        return False
    if walk.removed and uniform(walk) < 2 * walk.trip_odds and not open_trip(search):
        return False
    if not recreate(search, IMPOSSIBLE if unfiltered else threshold, packing, first):
        return False
    settled = settle_waits(search, goods, appetite) if walk.has_waves else settle_touched(search)
    return settled and (unfiltered or spent(search) < threshold)

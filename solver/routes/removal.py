"""Removing strings of neighbouring stops (Christiaens and Vanden Berghe 2020)."""

from solver.kernels.chance import below, uniform
from solver.kernels.compiler import inlined, kernel
from solver.kernels.state import NOWHERE, Search
from solver.routes.tours import position_of, take_out, touch

SPLIT_ODDS = 0.5
GAP_GROWTH_ODDS = 0.9
MOST_UNSERVED = 4
MOST_RIVALS = 16
TRUCK_TRIES = 8
SPARE_VISIT_ODDS = 0.02


@inlined
def _remove_string(search: Search, customer: int, longest: float) -> None:
    """Remove a run of stops around a customer, sometimes sparing a gap in its middle."""
    walk, truck = search.walk, search.customers[customer].truck
    stops = search.tours[truck].length - 2
    length = min(stops, int(1 + uniform(walk) * min(longest, stops)))
    gap = 0
    if 1 < length < stops and uniform(walk) < SPLIT_ODDS:
        gap = 1
        while length + gap < stops and uniform(walk) < GAP_GROWTH_ODDS:
            gap += 1
    position, span = position_of(search, customer), length + gap
    lowest, highest = max(1, position - span + 1), min(position, stops - span + 1)
    first = lowest + below(walk, highest - lowest + 1)
    gap_starts = first + 1 + below(walk, length - 1)
    touch(search, truck)
    for index in range(first, first + span):
        place = search.slots[truck, index].place
        spared = gap_starts <= index < gap_starts + gap
        if not spared and place != walk.dock and search.customers[place].truck != NOWHERE:
            take_out(search, place)


@inlined
def _is_worth_a_try(search: Search, customer: int) -> bool:
    """An unserved customer is. A further visit that nothing seems to call for is tried now and then."""
    visit = search.customers[customer]
    return visit.waiting or (visit.spare and uniform(search.walk) < SPARE_VISIT_ODDS)


@kernel
def ruin(search: Search, centre: int) -> bool:
    """Remove strings from the tours nearest a customer. True if it also picked up unserved customers."""
    walk = search.walk
    strings = int(1 + uniform(walk) * max(1.0, 4 * walk.mean_removed / (1 + walk.longest_string) - 1))
    walk.visit += 1
    unserved = 0
    for rank in range(search.near.shape[1]):
        customer = search.near[centre, rank]
        truck = search.customers[customer].truck
        if truck == NOWHERE:
            if walk.levels > 1 and unserved < MOST_UNSERVED and _is_worth_a_try(search, customer):
                take_out(search, customer)
                unserved += 1
        elif search.seen[truck] != walk.visit and not search.trucks[truck].closed:
            search.seen[truck] = walk.visit
            _remove_string(search, customer, walk.longest_string)
            strings -= 1
            if strings == 0:
                break
    return unserved > 0


@kernel
def make_way(search: Search, customer: int) -> bool:
    """Remove the stops, near or far, that some suitable truck makes around an unserved customer's hours."""
    walk, visitor = search.walk, search.customers[customer]
    truck = below(walk, len(search.trucks))
    for _ in range(TRUCK_TRIES):
        if search.may_call[visitor.access, truck] and not search.trucks[truck].closed:
            touch(search, truck)
            time = visitor.earliest + below(walk, visitor.latest - visitor.earliest + 1)
            reach = search.legs_into[customer, walk.dock].duration
            before, after = time - 2 * reach * uniform(walk), time + 2 * reach * uniform(walk)
            for position in range(1, search.tours[truck].length - 1):
                slot = search.slots[truck, position]
                if slot.place != walk.dock and before <= slot.starts <= after:
                    take_out(search, slot.place)
            take_out(search, customer)
            return True
        truck = below(walk, len(search.trucks))
    return False


@kernel
def remove_heavy(search: Search) -> None:
    """Remove a few heavy customers from anywhere. With tight trucks, packing outweighs distance."""
    walk, customers = search.walk, search.customers
    rivals = 1 + below(walk, MOST_RIVALS)
    for _ in range(2 + below(walk, 4)):
        heaviest = below(walk, walk.dock)
        for _ in range(rivals):
            rival = below(walk, walk.dock)
            if customers[rival].ordered > customers[heaviest].ordered:
                heaviest = rival
        truck = customers[heaviest].truck
        if truck != NOWHERE and not search.trucks[truck].closed:
            touch(search, truck)
            take_out(search, heaviest)

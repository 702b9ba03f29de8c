"""Holding a tour to the trips and the order of its pinned stops. Pinned trucks are a rule of access."""

from solver.kernels.compiler import kernel
from solver.kernels.state import NOWHERE, Search


@kernel
def keeps_pins(search: Search, truck: int, newcomer: int, before: int, own_trip: bool) -> bool:
    """Would it, with one more customer before that slot, perhaps on a new trip? NOWHERE for none."""
    length, trip, order, has_left = search.tours[truck].length, 0, 0, False
    at = length if newcomer == NOWHERE else before
    for index in range(length):
        place = newcomer if index == at else search.slots[truck, index - (index > at)].place
        if place >= search.walk.dock:
            has_left = False
            continue
        if not has_left or (own_trip and index == at):
            trip, order, has_left = trip + 1, 0, True
        stop = search.customers[place]
        if (stop.pinned_trip and stop.pinned_trip != trip) or 0 < stop.pinned_order < order:
            return False
        order = max(order, stop.pinned_order)
    return True

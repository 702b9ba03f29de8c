"""The cheapest times for visits in a fixed order.

With offsets removed this is isotonic regression on convex, piecewise linear costs. The cost of the
visits so far, as a function of how late the last may be, is kept as a sorted list of its kinks.
"""

from solver.kernels.compiler import entry, inlined, kernel
from solver.kernels.records import Records
from solver.kernels.state import IMPOSSIBLE, NEVER, Kink, Window

_ANY_WEIGHT = 2**62


@inlined
def _add_kink(kinks: Records[Kink], count: int, at: int, weight: int) -> int:
    place = count
    while place > 0 and kinks[place - 1].at > at:
        kinks[place] = kinks[place - 1]
        place -= 1
    kinks[place].at, kinks[place].weight = at, weight
    return count + 1


@inlined
def _pull_back(kinks: Records[Kink], count: int, to: int, weight: int) -> tuple[int, int]:
    """Take up to `weight` off the kinks after `to`. Returns the kinks left and the weight taken."""
    taken = 0
    while count > 0 and kinks[count - 1].at > to and taken < weight:
        last = kinks[count - 1]
        share = min(last.weight, weight - taken)
        last.weight -= share
        taken += share
        if last.weight == 0:
            count -= 1
    return count, taken


@kernel
def _fit_span(windows: Records[Window], count: int, slack: int, first: int, last: int) -> None:
    """Clamp the starts into the cheapest span of `slack` that opens between `first` and `last`."""
    while first < last:
        opens = (first + last) // 2
        slope = 0
        for index in range(count):
            window = windows[index]
            if window.start <= opens or window.start > opens + slack:
                start = opens if window.start <= opens else opens + slack
                slope += window.late_weight * (start >= window.preferred_until)
                slope -= window.early_weight * (start < window.preferred)
        if slope >= 0:
            last = opens
        else:
            first = opens + 1
    for index in range(count):
        windows[index].start = min(max(windows[index].start, first), first + slack)


@kernel
def schedule(windows: Records[Window], kinks: Records[Kink], count: int, slack: int) -> float:
    """Set the earliest of the cheapest starts that wait at most `slack` in all, and return their weight."""
    floor, ceiling, size = -NEVER, NEVER, 0
    for index in range(count):
        window = windows[index]
        floor, ceiling = max(floor, window.earliest), min(ceiling, window.latest)
        if floor > window.latest:
            return IMPOSSIBLE
        if window.early_weight and window.preferred > floor:
            size = _add_kink(kinks, size, window.preferred, window.early_weight)
        for to, weight in (window.preferred_until, window.late_weight), (window.latest, _ANY_WEIGHT):
            size, taken = _pull_back(kinks, size, max(to, floor), weight)
            if taken and to > floor:
                size = _add_kink(kinks, size, to, taken)
        window.start = max(floor, kinks[size - 1].at) if size else floor
    if slack < 0 or floor - ceiling > slack:
        return IMPOSSIBLE
    for index in range(count - 2, -1, -1):
        windows[index].start = min(windows[index].start, windows[index + 1].start)
    if windows[count - 1].start - windows[0].start > slack:
        _fit_span(windows, count, slack, max(floor - slack, windows[0].start), ceiling)
    total = 0.0
    for index in range(count):
        window = windows[index]
        total += float(window.early_weight) * max(0, window.preferred - window.start)
        total += float(window.late_weight) * max(0, window.start - window.preferred_until)
    return total


@entry
def time_visits(windows: Records[Window], kinks: Records[Kink], slack: int) -> bool:
    return schedule(windows, kinks, len(windows), slack) != IMPOSSIBLE

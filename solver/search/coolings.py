"""The kinds of cooling, and how a worker runs an epoch of one."""

from typing import NamedTuple

from solver.kernels.state import IMPOSSIBLE
from solver.search.haste import hurry
from solver.search.pace import Epoch
from solver.search.worker import Worker

LEAN_UNTIL, LENIENT_UNTIL = 0.65, 0.85
OVERLOAD_PRICES = 1.2, 8.0
"""At the start and the end of a lean phase, as multiples of the routing cost per gram."""
LENIENT_COLD = 0.012
HASTES = 0.5, 0.03
"""At the start and the end of a hasty phase."""


class Cooling(NamedTuple):
    """Temperatures are shares of the routing cost per stop."""

    hot: float
    cold: float
    lean: bool = False
    """At first it has a fleet that only just holds the goods, and may overload it at a rising price."""
    lenient_hot: float = 0
    """If set, it first anneals breach and leftover themselves, from this share of a customer's order."""
    hasty: bool = False
    """While it is lenient, it pays dearly to save driving time."""


ONLY = Cooling(0.7, 0.01)
RACERS = Cooling(0.6, 0.03), Cooling(0.6, 0.03, lean=True)
RESCUE = Cooling(0.6, 0.03, lenient_hot=0.2)
HASTY_RESCUE = Cooling(2.0, 0.6, lenient_hot=0.3, hasty=True)
AFTER_HASTE = Cooling(3.0, 0.02)
SHORTLISTING = Cooling(0.6, 0.1)
REHEAT = Cooling(0.2, 0.01)
POLISH = Cooling(0.05, 0.005)
CHILD_HEATS, CHILD_LENIENT_HEATS = (0.07, 0.5), (0.02, 0.1)


def child_cooling(heat: float, *, lenient: bool) -> Cooling:
    """`heat` is from 0 to 1. Days with waves need hot children, and tight fleets cool ones."""
    return Cooling(
        between(*CHILD_HEATS, heat), 0.02, lenient_hot=lenient * between(*CHILD_LENIENT_HEATS, heat)
    )


def cool(worker: Worker, epoch: Epoch, cooling: Cooling, cost_per_stop: float) -> None:
    problem, span = worker.day.problem, (epoch.begins, epoch.ends)
    order = max(1, problem.lines.ordered.sum()) / problem.dock
    is_lenient = bool(cooling.lenient_hot) and epoch.begins < LENIENT_UNTIL
    worker.relent(on=is_lenient)
    hurry(worker, between(*HASTES, epoch.begins / LENIENT_UNTIL) if is_lenient and cooling.hasty else 0)
    price = IMPOSSIBLE
    if cooling.lean and epoch.begins < LEAN_UNTIL:
        price = cost_per_stop / order * between(*OVERLOAD_PRICES, epoch.begins / LEAN_UNTIL)
    elif cooling.lean:
        worker.search.trucks["closed"] = False
    worker.price_overload(price)
    if is_lenient:
        scale = order * worker.leniency.price
        hot, cold = (
            scale * between(cooling.lenient_hot, LENIENT_COLD, done / LENIENT_UNTIL) for done in span
        )
    else:
        since = LENIENT_UNTIL * bool(cooling.lenient_hot)
        hot, cold = (
            cost_per_stop * between(cooling.hot, cooling.cold, (done - since) / (1 - since)) for done in span
        )
    worker.anneal(epoch.iterations, hot, cold)


def between(first: float, last: float, share: float) -> float:
    return float(first * (last / first) ** share)

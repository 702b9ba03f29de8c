"""Driving at a speed that changes by the minute. A later start never arrives sooner."""

import numpy as np

from solver.kernels.clock_state import Minute
from solver.kernels.compiler import inlined
from solver.kernels.records import Records
from solver.kernels.speeds import FULL_SPEED, NOISE
from solver.kernels.state import NEVER, Search
from solver.problem import Floats


def note_traffic(minutes: Records[Minute], speed_pct: Floats) -> float:
    """Fill in the progress, and return the scale of `reached`."""
    speeds = np.append(speed_pct, np.full(len(minutes), FULL_SPEED))[: len(minutes) - 1]
    minutes["progress"] = progress = np.append(0, np.cumsum(speeds))
    scale = float((len(minutes) - 1) / progress[-1])
    minutes["reached"] = np.searchsorted(progress * scale, np.arange(len(minutes)) - NOISE)
    return scale


@inlined
def _first_past(search: Search, progress: float) -> int:
    minutes = search.minutes
    if progress > minutes[len(minutes) - 1].progress:
        return NEVER
    minute: int = minutes[int(max(progress, 0.0) * search.walk.minutes_per_progress)].reached
    while minutes[minute].progress < progress:
        minute += 1
    return minute


@inlined
def arrival(search: Search, leaves: int, drive: int) -> int:
    """When a leg that takes `drive` at full speed ends."""
    if not search.walk.has_traffic or not drive or leaves >= len(search.minutes):
        return leaves + drive
    return _first_past(search, search.minutes[leaves].progress + FULL_SPEED * drive - NOISE)


@inlined
def last_leaving(search: Search, arrives: int, drive: int) -> int:
    """The latest start of such a leg that is there in time. Below 0 if there is none."""
    if not search.walk.has_traffic or not drive or arrives < 0:
        return arrives - drive
    return _first_past(search, search.minutes[arrives].progress - FULL_SPEED * drive + NOISE) - 1

"""Planned against actual times, and the speed and unloading minutes that would have fitted them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from statistics import fmean
from typing import Any, NamedTuple

from schemas.i18n import Phrase
from tasks.history.answer import Answer, DateLike, date_range, fetch
from tasks.history.grouping import grouping_of
from tasks.history.happened import CURRENT, HAPPENED, IN_RANGE
from tasks.store import Connection

GROUPINGS = {"hour": ["hour"], "customer": ["customer_id", "customer_name"], "all": []}
_FIGURES = [
    *("stops", "mean_delay_minutes", "worst_delay_minutes", "late_stops", "early_stops"),
    *("speed_pct", "planned_unloading_minutes", "unloading_minutes"),
]
_STOPS = f"""
    {HAPPENED}
    SELECT plan_date, truck_id, trip, customer_id, printf('%02d:00', s.delivers_at // 60) AS hour,
        arg_max(customer_name, plan_date) OVER (PARTITION BY customer_id) AS customer_name,
        departs_at, break_at, arrives_at, s.delivers_at, service_minutes, arrived_at, early, late
    FROM archive.stops s {CURRENT}
    JOIN archive.routes USING (plan_date, version, truck_id, trip)
    JOIN happened_stops USING (plan_date, truck_id, trip, customer_id)
    WHERE {IN_RANGE} QUALIFY count(arrived_at) OVER (PARTITION BY plan_date, truck_id, trip) > 0
    ORDER BY plan_date, truck_id, trip, stop
"""
_LEAST_SPREAD = 0.01
"""Where driving and unloading always come in the same proportion, their times cannot be told apart."""

Stop = dict[str, Any]


class _Stretch(NamedTuple):
    """From the planned departure or a recorded time to the next recorded time, in minutes."""

    end: Stop
    unloads_at: Stop | None
    """The stop at its start, if it unloads there and nowhere else."""
    driving: int
    unloading: int
    """Both as planned."""
    taken: int


def times(
    db: Connection, *, by: str = "hour", start: DateLike | None = None, end: DateLike | None = None
) -> Answer:
    """Compare the stops that have a recorded time with their plan, by planned hour or by customer."""
    names = grouping_of(by, GROUPINGS)

    def key(stop: Stop) -> tuple[Any, ...]:
        return tuple(stop[name] for name in names)

    stops = fetch(db, _STOPS, **date_range(start, end)).records()
    trips = groupby(stops, lambda stop: (stop["plan_date"], stop["truck_id"], stop["trip"]))
    stretches = [stretch for _, trip in trips for stretch in _stretches(list(trip))]
    driving, unloading = _factors(stretches)
    timed, driven, unloaded = defaultdict(list), defaultdict(list), defaultdict(list)
    for stop in stops:
        if stop["arrived_at"] is not None:
            timed[key(stop)].append(stop)
    for stretch in stretches:
        driven[key(stretch.end)].append(stretch)
        if stretch.unloads_at:
            unloaded[key(stretch.unloads_at)].append(stretch)
    rows = [
        (*name, *_delays(own), _speed_pct(driven[name], unloading), *_unloading(unloaded[name], driving))
        for name, own in sorted(timed.items())
    ]
    advice = Phrase(
        "Only stops with a recorded time are counted. Record every stop's time for some days before you "
        "change a speed or unloading minutes, or the late ones will weigh too much."
    )
    return Answer([*names, *_FIGURES], rows, advice=[advice])


def _stretches(trip: list[Stop]) -> Iterator[_Stretch]:
    """Yield a trip's stretches, but for those with a planned wait or break, which hides the pace."""
    since = planned_since = trip[0]["departs_at"]
    passed: list[Stop] = []
    for stop in trip:
        if stop["arrived_at"] is not None:
            services = [earlier["service_minutes"] for earlier in passed]
            after_start = [*(earlier for earlier in passed if earlier["arrived_at"] is None), stop]
            waits = any(later["arrives_at"] != later["delivers_at"] for later in after_start)
            rests = stop["break_at"] is not None and planned_since <= stop["break_at"] <= stop["delivers_at"]
            if not (waits or rests or None in services) and stop["arrived_at"] > since:
                only = passed[0] if len(passed) == 1 and passed[0]["arrived_at"] is not None else None
                driving = stop["delivers_at"] - planned_since - sum(services)
                yield _Stretch(stop, only, driving, sum(services), stop["arrived_at"] - since)
            since, planned_since, passed = stop["arrived_at"], stop["delivers_at"], []
        passed.append(stop)


def _factors(stretches: list[_Stretch]) -> tuple[float, float]:
    """Find by least squares how many times as long as planned the driving and the unloading took.

    Where the times cannot tell, unloading is taken to have been as planned.
    """

    def dot(one: str, other: str) -> float:
        return float(sum(getattr(stretch, one) * getattr(stretch, other) for stretch in stretches))

    dd, uu, du = dot("driving", "driving"), dot("unloading", "unloading"), dot("driving", "unloading")
    dt, ut = dot("driving", "taken"), dot("unloading", "taken")
    if (spread := dd * uu - du**2) > _LEAST_SPREAD * dd * uu:
        driving, unloading = (dt * uu - ut * du) / spread, (ut * dd - dt * du) / spread
        if driving > 0 and unloading > 0:
            return driving, unloading
    return ((dt - du) / dd if dt > du else 1), 1


def _delays(stops: list[Stop]) -> tuple[int, float, int, int, int]:
    delays = [stop["arrived_at"] - stop["delivers_at"] for stop in stops]
    late, early = (sum(stop[side] > 0 for stop in stops) for side in ("late", "early"))
    return len(stops), round(fmean(delays), 1), max(delays), late, early


def _speed_pct(stretches: list[_Stretch], unloading: float) -> int | None:
    planned = sum(stretch.driving for stretch in stretches)
    taken = sum(stretch.taken - unloading * stretch.unloading for stretch in stretches)
    return round(100 * planned / taken) if planned > 0 and taken > 0 else None


def _unloading(stretches: list[_Stretch], driving: float) -> tuple[float | None, float | None]:
    if not stretches:
        return None, None
    taken = fmean(stretch.taken - driving * stretch.driving for stretch in stretches)
    return round(fmean(stretch.unloading for stretch in stretches), 1), round(taken, 1) if taken > 0 else None

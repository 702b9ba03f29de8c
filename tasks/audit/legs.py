"""The legs that a plan drives, looked up or estimated one by one."""

import math
from itertools import pairwise

import pandas as pd

from schemas.day import DOCK, Day
from schemas.plan import Plan
from tasks.audit.values import rows

EARTH_RADIUS_KM = 6371.0088


class DrivenLegs:
    """The minutes and cost of the legs that a plan drives."""

    def __init__(self, day: Day, plan: Plan) -> None:
        visits = plan.stops.sort_values(["truck_id", "trip", "stop"])["customer_id"].tolist()
        # A travel table can hold millions of legs, and a plan drives few of them.
        start, end = day.travel["from_id"], day.travel["to_id"]
        following = pd.DataFrame(list(pairwise(visits)), columns=["start", "end"], dtype="str")
        onward = pd.Series(False, start.index)
        for _, turn in following.groupby(following.groupby("start").cumcount()):
            onward |= start.map(turn.set_index("start")["end"]).astype("str") == end
        driven = day.travel[(start == DOCK) | (end == DOCK) | onward]
        self._listed = {(leg.from_id, leg.to_id): (leg.minutes, leg.cost) for leg in rows(driven)}
        self._places = {row.customer_id: (row.lat, row.lon) for row in rows(day.customers)}
        self._places[DOCK] = (day.settings.dock.lat, day.settings.dock.lon)
        self._travel = day.settings.travel

    def between(self, start: str, end: str) -> tuple[int, float] | None:
        """Minutes and cost, or None if the leg cannot be driven."""
        if (start, end) in self._listed:
            return self._listed[start, end]
        degrees = (*self._places[start], *self._places[end])
        if None in degrees or self._travel.cost_per_km is None:
            return None
        km = _great_circle_km(*map(math.radians, degrees)) * self._travel.detour_factor
        return math.ceil(km / self._travel.speed_kmh * 60), km * self._travel.cost_per_km


def _great_circle_km(lat: float, lon: float, to_lat: float, to_lon: float) -> float:
    north, east = math.sin((to_lat - lat) / 2), math.sin((to_lon - lon) / 2)
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(north**2 + math.cos(lat) * math.cos(to_lat) * east**2))

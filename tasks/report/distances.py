"""How far each trip drives."""

from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from schemas.day import DOCK, Day
from tasks.distance import great_circle_km
from tasks.report.fleet import TripView, TruckView


class Distance(NamedTuple):
    km: float
    is_estimate: bool


def trip_distances(day: Day, trucks: list[TruckView]) -> dict[tuple[str, int], Distance | None]:
    """By truck and trip. None where a leg has neither km in the travel table nor coordinates."""
    legs = pd.DataFrame(
        [
            (truck.id, trip.route.trip, *leg)
            for truck in trucks
            for trip in truck.trips
            for leg in pairwise(_places(trip))
        ],
        columns=["truck_id", "trip", "from_id", "to_id"],
    )
    legs = legs.merge(day.travel.dropna(subset="km")[["from_id", "to_id", "km"]], how="left")
    legs["is_estimate"] = legs["km"].isna()
    legs["km"] = legs["km"].where(~legs["is_estimate"], _estimates(day, legs))
    trips = legs.groupby(["truck_id", "trip"])
    km, is_estimate = trips["km"].sum(skipna=False), trips["is_estimate"].any()
    return {trip: None if pd.isna(km[trip]) else Distance(km[trip], is_estimate[trip]) for trip in km.index}


def total_distance(distances: Collection[Distance | None]) -> Distance | None:
    """None unless all are known, since a part of the way would pass for the whole."""
    known = [distance for distance in distances if distance]
    if not known or len(known) < len(distances):
        return None
    return Distance(sum(each.km for each in known), any(each.is_estimate for each in known))


def _places(trip: TripView) -> list[str]:
    way_out = [DOCK, *(stop.visit.customer_id for stop in trip.stops)]
    drives_back = all(
        trip.route.ends_at > stop.visit.delivers_at + stop.service_minutes for stop in trip.stops
    )
    return [*way_out, DOCK] if drives_back else way_out


def _estimates(day: Day, legs: pd.DataFrame) -> np.ndarray:
    dock = day.settings.dock
    places = day.customers.set_index("customer_id")[["lat", "lon"]]
    places.loc[DOCK] = np.array([dock.lat, dock.lon], float)
    starts, ends = (np.radians(places.reindex(legs[end]).to_numpy(float)).T for end in ("from_id", "to_id"))
    return great_circle_km(*starts, *ends) * day.settings.travel.detour_factor

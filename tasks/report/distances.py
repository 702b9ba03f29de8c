"""How far each trip drives."""

from collections.abc import Collection
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from schemas.day import DOCK, Day
from tasks.distance import great_circle_km
from tasks.report.fleet import TripView, TruckView
from tasks.report.records import rows

Leg = tuple[str, str]


class Distance(NamedTuple):
    km: float
    is_estimate: bool


def trip_distances(day: Day, trucks: list[TruckView]) -> dict[tuple[str, int], Distance | None]:
    """Measure each trip, keyed by truck and trip.

    It is None where a leg has neither km in the travel table nor coordinates.
    """
    legs = {
        (truck.id, trip.route.trip): list(pairwise(_places(trip))) for truck in trucks for trip in truck.trips
    }
    driven = list(chain(*legs.values()))
    lengths = _estimated(day, driven) | _listed(day, driven)
    return {trip: total_distance([lengths.get(leg) for leg in own]) for trip, own in legs.items()}


def total_distance(distances: Collection[Distance | None]) -> Distance | None:
    """Add distances up. The sum is None unless all are known, since a part would pass for the whole."""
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


def _listed(day: Day, legs: list[Leg]) -> dict[Leg, Distance]:
    found = day.travel.merge(pd.DataFrame(legs, columns=["from_id", "to_id"], dtype="str"))
    return {(leg.from_id, leg.to_id): Distance(leg.km, False) for leg in rows(found) if leg.km is not None}


def _estimated(day: Day, legs: list[Leg]) -> dict[Leg, Distance]:
    dock, detour = day.settings.dock, day.settings.travel.detour_factor
    places = {place.customer_id: (place.lat, place.lon) for place in rows(day.customers)}
    places[DOCK] = dock.lat, dock.lon
    degrees = np.array([[places.get(end, (None, None)) for end in leg] for leg in legs], float)
    lengths = great_circle_km(*np.radians(degrees.reshape(-1, 4)).T) * detour
    return {
        leg: Distance(km, True) for leg, km in zip(legs, lengths.tolist(), strict=True) if not np.isnan(km)
    }

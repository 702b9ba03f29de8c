"""The distance between two places, as the crow flies."""

import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6371.0088

Radians = NDArray[np.float64]


def great_circle_km(
    from_lat: Radians, from_lon: Radians, to_lat: Radians, to_lon: Radians
) -> NDArray[np.float64]:
    """Return the km between points over the earth's surface, by the haversine formula."""
    north = np.sin((to_lat - from_lat) / 2) ** 2
    east = np.cos(from_lat) * np.cos(to_lat) * np.sin((to_lon - from_lon) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(north + east, 1))))

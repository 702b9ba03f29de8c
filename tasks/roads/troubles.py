"""Name the places whose legs could not be fetched."""

import numpy as np
import pandas as pd

from schemas.errors import InputRefused
from tasks.roads.fetch import Pairs, Roads
from tasks.validate import Master

# The dock is the first place.
DOCK_PLACE = 0


def describe_troubles(master: Master, ids: pd.Index, wanted: Pairs, roads: Roads) -> list[str]:
    """Refuse a dock that is off the map, since no leg of that map can then be trusted."""
    if DOCK_PLACE in roads.off_road:
        raise InputRefused(
            f"The dock is {roads.off_road[DOCK_PLACE]:,.0f} m from the nearest road on the server's map. "
            "Check lat and lon under [dock] in crossdock.toml, and that the map covers your city."
        )
    names = {
        place: f"{place} ({name})" if name else place
        for place, name in master.customers[["customer_id", "name"]].to_numpy()
    }
    labels = [names.get(place, place) for place in ids]
    troubles = [f"{label} has no coordinates." for place, label in names.items() if place not in ids]
    troubles += [
        f"{labels[place]} is {metres:,.0f} m from the nearest road. Check its coordinates."
        for place, metres in roads.off_road.items()
    ]

    missing = wanted & np.isnan(roads.seconds)
    missing[list(roads.off_road), :] = missing[:, list(roads.off_road)] = False
    # Blame the place in most missing legs first, or one island would put every customer on the list.
    while missing.any():
        counts = missing.sum(axis=0) + missing.sum(axis=1)
        place = int(np.flatnonzero(counts == counts.max())[-1])
        ways = (("to", missing[:, place]), ("from", missing[place]))
        direction = " or ".join(way for way, legs in ways if legs.any())
        troubles.append(
            f"No road was found {direction} {labels[place]}: {counts[place]:,} of its legs are missing."
        )
        missing[place, :] = missing[:, place] = False
    return troubles

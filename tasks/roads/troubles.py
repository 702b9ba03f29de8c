"""Name the places whose legs could not be fetched."""

import numpy as np
import pandas as pd

from schemas.errors import InputRefused
from schemas.i18n import Phrase
from tasks.roads.fetch import Pairs, Roads
from tasks.validate import Master

# The dock is the first place.
DOCK_PLACE = 0


def describe_troubles(master: Master, ids: pd.Index, wanted: Pairs, roads: Roads) -> list[Phrase]:
    """Return a sentence for each place with missing legs.

    A dock that is off the map is refused, since no leg of that map can then be trusted.
    """
    if DOCK_PLACE in roads.off_road:
        raise InputRefused(
            Phrase(
                "The dock is {metres} m from the nearest road on the server's map. Check lat and lon under "
                "[dock] in crossdock.toml, and that the map covers your city.",
                metres=round(roads.off_road[DOCK_PLACE]),
            )
        )
    names = {
        place: f"{place} ({name})" if name else place
        for place, name in master.customers[["customer_id", "name"]].to_numpy()
    }
    labels = [names.get(place, place) for place in ids]
    troubles = [
        Phrase("{place} has no coordinates.", place=label)
        for place, label in names.items()
        if place not in ids
    ]
    troubles += [
        Phrase(
            "{place} is {metres} m from the nearest road. Check its coordinates.",
            place=labels[place],
            metres=round(metres),
        )
        for place, metres in roads.off_road.items()
    ]

    missing = wanted & np.isnan(roads.seconds)
    missing[list(roads.off_road), :] = missing[:, list(roads.off_road)] = False
    # Blame the place in most missing legs first, or one island would put every customer on the list.
    while missing.any():
        counts = missing.sum(axis=0) + missing.sum(axis=1)
        place = int(np.flatnonzero(counts == counts.max())[-1])
        troubles.append(_no_road(labels[place], missing[:, place].sum(), missing[place].sum()))
        missing[place, :] = missing[:, place] = False
    return troubles


def _no_road(place: str, legs_to: int, legs_from: int) -> Phrase:
    values = {"place": place, "count": legs_to + legs_from}
    if legs_to and legs_from:
        return Phrase("No road was found to or from {place}: {count} of its legs are missing.", **values)
    if legs_to:
        return Phrase("No road was found to {place}: {count} of its legs are missing.", **values)
    return Phrase("No road was found from {place}: {count} of its legs are missing.", **values)

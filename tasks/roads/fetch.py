"""Fetch the legs that are wanted, and find the places whose answers cannot be trusted."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from ipaddress import ip_address
from typing import NamedTuple

import httpx
import numpy as np
from numpy.typing import NDArray

from tasks.roads.osrm import Floats, Osrm, Places

Pairs = NDArray[np.bool_]

FARTHEST_ROAD_METRES = 300
TIMEOUT_SECONDS = 60


class Roads(NamedTuple):
    """The driving times and distances that the server gave."""

    seconds: Floats
    """Like `metres`, from each place to each, and NaN where no leg was fetched."""
    metres: Floats
    off_road: dict[int, float]
    """Places too far from any road, and how many metres. None of their legs is kept."""


def fetch(url: str, coordinates: Floats, wanted: Pairs, on_progress: Callable[[float], None]) -> Roads:
    """Fetch the `wanted` legs between these coordinates from the OSRM server at `url`."""
    seconds, metres = np.full((2, *wanted.shape), np.nan)
    metres_to_road = np.zeros(len(coordinates))
    done, total = 0, wanted.sum()
    # An office's proxy cannot reach this machine. A client that is given a transport uses no proxy.
    transport = httpx.HTTPTransport() if _is_this_machine(httpx.URL(url).host) else None
    with httpx.Client(base_url=url, timeout=TIMEOUT_SECONDS, transport=transport) as client:
        server = Osrm(client, coordinates)
        for origins, destinations in _rectangles(wanted):
            for block in server.blocks(origins, destinations):
                cells = np.ix_(block.origins, block.destinations)
                seconds[cells], metres[cells] = block.seconds, block.metres
                np.maximum.at(metres_to_road, np.r_[block.origins, block.destinations], block.metres_to_road)
                done += wanted[cells].sum()
                on_progress(done / total)
    far = metres_to_road > FARTHEST_ROAD_METRES
    unusable = ~wanted | far[:, None] | far
    seconds[unusable] = metres[unusable] = np.nan
    return Roads(seconds, metres, {int(place): metres_to_road[place] for place in np.flatnonzero(far)})


def _is_this_machine(host: str) -> bool:
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return f".{host}".rstrip(".").endswith(".localhost")


def _rectangles(wanted: Pairs) -> Iterator[tuple[Places, Places]]:
    """Group the origins that want the same destinations."""
    # Asking for a place's leg to itself costs nothing, and makes the rows of all new places alike.
    cover = wanted | np.diag(wanted.sum(axis=1) * 2 > len(wanted))
    alike = defaultdict(list)
    for origin in np.flatnonzero(cover.any(axis=1)):
        alike[cover[origin].tobytes()].append(origin)
    for origins in alike.values():
        yield np.array(origins), np.flatnonzero(cover[origins[0]])

"""A client for the table service of an OSRM server."""

import time
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import httpx
import numpy as np
from numpy.typing import NDArray

from schemas.errors import CrossdockError
from schemas.i18n import Phrase

Floats = NDArray[np.float64]
Places = NDArray[np.intp]

# 50 origins and 50 destinations make the 100 places that a server allows by default.
BLOCK_SIDE = 50
PAUSES_BEFORE_RETRY = (0.5, 2.0)
BUSY = (429, 502, 503, 504)


class RoadServerError(CrossdockError):
    """The OSRM server gave no usable answer."""

    def __init__(self, problem: Phrase) -> None:
        super().__init__(Phrase("{problem} The travel table is unchanged.", problem=problem))


class _TooBig(RoadServerError):
    pass


class Block(NamedTuple):
    """The server's answer to one request: the legs from some places to some others."""

    origins: Places
    destinations: Places
    seconds: Floats
    """Like `metres`, origins by destinations, and NaN where there is no route."""
    metres: Floats
    metres_to_road: Floats
    """How far each origin, then each destination, had to be moved to stand on a road."""


class Osrm:
    """A client that fetches legs in blocks as large as the server allows."""

    def __init__(self, client: httpx.Client, coordinates: Floats) -> None:
        """Places are rows of `coordinates`, which holds lat and lon."""
        self._client = client
        self._points = [f"{lon:.6f},{lat:.6f}" for lat, lon in coordinates]
        self._side = BLOCK_SIDE

    def blocks(self, origins: Places, destinations: Places) -> Iterator[Block]:
        """Cover origins by destinations, in smaller blocks once the server has refused one as too big."""
        side = self._side
        if len(origins) > side or len(destinations) > side:
            for row, column in product(range(0, len(origins), side), range(0, len(destinations), side)):
                yield from self.blocks(origins[row : row + side], destinations[column : column + side])
            return
        try:
            yield self._block(origins, destinations)
        except _TooBig:
            self._side = max(len(origins), len(destinations)) // 2
            if not self._side:
                raise
            yield from self.blocks(origins, destinations)

    def _block(self, origins: Places, destinations: Places) -> Block:
        points = [self._points[place] for place in (*origins, *destinations)]
        positions = [str(position) for position in range(len(points))]
        answer = self._ask(
            f"table/v1/driving/{';'.join(points)}?annotations=duration,distance"
            f"&sources={';'.join(positions[: len(origins)])}"
            f"&destinations={';'.join(positions[len(origins) :])}"
        )
        try:
            shape = len(origins), len(destinations)
            seconds, metres = (
                np.array(answer[name], float).reshape(shape) for name in ("durations", "distances")
            )
            moved = [point["distance"] for point in answer["sources"] + answer["destinations"]]
            metres_to_road = np.array(moved, float).reshape(len(points))
        except (KeyError, TypeError, ValueError) as error:
            raise RoadServerError(Phrase("The OSRM server sent an incomplete table.")) from error
        no_route = ~(np.isfinite(seconds + metres) & (seconds >= 0) & (metres >= 0))
        seconds[no_route] = metres[no_route] = np.nan
        return Block(origins, destinations, seconds, metres, metres_to_road)

    def _ask(self, request: str) -> dict[str, Any]:
        response = self._get(request)
        try:
            answer = dict(response.json())
        except (TypeError, ValueError):
            answer = {}
        if answer.get("code") == "Ok" and response.is_success:
            return answer
        status = f"{response.status_code} {answer.get('code', response.reason_phrase)}"
        if answer.get("code") == "TooBig" or response.status_code == httpx.codes.REQUEST_URI_TOO_LONG:
            raise _TooBig(Phrase("The OSRM server answered {status}.", status=status))
        if "message" in answer:
            status += f" ({answer['message']})"
            raise RoadServerError(Phrase("The OSRM server answered {status}.", status=status))
        raise RoadServerError(
            Phrase(
                "The OSRM server answered {status}, and no table. Check that it is running at that address.",
                status=status,
            )
        )

    def _get(self, request: str) -> httpx.Response:
        """Send a request, with retries, so that one failure does not lose the blocks already fetched."""
        pauses = list(PAUSES_BEFORE_RETRY)
        while True:
            try:
                response = self._client.get(request)
                if response.status_code not in BUSY or not pauses:
                    return response
            except httpx.RequestError as error:
                if not pauses:
                    raise RoadServerError(
                        Phrase(
                            "The OSRM server did not answer ({cause}). Check that it is running.",
                            cause=str(error),
                        )
                    ) from error
            time.sleep(pauses.pop(0))

"""PyVRP, on a day and on a public instance."""

import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any

import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks import vrp
from benchmarks.peers.routing import Routes, Routing, Stop, Vehicle

WINDOW_WIDTHS = (1.0, 0.5, 0.25)
"""PyVRP has no early or late cost, so it has the whole budget on each of these shares of the slack."""


def route(day: Routing, seconds: float, seed: int) -> list[Routes]:
    """One attempt for each window width."""
    kinds: dict[Vehicle, list[int]] = defaultdict(list)
    for number, vehicle in enumerate(day.vehicles):
        kinds[vehicle].append(number)
    vehicle_types = [
        pyvrp.VehicleType(
            len(trucks),
            capacity=[kind.capacity],
            fixed_cost=kind.fixed_cost,
            tw_early=kind.available_from,
            tw_late=kind.available_until,
            shift_duration=kind.max_duration,
            profile=kind.profile,
        )
        for kind, trucks in kinds.items()
    ]
    places, dock = [pyvrp.Location(0, 0) for _ in range(len(day.stops) + 1)], pyvrp.Depot(len(day.stops))
    attempts = []
    for width in WINDOW_WIDTHS:
        clients = [_client(number, stop, width) for number, stop in enumerate(day.stops)]
        data = pyvrp.ProblemData(places, clients, [dock], vehicle_types, day.costs, day.durations)
        idle = [iter(trucks) for trucks in kinds.values()]
        attempts.append(
            [
                (next(idle[found.vehicle_type()]), tuple(visit.idx for visit in found if visit.is_client()))
                for found in _solve(data, seconds, seed)
            ]
        )
    return attempts


def route_instance(path: Path, convention: vrp.Convention, seconds: float, seed: int) -> vrp.Routes:
    """Read by PyVRP's own reader, with the rounding that its own benchmarks use."""
    data = pyvrp.read(path, round_func="exact" if convention in ("fleet", "sites") else "dimacs")
    if convention == "sites":
        data = _with_barred_legs_clipped(data)
    idle = [map(int, kind.name.split(",")) for kind in data.vehicle_types()]
    routes: vrp.Routes = [[] for _ in range(data.num_vehicles)]
    for found in _solve(data, seconds, seed):
        nodes = [visit.idx + 1 if visit.is_client() else 0 for visit in found]
        routes[next(idle[found.vehicle_type()])] = nodes[1:-1]
    return routes


def _with_barred_legs_clipped(data: Any) -> Any:
    """The reader bars a leg with a length so great that the search may never end."""
    too_long = 2 * max(kind.tw_late for kind in data.vehicle_types())
    return data.replace(
        distance_matrices=[matrix.clip(max=too_long) for matrix in data.distance_matrices()],
        duration_matrices=[matrix.clip(max=too_long) for matrix in data.duration_matrices()],
    )


def _client(number: int, stop: Stop, width: float) -> Any:
    opens = round(stop.preferred - width * (stop.preferred - stop.earliest))
    closes = round(stop.preferred_until + width * (stop.latest - stop.preferred_until))
    return pyvrp.Client(
        number,
        delivery=[stop.load],
        service_duration=stop.service,
        tw_early=opens,
        tw_late=closes,
        release_time=min(stop.release, closes),
    )


def _solve(data: Any, seconds: float, seed: int) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best.routes()

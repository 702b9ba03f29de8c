"""Public routing instances and their solutions, in the four conventions that they are published in.

| convention | legs | cost as printed | routes |
|---|---|---|---|
| vrptw | truncated to one decimal | distance | in any order |
| fleet | unrounded | (fixed + unit × distance) / 100 | route i uses vehicle i |
| trips | truncated to one decimal | distance × 10 | a 0 is a reload |
| sites | × 1,000 and rounded, as times are | distance | route i uses vehicle i, at its listed nodes only |
"""

import re
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Convention = Literal["vrptw", "fleet", "trips", "sites"]
Routes = list[list[int]]
"""For each vehicle, the nodes that it visits. Node 0 is the depot."""
Fields = dict[str, str | list[list[str]]]

TENTHS = 10
THOUSANDTHS = 1000
NEVER = 10**8


@dataclass(frozen=True)
class Instance:
    """Times are in tenths, or for `sites` in thousandths. Costs are in the unit that solutions print."""

    convention: Convention
    duration: Ints
    distance: Floats
    demand: Ints
    opens: Ints
    closes: Ints
    service: Ints
    release: Ints
    capacity: Ints
    fixed_cost: Floats
    unit_cost: Floats
    allowed: NDArray[np.bool_]
    """By vehicle and node."""
    max_duration: int | None


def read_instance(path: Path) -> Instance:
    fields = _fields(path)
    if str(fields.get("EDGE_WEIGHT_TYPE")) != "EUC_2D" or "NODE_COORD" not in fields:
        raise ValueError(f"{path} is not a VRPLIB instance with EUC_2D coordinates.")
    places = np.array(fields["NODE_COORD"], float)
    nodes = len(places)
    vehicles = int(np.array(fields.get("VEHICLES", nodes - 1), int))

    def column(name: str, count: int, default: float | None = None) -> Floats:
        if default is None and name not in fields:
            raise ValueError(f"{path} gives no {name}.")
        return np.full(count, np.array(fields.get(name, default), float).ravel())

    def ticks(values: Floats) -> Ints:
        whole = np.rint(THOUSANDTHS * values) if convention == "sites" else np.floor(TENTHS * values + 1e-9)
        return whole.astype(np.int64)

    convention = _convention(fields)
    cost_unit = {"vrptw": 1, "fleet": 0.01, "trips": TENTHS, "sites": THOUSANDTHS}[convention]
    ticks_per_unit = THOUSANDTHS if convention == "sites" else TENTHS
    longest = ticks(column("VEHICLES_MAX_DURATION", 1)) if "VEHICLES_MAX_DURATION" in fields else None
    distance = np.linalg.norm(places[:, None] - places, axis=2)
    windows = np.array(fields.get("TIME_WINDOW", [[0, NEVER / TENTHS]] * nodes), float)
    return Instance(
        convention=convention,
        duration=ticks(distance),
        distance=distance if convention == "fleet" else ticks(distance) / ticks_per_unit,
        demand=column("DEMAND", nodes).astype(np.int64),
        opens=ticks(windows[:, 0]),
        closes=ticks(windows[:, 1]),
        service=ticks(column("SERVICE_TIME", nodes, 0)) * (np.arange(nodes) > 0),
        release=ticks(column("RELEASE_TIME", nodes, 0)),
        capacity=column("CAPACITY", vehicles).astype(np.int64),
        fixed_cost=cost_unit * column("VEHICLES_FIXED_COST", vehicles, 0),
        unit_cost=cost_unit
        * column("VEHICLES_UNIT_DISTANCE_COST", vehicles, 1 if convention != "fleet" else 100),
        allowed=_allowed(fields, vehicles, nodes),
        max_duration=None if longest is None else int(longest[0]),
    )


def _convention(fields: Fields) -> Convention:
    if "VEHICLES_ALLOWED_CLIENTS" in fields:
        return "sites"
    if "TIME_WINDOW" not in fields:
        return "fleet"
    return "trips" if "VEHICLES_RELOAD_DEPOT" in fields else "vrptw"


def _allowed(fields: Fields, vehicles: int, nodes: int) -> NDArray[np.bool_]:
    if "VEHICLES_ALLOWED_CLIENTS" not in fields:
        return np.ones((vehicles, nodes), np.bool_)
    lists = fields["VEHICLES_ALLOWED_CLIENTS"]
    if len(lists) != vehicles:
        raise ValueError(f"Allowed clients are listed for {len(lists)} of {vehicles} vehicles.")
    # The file counts nodes from 1, and leaves out the depot.
    return np.array([np.isin(np.arange(1, nodes + 1), [1, *map(int, listed)]) for listed in lists])


def _fields(path: Path) -> Fields:
    """Each `NAME: value`, and each section's rows less their numbers."""
    fields: Fields = {}
    rows: list[list[str]] = []
    for line in map(str.strip, path.read_text("utf-8").splitlines()):
        if ":" in line:
            name, value = line.split(":", 1)
            fields[name.strip()] = value.strip()
        elif line.endswith("_SECTION"):
            fields[line.removesuffix("_SECTION")] = rows = []
        elif line and line != "EOF":
            rows.append(line.split()[1:])
    return fields


def verified_cost(instance: Instance, routes: Routes) -> float:
    """Prices routes from the instance alone. Raises ValueError if they break a rule."""
    if sorted(node for route in routes for node in route if node) != list(range(1, len(instance.demand))):
        raise ValueError("Not every customer is served exactly once.")
    if len(routes) > len(instance.capacity):
        raise ValueError("There are more routes than vehicles.")
    cost = 0.0
    for vehicle, route in enumerate(routes):
        trips = [list(nodes) for is_customer, nodes in groupby(route, bool) if is_customer]
        if len(trips) > 1 and instance.convention != "trips":
            raise ValueError(f"Route {vehicle + 1} reloads.")
        if barred := [node for node in route if not instance.allowed[vehicle, node]]:
            raise ValueError(f"Route {vehicle + 1} may not serve {barred[0]}.")
        now = instance.opens[0]
        for trip in trips:
            if instance.demand[trip].sum() > instance.capacity[vehicle]:
                raise ValueError(f"Route {vehicle + 1} is over capacity.")
            now = max(now, instance.release[trip].max())
            for origin, node in pairwise([0, *trip, 0]):
                now = max(
                    now + instance.service[origin] + instance.duration[origin, node], instance.opens[node]
                )
                if now > instance.closes[node]:
                    raise ValueError(f"Route {vehicle + 1} is late at {node}.")
                cost += instance.unit_cost[vehicle] * instance.distance[origin, node]
        longest = instance.max_duration
        if trips and longest is not None and _shortest_duration(instance, route, now) > longest:
            raise ValueError(f"Route {vehicle + 1} takes too long.")
        cost += instance.fixed_cost[vehicle] if trips else 0
    return float(cost)


def _shortest_duration(instance: Instance, route: list[int], earliest_return: int) -> int:
    """A vehicle may put off leaving for as long as its windows allow, and so wait less."""
    latest, busy = instance.closes[0], 0
    for node, origin in pairwise([0, *reversed(route), 0]):
        step = instance.service[origin] + instance.duration[origin, node]
        latest, busy = min(latest - step, instance.closes[origin]), busy + step
    return int(max(busy, earliest_return - latest))


def write_solution(path: Path, instance: Instance, routes: Routes) -> None:
    cost = verified_cost(instance, routes)
    by_vehicle = instance.convention in ("fleet", "sites")
    listed = routes if by_vehicle else [route for route in routes if route]
    lines = [f"Route #{number}: {' '.join(map(str, route))}" for number, route in enumerate(listed, 1)]
    total = {"vrptw": f"Cost {cost:.1f}", "fleet": f"Cost: {cost:.2f}"}.get(
        instance.convention, f"Cost: {cost:.0f}"
    )
    path.write_text("\n".join([*lines, total, ""]), "utf-8")


def read_solution(path: Path) -> tuple[Routes, float]:
    """The routes, and the cost that the file states."""
    text = path.read_text("utf-8")
    routes = [
        [int(node) for node in nodes.split()] for nodes in re.findall(r"^Route #\d+ *:(.*)", text, re.M)
    ]
    return routes, float(re.findall(r"^Cost:? *(\S+)", text, re.M)[0])

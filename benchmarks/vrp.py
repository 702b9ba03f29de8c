"""Public routing instances and their solutions, in the three conventions that they are published in.

| convention | legs | cost as printed | routes |
|---|---|---|---|
| vrptw | truncated to one decimal | distance | in any order |
| fleet | unrounded | (fixed + unit × distance) / 100 | route i uses vehicle i |
| trips | truncated to one decimal | distance × 10 | a 0 is a reload |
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
Convention = Literal["vrptw", "fleet", "trips"]
Routes = list[list[int]]
"""For each vehicle, the nodes that it visits. Node 0 is the depot."""

TENTHS = 10
NEVER = 10**8


@dataclass(frozen=True)
class Instance:
    """Times are in tenths. Costs are in the unit that solutions print."""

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

    def tenths(values: Floats) -> Ints:
        return np.floor(TENTHS * values + 1e-9).astype(np.int64)

    convention: Convention = "trips" if "VEHICLES_RELOAD_DEPOT" in fields else "vrptw"
    if "TIME_WINDOW" not in fields:
        convention = "fleet"
    cost_unit = {"vrptw": 1, "fleet": 0.01, "trips": TENTHS}[convention]
    distance = np.linalg.norm(places[:, None] - places, axis=2)
    windows = np.array(fields.get("TIME_WINDOW", [[0, NEVER / TENTHS]] * nodes), float)
    return Instance(
        convention=convention,
        duration=tenths(distance),
        distance=distance if convention == "fleet" else tenths(distance) / TENTHS,
        demand=column("DEMAND", nodes).astype(np.int64),
        opens=tenths(windows[:, 0]),
        closes=tenths(windows[:, 1]),
        service=tenths(column("SERVICE_TIME", nodes, 0)) * (np.arange(nodes) > 0),
        release=tenths(column("RELEASE_TIME", nodes, 0)),
        capacity=column("CAPACITY", vehicles).astype(np.int64),
        fixed_cost=cost_unit * column("VEHICLES_FIXED_COST", vehicles, 0),
        unit_cost=cost_unit
        * column("VEHICLES_UNIT_DISTANCE_COST", vehicles, 1 if convention != "fleet" else 100),
    )


def _fields(path: Path) -> dict[str, str | list[list[str]]]:
    """Each `NAME: value`, and each section's rows less their numbers."""
    fields: dict[str, str | list[list[str]]] = {}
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
        cost += instance.fixed_cost[vehicle] if trips else 0
    return float(cost)


def write_solution(path: Path, instance: Instance, routes: Routes) -> None:
    cost = verified_cost(instance, routes)
    listed = routes if instance.convention == "fleet" else [route for route in routes if route]
    lines = [f"Route #{number}: {' '.join(map(str, route))}" for number, route in enumerate(listed, 1)]
    total = {"vrptw": f"Cost {cost:.1f}", "fleet": f"Cost: {cost:.2f}", "trips": f"Cost: {cost:.0f}"}
    path.write_text("\n".join([*lines, total[instance.convention], ""]), "utf-8")


def read_solution(path: Path) -> tuple[Routes, float]:
    """The routes, and the cost that the file states."""
    text = path.read_text("utf-8")
    routes = [
        [int(node) for node in nodes.split()] for nodes in re.findall(r"^Route #\d+ *:(.*)", text, re.M)
    ]
    return routes, float(re.findall(r"^Cost:? *(\S+)", text, re.M)[0])

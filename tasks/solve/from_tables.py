"""Read a plan's tables into the solver's numbering of a day, whose inputs may have changed since."""

import math
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from schemas.day import Balance, Day
from schemas.inputs import PALLET_KEY
from schemas.plan import Commitments, Plan
from solver.solution import Trip
from tasks.balance import LINE_KEY, same_pallets
from tasks.solve.arrays import grams, positions
from tasks.solve.picks import Pick
from tasks.solve.replanning.commitments import has_left

TRIP_KEY = ["truck_id", "trip"]


def trips_of(plan: Plan, day: Day, balance: Balance) -> list[Trip]:
    """Return a plan's trips, by truck and then by departure.

    A truck that is no longer listed, or a customer that no longer orders, is left out.
    """
    trucks = {truck: number for number, truck in enumerate(day.trucks["truck_id"])}
    customers = {customer: number for number, customer in enumerate(balance.lines["customer_id"].unique())}
    visits = defaultdict(list)
    for stop in plan.stops.sort_values("stop").to_dict("records"):
        if stop["truck_id"] in trucks and stop["customer_id"] in customers:
            visits[stop["truck_id"], stop["trip"]].append(stop)
    # A later order must not change how long a trip that has left was to stay.
    by_weight = set(day.customers["customer_id"][day.customers["minutes_per_tonne"] > 0])
    usual = dict(
        zip(day.customers["customer_id"], map(math.ceil, day.customers["service_minutes"]), strict=True)
    )

    def service(stop: dict[Any, Any]) -> int:
        planned = stop["customer_id"] in by_weight and stop["service_minutes"] is not None
        return int(stop["service_minutes"] if planned else usual[stop["customer_id"]])

    trips = [
        Trip(
            trucks[route["truck_id"]],
            tuple(customers[stop["customer_id"]] for stop in stops),
            route["departs_at"],
            tuple(stop["delivers_at"] for stop in stops),
            loads_at=route["loads_at"],
            door=route["door"] and route["door"] - 1,
            services=tuple(map(service, stops)),
        )
        for route in plan.routes.sort_values("trip").to_dict("records")
        if (stops := visits[route["truck_id"], route["trip"]])
    ]
    return sorted(trips, key=lambda trip: trip.truck)


def breaks_of(plan: Plan, day: Day) -> dict[int, int]:
    """Return when each truck's break starts."""
    resting = plan.routes[plan.routes["break_at"].notna()]
    trucks = positions(pd.Index(day.trucks["truck_id"]), resting["truck_id"]).tolist()
    return {
        truck: time for truck, time in zip(trucks, resting["break_at"].tolist(), strict=True) if truck >= 0
    }


def picks_of(loads: pd.DataFrame, day: Day, trips: list[Trip]) -> list[Pick]:
    """Number the loads as picks. `trips` are by truck, and each truck's begin with those of the loads."""
    trucks = positions(pd.Index(day.trucks["truck_id"]), loads["truck_id"])
    numbers = np.searchsorted([trip.truck for trip in trips], trucks) + loads["trip"].to_numpy(np.int64) - 1
    return list(
        map(
            Pick,
            loads["line"].tolist(),
            loads["pallet"].tolist(),
            grams(loads["kg"]).tolist(),
            numbers.tolist(),
        )
    )


def departed_loads(plan: Plan, balance: Balance, commitments: Commitments) -> pd.DataFrame:
    """Return the loads of the trips that have left, with `departs_at` and their rows of the balance."""
    routes = plan.routes[has_left(plan.routes, commitments)]
    return with_balance_rows(plan.loads.merge(routes[[*TRIP_KEY, "departs_at"]], on=TRIP_KEY), balance)


def with_balance_rows(loads: pd.DataFrame, balance: Balance) -> pd.DataFrame:
    """Add each load's `line` and `pallet`: its rows in the balance, or -1 where one has gone."""
    loads = loads.copy()
    loads["line"] = positions(*(pd.MultiIndex.from_frame(rows[LINE_KEY]) for rows in (balance.lines, loads)))
    # Only the supplier may have been filled in or cleared since. A pick that could be either of two is lost.
    pallets = balance.pallets[PALLET_KEY].to_numpy()
    rows = [
        found[0] if len(found) == 1 and list(pallets[found[0], :-1]) == list(key[:-1]) else -1
        for found, key in zip(same_pallets(loads, balance.pallets), loads[PALLET_KEY].to_numpy(), strict=True)
    ]
    loads["pallet"] = pd.Series(rows, loads.index, "int64")
    loads["supplier"] = loads["pallet"].map(balance.pallets["supplier"]).fillna(loads["supplier"])
    return loads

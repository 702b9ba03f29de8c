"""From loaded trips to the tables and totals of their plan."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas import outputs
from schemas.clock import DAY_MINUTES
from schemas.columns import finished, frame
from schemas.inputs import PALLET_KEY
from schemas.plan import Commitments, Plan, SolverRun
from solver.problem import GRAMS_PER_KG
from solver.times.log_book import Driven
from tasks.solve.loaded_trips import LoadedTrips
from tasks.solve.picks import Pick
from tasks.solve.replanning.late_trips import log_book_with_delays

VOLUME_DECIMALS = 6
VISIT = ["truck_id", "trip", "stop", "delivers_at", "customer_id"]


def tabulate(loaded: LoadedTrips, run: SolverRun, commitments: Commitments | None = None) -> Plan:
    """Make a plan's tables and totals. Its exceptions and reasons are left to `explain`."""
    driven = list(log_book_with_delays(loaded.day, loaded.problem, loaded.trips, loaded.breaks, commitments))
    routes = frame(outputs.ROUTES, _routes(loaded, driven))
    picks = pd.DataFrame(loaded.picks, columns=list(Pick._fields), dtype=np.int64).rename(
        columns={"trip": "route"}
    )
    picks["customer"] = loaded.problem.lines.customer[picks["line"]]
    stops = _stops(loaded, routes, driven, picks)
    picks = picks.merge(stops[[*VISIT, "route", "customer"]], on=["route", "customer"])
    dispatch = _dispatch(loaded, stops, picks)
    leftover_kg = int(loaded.left.grams.sum()) / GRAMS_PER_KG
    costs = {
        "fixed": routes["fixed_cost"].sum(),
        "travel": routes["travel_cost"].sum(),
        **({} if loaded.problem.wage is None else {"hours": routes["hours_cost"].sum()}),
        "early": stops["early"].sum(),
        "late": stops["late"].sum(),
        "under": dispatch["under"].sum(),
        "over": dispatch["over"].sum(),
        **({"change": dispatch["change"].sum()} if loaded.problem.change_cost else {}),
    }
    if loaded.problem.leftover_cost is not None:
        costs["leftover"] = loaded.problem.leftover_cost * leftover_kg
    costs = {part: round(float(cost), 2) for part, cost in costs.items()}
    return Plan(
        date=loaded.day.date,
        routes=finished(outputs.ROUTES, routes),
        stops=finished(outputs.STOPS, stops),
        dispatch=finished(outputs.DISPATCH, dispatch.sort_values([*VISIT, "product_id"])),
        loads=finished(outputs.LOADS, _loads(loaded, picks)),
        balance=finished(outputs.BALANCE, _balance(loaded)),
        leftover=finished(outputs.LEFTOVER, _leftover(loaded)),
        exceptions=frame(outputs.EXCEPTIONS),
        breach_kg=round(float(loaded.missing_kg.sum()), 3),
        leftover_kg=leftover_kg,
        costs=costs | {"total": round(sum(costs.values()), 2)},
        solver=run,
        commitments=commitments,
    )


def _routes(loaded: LoadedTrips, driven: list[Driven]) -> Iterator[dict[str, object]]:
    problem, trucks, trips = loaded.problem, loaded.problem.trucks, loaded.trips
    rooms, has_volume = loaded.day.trucks["capacity_volume"].tolist(), loaded.volume_per_gram.any()
    made: Counter[int] = Counter()
    for index, (trip, own) in enumerate(zip(trips, driven, strict=True)):
        truck = trip.truck
        made[truck] += 1
        goes_again = index + 1 < len(trips) and trips[index + 1].truck == truck
        until, rests_at = trips[index + 1].departs if goes_again else own.ends, loaded.breaks.get(truck, -1)
        yield {
            "truck_id": loaded.truck_ids[truck],
            "trip": made[truck],
            "departs_at": trip.departs,
            "ends_at": own.ends,
            "stops": len(trip.stops),
            "load_kg": loaded.trip_grams[index] / GRAMS_PER_KG,
            "capacity_kg": trucks.capacity[truck] / GRAMS_PER_KG,
            "fixed_cost": trucks.fixed_cost[truck] if made[truck] == 1 else 0,
            "travel_cost": problem.cost[own.places[:-1], own.places[1:]].sum() * trucks.cost_factor[truck],
            "load_volume": round(loaded.trip_volumes[index], VOLUME_DECIMALS) if has_volume else None,
            "capacity_volume": rooms[truck],
            "hours_cost": None if problem.wage is None else problem.wage[truck] * (until - trip.departs),
            "door": None if trip.door is None else trip.door + 1,
            "loads_at": trip.loads_at,
            "break_at": rests_at if trip.departs <= rests_at < until else None,
        }


def _stops(
    loaded: LoadedTrips, routes: pd.DataFrame, driven: list[Driven], picks: pd.DataFrame
) -> pd.DataFrame:
    customers, trips = loaded.problem.customers, loaded.trips
    visited = np.array([customer for trip in trips for customer in trip.stops], np.int64)
    route = np.array([index for index, trip in enumerate(trips) for _ in trip.stops], np.int64)
    starts = np.array([start for trip in trips for start in trip.starts], np.int64)
    early = np.maximum(customers.preferred[visited] - starts, 0)
    late = np.maximum(starts - customers.preferred_until[visited], 0)
    unloaded: Counter[tuple[int, int]] = Counter()
    for trip, customer, grams in picks[["route", "customer", "grams"]].to_numpy().tolist():
        unloaded[trip, customer] += grams
    ids = pd.array(loaded.customer_ids, dtype="str")[visited]
    early_cost, late_cost = early * customers.early_cost[visited], late * customers.late_cost[visited]
    return pd.DataFrame(
        {
            "truck_id": routes["truck_id"].array[route],
            "trip": routes["trip"].array[route],
            "route": route,
            "customer": visited,
            "stop": [number for trip in trips for number in range(1, len(trip.stops) + 1)],
            "customer_id": ids,
            "customer_name": loaded.day.customers.set_index("customer_id")["name"].reindex(ids).to_numpy(),
            "arrives_at": [time for own in driven for time in own.arrivals],
            "delivers_at": starts,
            "early_minutes": early,
            "late_minutes": late,
            "load_kg": [
                unloaded[visit] / GRAMS_PER_KG for visit in zip(route.tolist(), visited.tolist(), strict=True)
            ],
            "service_minutes": [minutes for own in driven for minutes in own.services],
            "early": early_cost,
            "late": late_cost,
            "time_cost": early_cost + late_cost,
        }
    )


def _dispatch(loaded: LoadedTrips, stops: pd.DataFrame, picks: pd.DataFrame) -> pd.DataFrame:
    """Make a row for each line, at the first stop that brings some of it, or else its customer's first."""
    lines = loaded.balance.lines
    calls = lines[["customer_id"]].rename_axis("line").reset_index().merge(stops[[*VISIT, "route"]])
    brings = (calls["line"] * len(loaded.trips) + calls["route"]).isin(
        picks["line"] * len(loaded.trips) + picks["route"]
    )
    first = (
        calls.assign(in_vain=~brings).sort_values(["in_vain", "delivers_at", "route"]).drop_duplicates("line")
    )
    kg = loaded.delivered / GRAMS_PER_KG
    under = (lines["low_kg"] - kg).round(9).clip(lower=0) * lines["under_cost"] + 0.0
    over = (kg - lines["high_kg"]).round(9).clip(lower=0) * lines["over_cost"] + 0.0
    change = (kg - lines["ordered_kg"]).round(9).abs() * loaded.problem.change_cost
    return lines.join(first.set_index("line")[VISIT[:-1]]).assign(
        delivered_kg=kg,
        packs=(kg / lines["pack_kg"]).round(),
        under=under,
        over=over,
        change=change,
        quantity_cost=under + over + change,
    )


def _loads(loaded: LoadedTrips, picks: pd.DataFrame) -> pd.DataFrame:
    pallets = loaded.balance.pallets[[*PALLET_KEY, "best_before"]]
    loads = picks.join(loaded.balance.lines["pack_kg"], on="line").join(pallets, on="pallet")
    loads["kg"] = loads["grams"] / GRAMS_PER_KG
    loads["packs"] = (loads["kg"] / loads["pack_kg"]).round()
    order = ["truck_id", "trip", "stop", "product_id", "pallet_id", "lot", "supplier"]
    return loads.sort_values(order, ascending=[name != "stop" for name in order])


def _balance(loaded: LoadedTrips) -> pd.DataFrame:
    return loaded.products.assign(
        delivered_kg=loaded.per_product(loaded.delivered) / GRAMS_PER_KG,
        leftover_kg=loaded.left_per_product / GRAMS_PER_KG,
    )


def _leftover(loaded: LoadedTrips) -> pd.DataFrame:
    pallets, left = loaded.balance.pallets, loaded.left
    kg = left.grams / GRAMS_PER_KG
    remainders = pallets.assign(
        quantity=np.where(pallets["unit"] == "pack", left.grams // loaded.problem.pack[left.product], kg),
        # Single packs are not weighed, so the remainder takes its share of the pallet's weight.
        net_kg=pallets["net_kg"] * kg / pallets["kg"],
        arrives_at=pallets["arrives_at"].where(pallets["ready_at"] > DAY_MINUTES),
    )
    return remainders[left.grams > 0]

"""From a solved day to the tables and totals of its plan."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from schemas import outputs
from schemas.columns import finished, frame
from schemas.plan import Plan, SolverRun
from solver.problem import GRAMS_PER_KG, Problem
from solver.solution import Trip
from tasks.solve.picks import Pick
from tasks.solve.solved_day import SolvedDay, add_up

VISIT = ["truck_id", "trip", "stop", "delivers_at", "customer_id"]


def tabulate(solved: SolvedDay, run: SolverRun) -> Plan:
    routes = frame(outputs.ROUTES, _routes(solved))
    stops = _stops(solved, routes)
    dispatch = _dispatch(solved, stops)
    leftover_kg = int(solved.left.grams.sum()) / GRAMS_PER_KG
    costs = {
        "fixed": routes["fixed_cost"].sum(),
        "travel": routes["travel_cost"].sum(),
        "early": stops["early"].sum(),
        "late": stops["late"].sum(),
        "under": dispatch["under"].sum(),
        "over": dispatch["over"].sum(),
    }
    if solved.problem.leftover_cost is not None:
        costs["leftover"] = solved.problem.leftover_cost * leftover_kg
    costs = {part: round(float(cost), 2) for part, cost in costs.items()}
    return Plan(
        date=solved.day.date,
        routes=finished(outputs.ROUTES, routes),
        stops=finished(outputs.STOPS, stops),
        dispatch=finished(outputs.DISPATCH, dispatch.sort_values([*VISIT, "product_id"])),
        loads=finished(outputs.LOADS, _loads(solved, dispatch)),
        balance=finished(outputs.BALANCE, _balance(solved)),
        leftover=finished(outputs.LEFTOVER, _leftover(solved)),
        exceptions=frame(outputs.EXCEPTIONS),
        breach_kg=round(float(solved.missing_kg.sum()), 3),
        leftover_kg=leftover_kg,
        costs=costs | {"total": round(sum(costs.values()), 2)},
        solver=run,
    )


def _arrivals_at_stops(problem: Problem, trip: Trip) -> list[int]:
    leaves = [trip.departs, *(np.array(trip.starts) + problem.customers.service[list(trip.stops)])]
    legs = pairwise([problem.dock, *trip.stops])
    return [int(time + problem.duration[leg]) for time, leg in zip(leaves, legs, strict=False)]


def _routes(solved: SolvedDay) -> Iterator[dict[str, object]]:
    problem, trucks = solved.problem, solved.problem.trucks
    loads = solved.per_trip(solved.delivered)
    planned = Counter(trip.truck for trip in solved.trips)
    made: Counter[int] = Counter()
    for trip, load in zip(solved.trips, loads, strict=True):
        truck, last = trip.truck, trip.stops[-1]
        made[truck] += 1
        places = [problem.dock, *trip.stops]
        ends_at = trip.starts[-1] + problem.customers.service[last]
        if trucks.returns[truck] or made[truck] < planned[truck]:
            places.append(problem.dock)
            ends_at += problem.duration[last, problem.dock]
        yield {
            "truck_id": solved.truck_ids[truck],
            "trip": made[truck],
            "departs_at": trip.departs,
            "ends_at": ends_at,
            "stops": len(trip.stops),
            "load_kg": load / GRAMS_PER_KG,
            "capacity_kg": trucks.capacity[truck] / GRAMS_PER_KG,
            "fixed_cost": trucks.fixed_cost[truck] if made[truck] == 1 else 0,
            "travel_cost": problem.cost[places[:-1], places[1:]].sum() * trucks.cost_factor[truck],
        }


def _stops(solved: SolvedDay, routes: pd.DataFrame) -> pd.DataFrame:
    problem, customers, trips = solved.problem, solved.problem.customers, solved.trips
    visited = np.array([customer for trip in trips for customer in trip.stops], np.int64)
    starts = np.array([start for trip in trips for start in trip.starts], np.int64)
    early = np.maximum(customers.preferred[visited] - starts, 0)
    late = np.maximum(starts - customers.preferred_until[visited], 0)
    loads = add_up(solved.delivered, by=problem.lines.customer, size=problem.dock)
    ids = pd.array(solved.customer_ids, dtype="str")[visited]
    stops = routes.loc[solved.trip_of_customer[visited], ["truck_id", "trip"]].assign(
        stop=[number for trip in trips for number in range(1, len(trip.stops) + 1)],
        customer_id=ids,
        customer_name=solved.day.customers.set_index("customer_id")["name"].reindex(ids).to_numpy(),
        arrives_at=[time for trip in trips for time in _arrivals_at_stops(problem, trip)],
        delivers_at=starts,
        early_minutes=early,
        late_minutes=late,
        load_kg=loads[visited] / GRAMS_PER_KG,
        early=early * customers.early_cost[visited],
        late=late * customers.late_cost[visited],
    )
    return stops.assign(time_cost=stops["early"] + stops["late"])


def _dispatch(solved: SolvedDay, stops: pd.DataFrame) -> pd.DataFrame:
    """In the order of the lines, which picks refer to."""
    lines = solved.balance.lines.merge(stops[VISIT], how="left", on="customer_id")
    kg = solved.delivered / GRAMS_PER_KG
    under = (lines["low_kg"] - kg).round(9).clip(lower=0) * lines["under_cost"] + 0.0
    over = (kg - lines["high_kg"]).round(9).clip(lower=0) * lines["over_cost"] + 0.0
    return lines.assign(
        delivered_kg=kg,
        packs=(kg / lines["pack_kg"]).round(),
        under=under,
        over=over,
        quantity_cost=under + over,
    )


def _loads(solved: SolvedDay, dispatch: pd.DataFrame) -> pd.DataFrame:
    picks = pd.DataFrame(solved.picks, columns=list(Pick._fields), dtype=np.int64)
    loads = picks.join(dispatch, on="line").join(
        solved.balance.pallets[["pallet_id", "lot", "supplier", "best_before"]], on="pallet"
    )
    loads["kg"] = loads["grams"] / GRAMS_PER_KG
    loads["packs"] = (loads["kg"] / loads["pack_kg"]).round()
    order = ["truck_id", "trip", "stop", "product_id", "pallet_id", "lot", "supplier"]
    return loads.sort_values(order, ascending=[name != "stop" for name in order])


def _balance(solved: SolvedDay) -> pd.DataFrame:
    return solved.balance.products.assign(
        delivered_kg=solved.per_product(solved.delivered) / GRAMS_PER_KG,
        leftover_kg=solved.left_per_product / GRAMS_PER_KG,
    )


def _leftover(solved: SolvedDay) -> pd.DataFrame:
    pallets, left = solved.balance.pallets, solved.left
    kg = left.grams / GRAMS_PER_KG
    remainders = pallets.assign(
        quantity=np.where(pallets["unit"] == "pack", left.grams // solved.problem.pack[left.product], kg),
        # Single packs are not weighed, so the remainder takes its share of the pallet's weight.
        net_kg=pallets["net_kg"] * kg / pallets["kg"],
        arrives_at=None,
    )
    return remainders[left.grams > 0]

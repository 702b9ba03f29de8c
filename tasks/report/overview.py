"""report.html: the whole plan on one page, for the planner."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import pandas as pd

from schemas.lists import in_force
from schemas.plan import Plan, Version
from tasks.other_days import kept_their_truck
from tasks.report import timeline
from tasks.report.attention import concerns, flags
from tasks.report.comparison import compare_totals
from tasks.report.costs import compare_costs
from tasks.report.distances import total_distance, trip_distances
from tasks.report.doors import door_schedule
from tasks.report.fleet import trucks_by_customer, trucks_on_the_road
from tasks.report.goods import products
from tasks.report.records import names, rows
from tasks.report.route_map import route_map


def report_values(
    version: Version,
    changes: pd.DataFrame | None,
    recent: Sequence[tuple[dt.date, dict[str, float]]],
    previous: Plan | None,
    whole_fleet: bool,
) -> dict[str, Any]:
    """Work out the values that the report's templates show."""
    day, plan = version.day, version.plan
    trucks = trucks_on_the_road(version, whole_fleet=whole_fleet)
    stops = [stop for truck in trucks for stop in truck.stops]
    unserved, distances = _unserved(plan), trip_distances(day, trucks)
    short_lines = plan.dispatch[plan.dispatch["delivered_kg"] < plan.dispatch["ordered_kg"]]
    return {
        "dock": day.settings.dock,
        "version": version,
        "plan": plan,
        "compared": compare_totals(previous, plan) if previous and changes is not None else [],
        "idle_lanes": whole_fleet,
        "customer_names": names(day.customers, "customer_id"),
        "product_names": names(day.products, "product_id"),
        "trucks": trucks,
        "truck_by_id": {truck.id: truck for truck in trucks},
        "trucks_by_customer": trucks_by_customer(trucks),
        "idle_trucks": sorted(set(day.trucks["truck_id"]) - {truck.id for truck in trucks}),
        "stops": stops,
        "visited": {stop.visit.customer_id for stop in stops},
        "served": {stop.visit.customer_id for stop in stops if not stop.stranded},
        "unserved": unserved,
        "doors": door_schedule(trucks),
        "volume_fill": _volume_fill(plan),
        "traffic": rows(in_force(day.traffic, day.date).rename(columns={"from": "start", "until": "end"})),
        "concerns": concerns(plan.exceptions),
        "flags": flags(plan.exceptions),
        "short_lines": {(line.customer_id, line.product_id): line for line in rows(short_lines)},
        "dear_customers": set(plan.exceptions["customer_id"][plan.exceptions["cause"] == "dear_stop"]),
        "distances": distances,
        "distance": total_distance(distances.values()),
        "habits": kept_their_truck(day.usual_trucks, plan.stops),
        "costs": compare_costs(plan.date, plan.costs, recent),
        "map": route_map(version, trucks, unserved),
        "tiles": day.settings.report,
        "timeline": timeline,
        "products": products(plan),
        "changes": None if changes is None or version.number == 1 else rows(changes),
    }


def _volume_fill(plan: Plan) -> float | None:
    """Give the share of volume used, over the trips whose volume is both known and limited."""
    trips = plan.routes.dropna(subset=["load_volume", "capacity_volume"])
    return None if trips.empty else float(trips["load_volume"].sum() / trips["capacity_volume"].sum())


def _unserved(plan: Plan) -> set[str]:
    waiting = plan.dispatch.loc[plan.dispatch["ordered_kg"] > 0, "customer_id"]
    return set(waiting) - set(plan.stops["customer_id"])

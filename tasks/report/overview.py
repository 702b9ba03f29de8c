"""report.html: the whole plan on one page, for the planner."""

import datetime as dt
from collections.abc import Collection, Sequence

import pandas as pd

from schemas.plan import Plan, Version
from tasks.report import timeline
from tasks.report.attention import concerns
from tasks.report.costs import compare_costs
from tasks.report.fleet import names, rows, trucks_on_the_road
from tasks.report.goods import products
from tasks.report.pages import render
from tasks.report.route_map import route_map


def report_page(
    version: Version,
    changes: pd.DataFrame | None,
    recent: Sequence[tuple[dt.date, dict[str, float]]],
    neighbours: Collection[str],
) -> bytes:
    """`neighbours` names the files beside the report, which it may link to."""
    day, plan = version.day, version.plan
    trucks = trucks_on_the_road(version)
    stops = [stop for truck in trucks for stop in truck.stops]
    unserved = _unserved(plan)
    return render(
        "report/page.html",
        day.settings,
        version=version,
        plan=plan,
        neighbours=neighbours,
        customer_names=names(day.customers, "customer_id"),
        product_names=names(day.products, "product_id"),
        trucks=trucks,
        truck_by_id={truck.id: truck for truck in trucks},
        truck_by_customer={stop.visit.customer_id: truck for truck in trucks for stop in truck.stops},
        idle_trucks=sorted(set(day.trucks["truck_id"]) - {truck.id for truck in trucks}),
        stops=stops,
        unserved=unserved,
        concerns=concerns(plan.exceptions),
        costs=compare_costs(plan.date, plan.costs, recent),
        map=route_map(version, trucks, unserved),
        tiles=day.settings.report,
        timeline=timeline,
        products=products(plan),
        changes=None if changes is None or version.number == 1 else rows(changes),
    )


def _unserved(plan: Plan) -> set[str]:
    waiting = plan.dispatch.loc[plan.dispatch["ordered_kg"] > 0, "customer_id"]
    return set(waiting) - set(plan.stops["customer_id"])

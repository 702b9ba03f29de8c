import datetime as dt

from flows.day.plan import plan_day
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from tasks.history import query
from tests.sites import rows, write_site

DATE = dt.date(2099, 1, 5)
"""So far ahead that the clock never takes a trip to have left."""
TRUCKS = [
    *rows("trucks"),
    {"truck_id": "T3", "capacity_kg": 400, "available_from": "05:00", "fixed_cost": 150000},
]


def write_day(root, **tables):
    undated = [pallet | {"best_before": ""} for pallet in rows("arrivals")]
    return write_site(root, date=DATE, trucks=TRUCKS, arrivals=undated, **tables)


def plan(site, date=DATE, **request):
    return plan_day(site, PlanRequest(date, PlanOptions(iterations=200), **request)).version


def sql(site, text):
    return query(site, "sql", text).to_numpy().tolist()


def rounds(plan):
    return plan.stops.sort_values(["trip", "stop"]).groupby("truck_id")["customer_id"].agg(list).to_dict()

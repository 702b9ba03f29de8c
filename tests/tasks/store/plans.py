"""Plans of the tiny site that are made without the solver, and checks on what is stored."""

import datetime as dt
import json
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from subprocess import PIPE

import duckdb
import pandas as pd

from schemas import outputs
from schemas.clock import format_clock
from schemas.columns import frame
from schemas.options import PlanOptions
from schemas.plan import Plan, SolverRun
from tasks.cells import as_text
from tasks.publish import publish
from tests.sites import read_csv, read_day

PICKS = [
    # truck, stop, customer, product, ordered, pallet, lot, kg
    ("T1", 2, "C2", "SHRIMP", 150, "P1", "L1", 100),
    ("T1", 2, "C2", "SHRIMP", 150, "P2", "L2", 50),
    ("T1", 1, "C1", "FISH", 50, "P3", "L3", 50),
    ("T1", 1, "C1", "SHRIMP", 100, "P1", "L1", 100),
    ("T2", 2, "C4", "FISH", 30, "P3", "L3", 30),
    ("T2", 2, "C4", "SHRIMP", 50, "P2", "L2", 50),
    ("T2", 1, "C3", "FISH", 120, "P3", "L3", 120),
]


def make_plan(day, picks=PICKS, *, late=0, seed=0, leftover=(), exceptions=(), commitments=None):
    """By default the site's best plan. Each second stop is `late` minutes late."""
    names = ["truck_id", "stop", "customer_id", "product_id", "ordered_kg", "pallet_id", "lot", "kg"]
    loads = pd.DataFrame(picks, columns=names).assign(trip=1)
    loads = loads.merge(
        day.arrivals[["pallet_id", "product_id", "lot", "supplier", "best_before"]], how="left"
    )
    loads["late_minutes"] = (loads["stop"] == 2) * late
    loads["delivers_at"] = 340 + 20 * loads["stop"] + loads["late_minutes"]
    visit = ["truck_id", "trip", "stop", "delivers_at", "late_minutes", "customer_id"]
    dispatch = loads.groupby([*visit, "product_id", "ordered_kg"], as_index=False).agg(
        delivered_kg=("kg", "sum")
    )
    stops = loads.groupby(visit, as_index=False).agg(load_kg=("kg", "sum"))
    stops = stops.merge(day.customers[["customer_id", "name"]].rename(columns={"name": "customer_name"}))
    stops = stops.assign(
        arrives_at=stops["delivers_at"], early_minutes=0, time_cost=200 * stops["late_minutes"]
    )
    routes = stops.groupby(["truck_id", "trip"], as_index=False).agg(
        ends_at=("delivers_at", "max"), stops=("stop", "count"), load_kg=("load_kg", "sum")
    )
    routes = routes.merge(day.trucks).assign(departs_at=350, travel_cost=20_000)
    balance = dispatch.groupby("product_id", as_index=False)[["ordered_kg", "delivered_kg"]].sum()
    balance = balance.assign(received_kg=balance["delivered_kg"], held_kg=0, surplus_kg=0, leftover_kg=0)
    balance["shortage_kg"] = balance["ordered_kg"] - balance["delivered_kg"]
    costs = {"fixed": routes["fixed_cost"].sum(), "travel": 20_000.0 * len(routes), "early": 0.0}
    costs |= {"late": float(stops["time_cost"].sum()), "under": 0.0, "over": 0.0}
    return Plan(
        date=day.date,
        routes=frame(outputs.ROUTES, routes),
        stops=frame(outputs.STOPS, stops),
        dispatch=frame(outputs.DISPATCH, dispatch.assign(quantity_cost=0)),
        loads=frame(outputs.LOADS, loads),
        balance=frame(outputs.BALANCE, balance),
        leftover=frame(outputs.LEFTOVER, leftover),
        exceptions=frame(outputs.EXCEPTIONS, exceptions),
        breach_kg=0.0,
        leftover_kg=0.0,
        costs=costs | {"total": sum(costs.values())},
        solver=SolverRun("anneal", seed, iterations=1000, seconds=0.25, threads=1),
        commitments=commitments,
    )


@cache
def seed_plan(seed):
    return make_plan(tiny_day(), late=seed, seed=seed)


@cache
def tiny_day():
    with tempfile.TemporaryDirectory() as folder:
        return read_day(Path(folder))


def publish_seed(site, day, seed=0, draw=None):
    """Publish a plan that differs from every other seed's in its stops, routes, dispatch and costs."""
    return publish(site, day, replace(seed_plan(seed), date=day.date), PlanOptions(seed=seed), draw=draw)


def assert_same(found, expected):
    """Compare versions, days or plans, down to the types of their tables' columns."""
    for field in fields(expected):
        left, right = getattr(found, field.name), getattr(expected, field.name)
        if field.name in ("day", "plan"):
            assert_same(left, right)
        elif isinstance(right, pd.DataFrame):
            pd.testing.assert_frame_equal(left, right, check_exact=True, obj=field.name)
        elif field.name not in ("origins", "receipt"):
            assert left == right, field.name


def later(day, days=1, **changes):
    return replace(day, date=day.date + dt.timedelta(days=days), **changes)


def whole_version(folder):
    """The version that a folder holds, having checked that its files are all of one `publish_seed` plan."""
    summary = json.loads((folder / "summary.json").read_text("utf-8"))
    tables = {name: read_csv(folder / f"{name}.csv") for name in outputs.OUTPUT_TABLES}
    last_delivery = format_clock(380 + summary["solver"]["seed"])
    assert tables["routes"][-1]["ends_at"] == last_delivery
    assert tables["stops"][-1]["delivers_at"] == tables["dispatch"][-1]["delivers_at"] == last_delivery
    assert len(tables["loads"]) == len(PICKS)
    return summary["version"]


def assert_in_agreement(site):
    """plans/ holds nothing but days, and each one's CSV files are its rows in the database's views."""
    with duckdb.connect(site.history_file, read_only=True) as db:
        planned = db.sql("SELECT plan_date, version, total_cost FROM plans").fetchall()
        assert sorted(site.plans.iterdir()) == [site.plan(date) for date, _, _ in planned]
        for date, version, total in planned:
            summary = json.loads((site.plan(date) / "summary.json").read_text("utf-8"))
            assert (summary["version"], summary["costs"]["total"]) == (version, total)
            for name in outputs.OUTPUT_TABLES:
                view = db.execute(
                    f"SELECT * EXCLUDE (plan_date, version) FROM {name} WHERE plan_date = ?", [date]
                )
                columns = [column[0] for column in view.description]
                rows = [dict(zip(columns, map(_cell, row), strict=True)) for row in view.fetchall()]
                assert rows == read_csv(site.plan(date) / f"{name}.csv")
    assert not site.history_file.with_suffix(".duckdb.wal").exists()


def _cell(value):
    if isinstance(value, str):
        return as_text(value)
    return "" if value is None else str(value).removesuffix(".0")


@contextmanager
def held_open(site, *, read_only=False):
    """Hold the database from a second process, as a SQL client does."""
    code = f"import duckdb, sys; db = duckdb.connect(sys.argv[1], {read_only}); print(); sys.stdin.read()"
    with subprocess.Popen(
        [sys.executable, "-uc", code, site.history_file], stdin=PIPE, stdout=PIPE
    ) as client:
        assert client.stdout.readline()
        yield

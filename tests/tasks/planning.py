"""Plan and re-plan the tiny site. Every plan is audited."""

import csv
from functools import cache

from schemas.columns import frame, kind_of
from schemas.day import Day
from schemas.inputs import INPUT_TABLES
from schemas.options import PlanOptions
from schemas.outputs import EXCEPTIONS
from schemas.plan import Version
from schemas.request import Replan
from schemas.settings import Settings
from tasks.audit import audit
from tasks.balance import balance
from tasks.explain import explain
from tasks.solve import solve
from tests.sites import DATE, SETTINGS, TABLES

OPTIONS = PlanOptions(iterations=2000, threads=1)


def plan_day(day, previous=None, *, now=None, without_trucks=(), not_left=(), options=OPTIONS, **reported):
    replan = Replan(minutes(now), without_trucks, not_left, **reported) if now else None
    supply = balance(day)
    plan = solve(day, supply, options, previous=previous, replan=replan)
    plan = explain(day, supply, plan)
    audit(day, plan, previous and previous.plan)
    return Version(previous.number + 1 if previous else 1, day, plan, options)


def plan_site(previous=None, *, now=None, without_trucks=(), options=OPTIONS, **tables):
    return plan_day(tiny_day(**tables), previous, now=now, without_trucks=without_trucks, options=options)


def tiny_day(*, date=DATE, settings=None, **tables):
    """As `tests.sites.read_day`, without the files: reading takes longer than planning."""
    changes = settings or {}
    sections = {name: SETTINGS.get(name, {}) | changes.get(name, {}) for name in SETTINGS | changes}
    parsed = {
        name: _parse(schema, tables[name]) if name in tables else _usual(name).copy()
        for name, schema in INPUT_TABLES.items()
    }
    return Day(date, Settings(**sections), remarks=frame(EXCEPTIONS), **parsed)


@cache
def _usual(name):
    return _parse(INPUT_TABLES[name], TABLES.get(name))


def _parse(schema, table):
    parsers = dict.fromkeys(("number", "kg", "money"), float) | {"clock": minutes, "moment": minutes}
    parsers |= {"count": int, "yes_no": "yes".__eq__}
    if isinstance(table, str):
        table = csv.DictReader(table.strip().splitlines(), skipinitialspace=True)
    records = [
        {
            name: parsers.get(kind_of(schema.columns[name]), str)(cell)
            for name, cell in row.items()
            if cell != ""
        }
        for row in table or ()
    ]
    return frame(schema, records).sort_values(schema.unique or list(schema.columns), ignore_index=True)


def minutes(clock):
    return int(clock[:2]) * 60 + int(clock[3:])


def cells(table, *columns):
    return list(table[list(columns)].itertuples(index=False, name=None))


def fish(orders, pallets, **terms):
    """Tables for a day of loose fish: kg by customer, and kg (or a dict of cells) by pallet."""
    return {
        "orders": [_row(cell, customer_id=customer) for customer, cell in orders.items()],
        "arrivals": [_row(cell, pallet_id=pallet) for pallet, cell in pallets.items()],
        "settings": {"terms": terms},
    }


def _row(cell, **key):
    return key | {"product_id": "FISH"} | (cell if isinstance(cell, dict) else {"quantity": cell})

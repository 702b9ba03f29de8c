"""Plan and re-plan the tiny site. Every plan is audited."""

from schemas.options import PlanOptions
from schemas.plan import Version
from tasks.audit import audit
from tasks.balance import balance
from tasks.solve import solve
from tests.sites import read_day

OPTIONS = PlanOptions(iterations=2000, threads=1)


def plan_day(day, previous=None, *, now=None, without_trucks=(), options=OPTIONS):
    now = now and minutes(now)
    plan = solve(day, balance(day), options, previous=previous, now=now, without_trucks=without_trucks)
    audit(day, plan, previous and previous.plan)
    return Version(previous.number + 1 if previous else 1, day, plan, options)


def plan_site(root, previous=None, *, now=None, without_trucks=(), options=OPTIONS, **tables):
    return plan_day(
        read_day(root, **tables), previous, now=now, without_trucks=without_trucks, options=options
    )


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

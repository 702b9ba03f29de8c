"""Three days of three customers and one product, against the best of every way to plan all three."""

import datetime as dt
import math
import tempfile
from itertools import combinations, pairwise, permutations, product
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.fortnight.trials import plan_in_order
from crossdock.demo import FIRST_DATE
from schemas.options import PlanOptions
from schemas.site import Site

CUSTOMERS, DAYS, PACK_KG, FIXED_COST = range(3), range(3), 10, 300_000
DOCK = len(CUSTOMERS)
LOW, HIGH, MOST = 0.95, 1.05, 1.2


class TinyCase(NamedTuple):
    """Amounts are in packs. There are no minimums, so that cost alone ranks the plans."""

    orders: list[list[int]]
    arrivals: list[int]
    under_cost: list[int]
    over_cost: int
    leftover_cost: int
    legs: dict[tuple[int, int], int]

    @classmethod
    def at_random(cls, seed: int) -> "TinyCase":
        rng = Random(seed)
        orders = [[rng.randint(5, 20) for _ in CUSTOMERS] for _ in DAYS]
        places = [(rng.uniform(0, 10), rng.uniform(0, 10)) for _ in range(DOCK + 1)]
        return cls(
            orders,
            [round(sum(day) * rng.choice((0.7, 0.7, 1, 1.1, 1.3))) for day in orders],
            [rng.choice((14_000, 18_000, 35_000)) for _ in CUSTOMERS],
            rng.choice((2000, 7000)),
            rng.choice((500, 2000, 5000)),
            {
                (start, end): round(9000 * math.dist(places[start], places[end]))
                for start, end in permutations(range(DOCK + 1), 2)
            },
        )


def gap(seed: int, look_ahead_days: int) -> float:
    """How much dearer the three plans are than the optimum, as a share of it."""
    case, dates = TinyCase.at_random(seed), [FIRST_DATE + dt.timedelta(day) for day in DAYS]
    with tempfile.TemporaryDirectory() as folder:
        site = _written(case, Site(Path(folder)), dates, look_ahead_days)
        versions = plan_in_order(site, dates, PlanOptions(iterations=2000, threads=1))
    return sum(version.plan.costs["total"] for version in versions) / optimum(case) - 1


def optimum(case: TinyCase) -> float:
    """Every delivery on every day, from every stock that the day before can leave."""
    driving = {
        served: min(sum(case.legs[leg] for leg in pairwise((DOCK, *order))) for order in permutations(served))
        + FIXED_COST * bool(served)
        for count in range(DOCK + 1)
        for served in combinations(CUSTOMERS, count)
    }
    cost_of_stock = {0: 0.0}
    for orders, arrived in zip(case.orders, case.arrivals, strict=True):
        cost_of_sending: dict[int, float] = {}
        for packs in product(*(range(math.floor(MOST * order + 1e-9) + 1) for order in orders)):
            cost: float = driving[tuple(customer for customer in CUSTOMERS if packs[customer])]
            for got, order, under_cost in zip(packs, orders, case.under_cost, strict=True):
                cost += PACK_KG * (
                    under_cost * max(LOW * order - got, 0) + case.over_cost * max(got - HIGH * order, 0)
                )
            cost_of_sending[sum(packs)] = min(cost, cost_of_sending.get(sum(packs), math.inf))
        after: dict[int, float] = {}
        for (stock, so_far), (sent, cost) in product(cost_of_stock.items(), cost_of_sending.items()):
            if (left := stock + arrived - sent) >= 0:
                after[left] = min(
                    so_far + cost + left * PACK_KG * case.leftover_cost, after.get(left, math.inf)
                )
        cost_of_stock = after
    return min(cost_of_stock.values())


def _written(case: TinyCase, site: Site, dates: list[dt.date], look_ahead_days: int) -> Site:
    names = [*(f"C{customer}" for customer in CUSTOMERS), "DOCK"]
    files = {
        site.settings_file: [
            f"[dock]\ncarry_over = true\nlook_ahead_days = {look_ahead_days}\n[terms]\nmin_pct = 0",
            f"under_cost = 0\nover_cost = {case.over_cost}\nleftover_cost = {case.leftover_cost}",
        ],
        site.master / "products.csv": ["product_id,pack_kg", f"P,{PACK_KG}"],
        site.master / "customers.csv": ["customer_id", *names[:DOCK]],
        site.master / "trucks.csv": [
            "truck_id,capacity_kg,available_from,fixed_cost",
            f"T,1000,05:00,{FIXED_COST}",
        ],
        site.master / "contracts.csv": [
            "customer_id,under_cost",
            *map("{},{}".format, names, case.under_cost),
        ],
        site.master / "travel.csv": [
            "from_id,to_id,minutes,cost",
            *(f"{names[start]},{names[end]},10,{cost}" for (start, end), cost in case.legs.items()),
        ],
    }
    for date, orders, arrived in zip(dates, case.orders, case.arrivals, strict=True):
        rows = map("{},P,{},pack".format, names, orders)
        files[site.inbox(date) / "orders.csv"] = ["customer_id,product_id,quantity,unit", *rows]
        files[site.inbox(date) / "arrivals.csv"] = [
            "pallet_id,product_id,quantity,unit",
            f"A{date.day},P,{arrived},pack",
        ]
    for path, lines in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n", "utf-8")
    return site

"""Synthetic days on which three products are mostly short."""

import csv
import datetime as dt
from collections import Counter
from pathlib import Path
from random import Random

from crossdock.demo import FIRST_DATE, write_site
from crossdock.demo.city import PRODUCTS
from crossdock.demo.tables import write_table
from schemas.site import Site

SHORT_PRODUCTS = ("TOM-SU", "MUC", "NGHEU")
SHORT_ODDS, SHORT_SUPPLY, AMPLE_SUPPLY = 0.7, 0.7, 1.1
KEY_CUSTOMER_EVERY = 10
SETTINGS = """
[dock]
lat = 10.7020
lon = 106.6080
handling_minutes = 20
reload_minutes = 25
carry_over = true
look_ahead_days = {look_ahead_days}

[travel]
cost_per_km = 8000
speed_kmh = 27
detour_factor = 1.35

[terms]
under_cost = 18000
over_cost = 7000
round_to_packs = true
leftover_cost = 2000
fair_days = {fair_days}
habit_cost = {habit_cost}
"""


def write_days(root: Path, customers: int, days: int, seed: int, **settings: float) -> Site:
    """The demo's customers, fleet and orders. Each tenth customer has a priority."""
    site = write_site(root, customers=customers, days=days, seed=seed)
    off = {"look_ahead_days": 0, "fair_days": 0, "habit_cost": 0}
    site.settings_file.write_text(SETTINGS.format(**off | settings), "utf-8")
    contracts = {row["customer_id"]: row for row in _read(site.master / "contracts.csv")}
    for row in _read(site.master / "customers.csv")[::KEY_CUSTOMER_EVERY]:
        contracts.setdefault(row["customer_id"], {"customer_id": row["customer_id"]})["priority"] = "1"
    write_table(site.master / "contracts.csv", list(contracts.values()))
    for day in range(days):
        _write_arrivals(site.inbox(FIRST_DATE + dt.timedelta(day)), Random(f"{seed} {day}"))
    return site


def _write_arrivals(inbox: Path, rng: Random) -> None:
    ordered: Counter[str] = Counter()
    for order in _read(inbox / "orders.csv"):
        ordered[order["product_id"]] += int(order["quantity"])
    for file in inbox.glob("arrivals*"):
        file.unlink()
    pallets = []
    for product in PRODUCTS:
        share = rng.uniform(1, 1.04)
        if product.product_id in SHORT_PRODUCTS:
            share = SHORT_SUPPLY if rng.random() < SHORT_ODDS else AMPLE_SUPPLY
        pallets.append(
            {
                "pallet_id": f"{product.product_id} {inbox.name}",
                "product_id": product.product_id,
                "quantity": round(ordered[product.product_id] * share),
                "unit": "pack" if product.pack_kg else "kg",
                "arrives_at": "04:00",
            }
        )
    write_table(inbox / "arrivals.csv", pallets)


def _read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))

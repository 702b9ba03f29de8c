"""Synthetic days in the paper's setting: loose goods, all at the dock, and a morning of four hours."""

import math
from collections import Counter
from itertools import permutations
from pathlib import Path
from random import Random

from crossdock.demo import FIRST_DATE
from crossdock.demo.tables import write_table
from schemas.clock import format_clock
from schemas.site import Site

SIZES = (3, 5, 7, 10, 10, 12, 15, 15, 18, 20, 20, 22, 25, 27, 30, 32, 35)
"""Of the paper's 17 days."""
FLEET, SIDE_KM = 1.55, 45


def write_paper_day(root: Path, customers: int, seed: int) -> Site:
    rng, site = Random(f"paper {customers} {seed}"), Site(root)
    names = [f"C{number:02}" for number in range(1, customers + 1)]
    products = [f"P{number:02}" for number in range(1, min(10, max(2, customers // 2)) + 1)]
    orders = {
        (customer, product): rng.randint(20, 90)
        for customer in names
        for product in sorted(rng.sample(products, rng.randint(1, min(5, len(products)))))
    }
    ordered: Counter[str] = Counter()
    for (_, product), kg in orders.items():
        ordered[product] += kg
    inbox = site.inbox(FIRST_DATE)
    write_table(site.master / "customers.csv", [_customer(customer, rng) for customer in names])
    write_table(site.master / "travel.csv", _legs(names, rng))
    write_table(site.master / "trucks.csv", _trucks(min(10, 2 + customers // 4), ordered.total(), rng))
    write_table(site.master / "products.csv", [{"product_id": product} for product in products])
    write_table(inbox / "orders.csv", [_order(*line, kg, rng) for line, kg in orders.items()])
    write_table(
        inbox / "arrivals.csv",
        [
            {
                "pallet_id": f"PAL-{product}",
                "product_id": product,
                "quantity": round(kg * rng.uniform(0.87, 1.13)),
            }
            for product, kg in sorted(ordered.items())
        ],
    )
    site.settings_file.write_text("[terms]\nunder_cost = 1\nover_cost = 1\n", "utf-8")
    return site


def _customer(name: str, rng: Random) -> dict[str, object]:
    preferred = rng.randrange(410, 566, 5)
    return {
        "customer_id": name,
        "earliest": format_clock(preferred - rng.randrange(25, 61, 5)),
        "preferred": format_clock(preferred),
        "latest": format_clock(preferred + rng.randrange(25, 61, 5)),
        "early_cost": rng.randint(2, 6) / 10,
        "late_cost": rng.randint(4, 12) / 10,
        "service_minutes": 10,
    }


def _legs(names: list[str], rng: Random) -> list[dict[str, object]]:
    places = {name: (rng.uniform(0, SIDE_KM), rng.uniform(0, SIDE_KM)) for name in names}
    places["DOCK"] = SIDE_KM / 2, SIDE_KM / 2
    km = {(one, other): math.dist(places[one], places[other]) for one, other in permutations(places, 2)}
    return [
        {"from_id": one, "to_id": other, "minutes": 5 * math.ceil(far / 5), "cost": round(far, 1)}
        for (one, other), far in km.items()
    ]


def _trucks(count: int, ordered_kg: int, rng: Random) -> list[dict[str, object]]:
    shares = [0.7 + 0.6 * number / (count - 1) for number in range(count)]
    return [
        {
            "truck_id": f"T{number:02}",
            "capacity_kg": round(FLEET * ordered_kg / count * share, -1),
            "fixed_cost": round(35 + 50 * share + rng.uniform(-5, 5)),
            "available_from": "06:00",
            "available_until": "10:00",
        }
        for number, share in enumerate(shares, 1)
    ]


def _order(customer: str, product: str, kg: int, rng: Random) -> dict[str, object]:
    return {
        "customer_id": customer,
        "product_id": product,
        "quantity": kg,
        "min": round(kg * rng.uniform(0.72, 0.85)),
        "low": round(kg * rng.uniform(0.92, 0.98)),
        "high": round(kg * rng.uniform(1.02, 1.08)),
        "max": round(kg * rng.uniform(1.18, 1.3)),
        "under_cost": rng.randint(8, 30) / 10,
        "over_cost": rng.randint(4, 20) / 10,
    }

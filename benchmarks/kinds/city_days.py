"""Synthetic city days, with sealed packs and contracts. Each kind strains the search in its own way."""

import math
from collections import Counter
from itertools import cycle, islice
from pathlib import Path
from random import Random
from statistics import fmean
from typing import NamedTuple

from crossdock.demo import FIRST_DATE
from crossdock.demo.tables import write_table
from schemas.clock import format_clock
from schemas.site import Site

Record = dict[str, object]


class Kind(NamedTuple):
    fleet: float
    """The capacity of all trucks, on one trip each, as a multiple of what is ordered."""
    pack_kg: tuple[float, ...] = (2, 2.5, 4, 5, 8, 10, 12)
    line_kg: tuple[float, float] = (15, 85)
    lines: tuple[int, int] = (1, 6)
    products: int = 12
    supply: tuple[float, float] = (0.9, 1.1)
    leftover_cost: int | None = None
    has_waves: bool = False
    """Pallets come all morning, trucks return for more within a working time, and some lanes are narrow."""


KINDS = {
    "city": Kind(1.6),
    "heavy": Kind(1.1, pack_kg=(18, 20, 25, 40), line_kg=(30, 110)),
    "tight": Kind(1.04),
    "scarce": Kind(0.83, line_kg=(10, 55)),
    "lopsided": Kind(1.45, supply=(0.75, 1.4), leftover_cost=2500),
    "morning": Kind(0.78, has_waves=True),
    "lines": Kind(1.55, pack_kg=(0.5, 1, 2, 4), line_kg=(2, 18), lines=(6, 40), products=150),
    "catalogue": Kind(1.55, pack_kg=(0.5, 1, 2), line_kg=(1, 3), lines=(200, 200), products=400),
}
TRUCKS = (950, 380_000, 0.85), (1400, 480_000, 1.0), (1900, 620_000, 1.2)
SMALL_DAY, SMALL_TRUCKS = 20, 0.4
"""Up to so many customers, trucks are this much smaller, so that there is still a fleet to choose."""
NARROW_LANE_ODDS, NARROW_LANE_KG = 0.2, 1100
PALLET_KG = 480
SETTINGS = """\
[dock]
lat = 10.7020
lon = 106.6080
handling_minutes = 20
reload_minutes = 20

[travel]
cost_per_km = 9000

[terms]
under_cost = 15000
over_cost = 6000
"""


def write_city_day(root: Path, name: str, customers: int, seed: int) -> Site:
    kind, rng, site = KINDS[name], Random(f"{name} {customers} {seed}"), Site(root)
    names = [f"C{number:04}" for number in range(1, customers + 1)]
    pack_kg = {f"P{number:03}": rng.choice(kind.pack_kg) for number in range(1, kind.products + 1)}
    orders = {
        (customer, product): max(1, round(rng.uniform(*kind.line_kg) / pack_kg[product]))
        for customer in names
        for product in sorted(rng.sample(list(pack_kg), rng.randint(*kind.lines)))
    }
    ordered: Counter[str] = Counter()
    for (_, product), packs in orders.items():
        ordered[product] += packs
    total_kg, inbox = (
        sum(pack_kg[product] * packs for product, packs in ordered.items()),
        site.inbox(FIRST_DATE),
    )
    write_table(site.master / "customers.csv", [_customer(customer, kind, rng) for customer in names])
    write_table(site.master / "contracts.csv", [_contract(customer, rng) for customer in names])
    write_table(site.master / "trucks.csv", _trucks(kind, total_kg, customers))
    write_table(
        site.master / "products.csv", [{"product_id": each, "pack_kg": kg} for each, kg in pack_kg.items()]
    )
    write_table(
        inbox / "orders.csv",
        [
            {"customer_id": customer, "product_id": product, "quantity": packs, "unit": "pack"}
            for (customer, product), packs in orders.items()
        ],
    )
    write_table(inbox / "arrivals.csv", _pallets(kind, ordered, pack_kg, rng))
    priced = "" if kind.leftover_cost is None else f"leftover_cost = {kind.leftover_cost}\n"
    site.settings_file.write_text(SETTINGS + priced, "utf-8")
    return site


def _customer(name: str, kind: Kind, rng: Random) -> Record:
    preferred = rng.randrange(390, 736 if kind.has_waves else 616, 15)
    until = preferred + rng.choice((0, 0, 15, 30))
    return {
        "customer_id": name,
        "lat": round(rng.uniform(10.70, 10.89), 5),
        "lon": round(rng.uniform(106.58, 106.77), 5),
        "earliest": format_clock(preferred - rng.randrange(45, 106, 15)),
        "preferred": format_clock(preferred),
        "preferred_until": format_clock(until),
        "latest": format_clock(until + rng.randrange(45, 106, 15) + 45 * kind.has_waves),
        "early_cost": rng.randrange(400, 1501, 100),
        "late_cost": rng.randrange(1300, 4001, 100),
        "service_minutes": rng.choice((6, 8, 10, 12)),
        "max_truck_kg": NARROW_LANE_KG if kind.has_waves and rng.random() < NARROW_LANE_ODDS else "",
    }


def _contract(name: str, rng: Random) -> Record:
    return {
        "customer_id": name,
        "min_pct": rng.choice((60, 70, 80)),
        "low_pct": rng.choice((90, 95)),
        "high_pct": rng.choice((105, 110)),
        "max_pct": rng.choice((125, 130, 140)),
        "under_cost": rng.randrange(7000, 23_001, 1000),
        "over_cost": rng.randrange(3000, 12_001, 1000),
    }


def _trucks(kind: Kind, ordered_kg: float, customers: int) -> list[Record]:
    mean_kg = fmean(capacity for capacity, _, _ in TRUCKS) * (SMALL_TRUCKS if customers <= SMALL_DAY else 1)
    models = list(islice(cycle(TRUCKS), math.ceil(kind.fleet * ordered_kg / mean_kg)))
    scale = kind.fleet * ordered_kg / sum(capacity for capacity, _, _ in models)
    return [
        {
            "truck_id": f"T{number:03}",
            "capacity_kg": round(capacity * scale, -1),
            "fixed_cost": fixed_cost,
            "travel_cost_factor": factor,
            "available_from": "05:00",
            "available_until": "15:00" if kind.has_waves else "12:30",
            "max_trips": 3 if kind.has_waves else 1,
            "max_minutes": 420 if kind.has_waves else "",
            "returns_to_dock": "yes" if kind.has_waves else "no",
        }
        for number, (capacity, fixed_cost, factor) in enumerate(models, 1)
    ]


def _pallets(kind: Kind, ordered: Counter[str], pack_kg: dict[str, float], rng: Random) -> list[Record]:
    pallets: list[Record] = []
    for product, packs in sorted(ordered.items()):
        left, full = (
            max(1, round(packs * rng.uniform(*kind.supply))),
            math.floor(PALLET_KG / pack_kg[product]),
        )
        while left > 0:
            arrives = rng.randint(240, 480) if kind.has_waves else rng.randint(120, 270)
            pallets.append(
                {
                    "pallet_id": f"PAL{len(pallets) + 1:04}",
                    "product_id": product,
                    "quantity": min(left, full),
                    "unit": "pack",
                    "arrives_at": format_clock(arrives),
                }
            )
            left -= full
    return pallets

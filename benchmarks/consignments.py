"""Write a site whose every order is one indivisible consignment, on a fleet that only just holds them.

python -m benchmarks.consignments FOLDER [--seed 0] [--customers 100]
"""

import math
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path
from random import Random
from typing import NamedTuple

import click

from crossdock.demo import FIRST_DATE
from crossdock.demo.tables import write_table
from schemas.clock import format_clock
from schemas.site import Site

Record = dict[str, object]


class TruckKind(NamedTuple):
    capacity_kg: int
    capacity_volume: float
    fixed_cost: int
    travel_cost_factor: float


class Consignment(NamedTuple):
    truck: int
    """One that can take it, in a plan that serves everyone in the order listed."""
    kg: float
    volume: float
    east_km: float
    north_km: float
    earliest: int
    latest: int


KINDS = (
    TruckKind(900, 4.2, 300_000, 0.8),
    TruckKind(1400, 5.5, 380_000, 1),
    TruckKind(2400, 8.5, 520_000, 1.3),
)
STOPS_A_TRUCK = 7
FILL = (0.90, 0.97)
"""Of the fleet, in the tighter of weight and volume."""
MOST_SLACK_IN_THE_OTHER = 0.05
SIZE_SPREAD, DENSITY_SPREAD = 0.7, 0.5
CITY_KM, KM_A_DEGREE, SPEED_KMH, DETOUR = 10, 111.2, 28, 1.3
SHIFT_STARTS, SERVICE_MINUTES, WINDOW_MINUTES = 5 * 60, 10, (120, 180, 240, 360)
LONGEST_IDLE_MINUTES = 20

# On the equator, a degree is as long eastwards as northwards.
SETTINGS = f"""\
[dock]
name = "Consignments (synthetic)"
lat = 0.0
lon = 100.0

[travel]
cost_per_km = 9000
speed_kmh = {SPEED_KMH}
detour_factor = {DETOUR}

[terms]
min_pct = 100
max_pct = 100
under_cost = 15000
over_cost = 6000
"""


def make_day(seed: int, customers: int) -> tuple[list[TruckKind], list[Consignment]]:
    """Each truck is filled and driven first, and the orders are read off that plan, so one is known to exist.

    Its stops lie anywhere in the city, so the map gives no hint of the packing.
    """
    rng = Random(seed)
    fleet = list(islice(cycle(KINDS), max(1, customers // STOPS_A_TRUCK)))
    tighter = rng.uniform(*FILL)
    fills = [tighter, tighter - rng.uniform(0, MOST_SLACK_IN_THE_OTHER)]
    rng.shuffle(fills)
    consignments = []
    for truck, kind in enumerate(fleet):
        sizes = [rng.lognormvariate(0, SIZE_SPREAD) for _ in range(truck, customers, len(fleet))]
        bulks = [size * rng.lognormvariate(0, DENSITY_SPREAD) for size in sizes]
        for size, bulk, call in zip(sizes, bulks, _calls(rng), strict=False):
            kg = round(fills[0] * kind.capacity_kg * size / sum(sizes), 1)
            volume = round(fills[1] * kind.capacity_volume * bulk / sum(bulks), 4)
            consignments.append(Consignment(truck, kg, volume, *call))
    return fleet, consignments


def _calls(rng: Random) -> Iterator[tuple[float, float, int, int]]:
    """Places, with windows that one truck can keep in this order."""
    here, now = (0.0, 0.0), SHIFT_STARTS
    while True:
        there = (rng.uniform(-CITY_KM, CITY_KM), rng.uniform(-CITY_KM, CITY_KM))
        drive = math.ceil(60 * DETOUR * math.dist(here, there) / SPEED_KMH)
        now += drive + rng.randint(1, LONGEST_IDLE_MINUTES)
        width = rng.choice(WINDOW_MINUTES)
        earliest = max(SHIFT_STARTS, now - rng.randint(0, width))
        yield (*there, earliest, earliest + width)
        here, now = there, now + SERVICE_MINUTES


def write_site(root: Path, seed: int, customers: int = 100) -> Site:
    site, (fleet, consignments) = Site(root), make_day(seed, customers)
    Random(seed).shuffle(consignments)
    named = {f"{number:03d}": consignment for number, consignment in enumerate(consignments, 1)}
    shift = {"available_from": format_clock(SHIFT_STARTS), "returns_to_dock": "yes"}
    one_pack = {"quantity": 1, "unit": "pack"}
    tables: dict[Path, list[Record]] = {
        site.master / "trucks.csv": [
            {"truck_id": f"T{number:02d}", **kind._asdict(), **shift} for number, kind in enumerate(fleet, 1)
        ],
        site.master / "customers.csv": [_customer(f"C{name}", own) for name, own in named.items()],
        site.master / "products.csv": [
            {"product_id": f"P{name}", "pack_kg": own.kg, "pack_volume": f"{own.volume:.4f}"}
            for name, own in named.items()
        ],
        site.inbox(FIRST_DATE) / "orders.csv": [
            {"customer_id": f"C{name}", "product_id": f"P{name}", **one_pack} for name in named
        ],
        site.inbox(FIRST_DATE) / "arrivals.csv": [
            {"pallet_id": f"PAL{name}", "product_id": f"P{name}", **one_pack} for name in named
        ],
    }
    for path, records in tables.items():
        write_table(path, records)
    site.settings_file.write_text(SETTINGS, "utf-8")
    return site


def _customer(name: str, consignment: Consignment) -> Record:
    return {
        "customer_id": name,
        "lat": f"{consignment.north_km / KM_A_DEGREE:.6f}",
        "lon": f"{100 + consignment.east_km / KM_A_DEGREE:.6f}",
        "earliest": format_clock(consignment.earliest),
        "latest": format_clock(consignment.latest),
        "service_minutes": SERVICE_MINUTES,
    }


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--customers", type=click.IntRange(1), default=100, show_default=True)
def main(folder: Path, seed: int, customers: int) -> None:
    if folder.exists() and any(folder.iterdir()):
        raise click.ClickException(f"{folder} is not empty.")
    write_site(folder, seed, customers)
    click.echo(f"Wrote {folder}, with orders for {FIRST_DATE}.")


if __name__ == "__main__":
    main()

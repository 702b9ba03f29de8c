"""Time and memory of `crossdock check` as a whole process: a full travel table, then growing orders.

Run as `python -m benchmarks.reading`. Memory is measured on Linux and macOS only.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

DATE = "2027-01-04"
CUSTOMERS = 1000
PRODUCTS = [f"P{number:03d}" for number in range(100)]


def write_site(root: Path, customers: int, order_rows: int, *, travel: bool) -> None:
    """Costs and distances are nearly all different, which is the slowest case to parse."""
    random = np.random.default_rng(0)
    ids = [f"C{number:04d}" for number in range(customers)]
    tables: dict[str, dict[str, object]] = {
        "master/products": {"product_id": PRODUCTS},
        "master/customers": {"customer_id": ids},
        "master/trucks": {"truck_id": ["T1"], "capacity_kg": 2000, "available_from": "05:00"},
        f"inbox/{DATE}/arrivals": {"pallet_id": PRODUCTS, "product_id": PRODUCTS, "quantity": 900},
        f"inbox/{DATE}/orders": {
            "customer_id": np.resize(ids, order_rows),
            "product_id": random.choice(PRODUCTS, order_rows),
            "quantity": random.uniform(1, 500, order_rows).round(1),
        },
    }
    if travel:
        places = ["DOCK", *ids]
        km = random.uniform(0.1, 40, len(places) ** 2)
        tables["master/travel"] = {
            "from_id": np.repeat(places, len(places)),
            "to_id": np.tile(places, len(places)),
            "minutes": (km * 2.4).round(1),
            "cost": (km * 9000).round(2),
            "km": km.round(3),
        }
    for name, columns in tables.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        pd.DataFrame(columns).to_csv(root / f"{name}.csv", index=False)
    (root / "crossdock.toml").write_text("[terms]\nunder_cost = 15000\nover_cost = 6000\n")


def check(root: Path) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of CPU, and peak MB."""
    command = [sys.executable, "-m", "crossdock", "check", DATE, "--site", str(root)]
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    if sys.platform == "win32":
        status, cpu, peak = process.wait(), float("nan"), float("nan")
    else:
        _, status, usage = os.wait4(process.pid, 0)
        cpu, peak = (
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
        )
    if status:
        raise SystemExit(f"crossdock check failed on {root}")
    return time.perf_counter() - started, cpu, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs of each case; the median is shown")
    repeats = parser.parse_args().repeats
    print("| order rows | travel rows | seconds | CPU seconds | peak MB |\n|---|---|---|---|---|")
    for order_rows, travel in (5_000, True), (10_000, False), (100_000, False), (1_000_000, False):
        # Written by another process, since a child's peak memory starts from its parent's.
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as writer:
            writer.submit(write_site, Path(folder), CUSTOMERS, order_rows, travel=travel).result()
            seconds, cpu, peak = np.median([check(Path(folder)) for _ in range(repeats)], axis=0)
        legs = (CUSTOMERS + 1) ** 2 * travel
        print(f"| {order_rows:,} | {legs:,} | {seconds:.1f} | {cpu:.1f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()

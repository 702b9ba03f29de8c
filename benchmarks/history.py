"""Three years of history: how long publishing takes as it grows, and how long each question takes.

    python -m benchmarks.history [--days 1095] [--customers 250] [--site DIR]

A week of synthetic days is planned once, then published over and over with new dates, pallets and lots.
Publishing is timed without drawing the report, which costs the same every day and would flatter the ratio.
"""

import argparse
import datetime as dt
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import pandas as pd

from crossdock.demo import FIRST_DATE, write_site
from schemas.day import Day
from schemas.options import PlanOptions
from schemas.plan import Plan
from schemas.site import Site
from tasks.balance import balance
from tasks.explain import explain
from tasks.ingest import ingest
from tasks.publish import publish
from tasks.solve import solve
from tasks.store import load_version
from tasks.validate import validate

OPTIONS = PlanOptions(iterations=2000, threads=1)
WEEK = 7
REPEATS = 3


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--days", type=int, default=1095)
    parser.add_argument("--customers", type=int, default=250)
    parser.add_argument("--site", type=Path, help="a new folder in which to keep the site")
    given = parser.parse_args()
    if given.site and given.site.exists():
        parser.error(f"{given.site} exists already")
    with tempfile.TemporaryDirectory() as scratch:
        site = write_site(given.site or Path(scratch), customers=given.customers, days=WEEK)
        print(f"{'':58}{'seconds':>8}{'CPU':>8}")
        time_publishing(site, given.days)
        time_questions(site, FIRST_DATE + dt.timedelta(days=given.days - 1))


def time_publishing(site: Site, days: int) -> None:
    week = [plan_day(site, FIRST_DATE + dt.timedelta(days=offset)) for offset in range(WEEK)]
    with tempfile.TemporaryDirectory() as scratch:
        publish(Site(Path(scratch)), *week[0], OPTIONS)  # so that the first day is not charged for imports
    times = []
    for offset in range(days):
        day, plan = redated(*week[offset % WEEK], FIRST_DATE + dt.timedelta(days=offset))
        times.append(timed(partial(publish, site, day, plan, OPTIONS)))
    publish(site, day, plan, replace(OPTIONS, seed=1))  # a second version, for `history diff`

    show("publish: the first day", [times[0]])
    show("publish: the last day", [times[-1]])
    show("publish: median of the first 30 days", times[:30])
    show("publish: median of the last 30 days", times[-30:])
    show("publish: the slowest day", [max(times)])
    journal = sum(path.stat().st_size for path in site.root.glob("history.journal/*.zip"))
    print(f"history.duckdb {site.history_file.stat().st_size / 1e6:.0f} MB, journal {journal / 1e6:.0f} MB")


def time_questions(site: Site, last: dt.date) -> None:
    version = load_version(site, last)
    assert version
    pick = version.plan.loads.iloc[0]
    for arguments in (
        ["history", "costs"],
        ["history", "costs", "--by", "month"],
        ["history", "customer", pick["customer_id"]],
        ["history", "product", pick["product_id"]],
        ["history", "suppliers"],
        ["history", "trucks"],
        ["history", "recall", "--lot", pick["lot"]],
        ["history", "recall", "--pallet", pick["pallet_id"]],
        ["history", "versions", str(last)],
        ["history", "diff", str(last)],
        ["history", "report"],
        ["show", str(last)],
        ["sql", "SELECT product_id, sum(kg) FROM loads GROUP BY ALL"],
    ):
        command = [sys.executable, "-m", "crossdock", *arguments, "--site", str(site.root)]
        run = partial(subprocess.run, command, check=True, capture_output=True)
        show(" ".join(arguments), [timed(run) for _ in range(REPEATS)])


def plan_day(site: Site, date: dt.date) -> tuple[Day, Plan]:
    day = validate(ingest(site, date))
    return day, explain(day, balance(day), solve(day, balance(day), OPTIONS))


def redated(day: Day, plan: Plan, date: dt.date) -> tuple[Day, Plan]:
    def renamed(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(**{name: table[name] + f"-{date:%y%m%d}" for name in ("pallet_id", "lot")})

    fresh = pd.to_datetime(day.arrivals["best_before"]) + (date - day.date)
    arrivals = renamed(day.arrivals).assign(best_before=fresh.dt.strftime("%Y-%m-%d").fillna(""))
    return (
        replace(day, date=date, arrivals=arrivals),
        replace(plan, date=date, loads=renamed(plan.loads), leftover=renamed(plan.leftover)),
    )


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds on the clock, and of processor time in this process and its children."""
    started, used = time.perf_counter(), sum(os.times()[:4])
    work()
    return time.perf_counter() - started, sum(os.times()[:4]) - used


def show(label: str, times: list[tuple[float, float]]) -> None:
    seconds, cpu = (median(column) for column in zip(*times, strict=True))
    print(f"{label:58.57}{seconds:8.2f}{cpu:8.2f}", flush=True)


if __name__ == "__main__":
    main()

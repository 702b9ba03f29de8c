"""A month of closed days: how long its statement takes. The target is under 5 s.

    python -m benchmarks.statement [--days 31] [--customers 250] [--site DIR]

One synthetic day is planned, then published and closed on each date, with a refusal and a late stop.
"""

import argparse
import datetime as dt
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.history import OPTIONS, REPEATS, plan_day, redated, show, timed
from crossdock.demo import FIRST_DATE, write_site
from flows.day.close import close_day
from schemas.clock import format_clock
from schemas.site import Site
from tasks.history import QUESTIONS, ask
from tasks.publish import publish


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--days", type=int, default=31)
    parser.add_argument("--customers", type=int, default=250)
    parser.add_argument("--site", type=Path, help="a new folder in which to keep the site")
    given = parser.parse_args()
    if given.site and given.site.exists():
        parser.error(f"{given.site} exists already")
    with tempfile.TemporaryDirectory() as scratch:
        site = write_site(given.site or Path(scratch), customers=given.customers, days=1)
        customer = close_days(site, given.days)
        print(f"{len(ask(site, QUESTIONS['statement']).rows):,} rows")
        print(f"{'':58}{'seconds':>8}{'CPU':>8}")
        for arguments in ["--out", "all.xlsx"], ["--out", "all.csv"], ["--customer", customer]:
            command = [sys.executable, "-m", "crossdock", "history", "statement", "--site", str(site.root)]
            command += [str(site.root / word) if word.startswith("all.") else word for word in arguments]
            run = partial(subprocess.run, command, check=True, capture_output=True)
            show(" ".join(["history statement", *arguments]), [timed(run) for _ in range(REPEATS)])


def close_days(site: Site, days: int) -> str:
    """Fill the history, and name a customer that was served late."""
    day, plan = plan_day(site, FIRST_DATE)
    day = replace(
        day,
        products=day.products.assign(price_per_kg=100_000.0),
        contracts=day.contracts.assign(penalties_owed=True),
    )
    shut, late = plan.stops.iloc[0], plan.stops.iloc[-1]
    rows = [
        {"customer_id": shut["customer_id"], "quantity": "0", "goods": "lost"},
        {"customer_id": late["customer_id"], "arrived_at": format_clock(late["delivers_at"] + 50)},
    ]
    for offset in range(days):
        date = FIRST_DATE + dt.timedelta(days=offset)
        publish(site, *redated(day, plan, date), OPTIONS)
        close_day(site, date, rows)
    return str(late["customer_id"])


if __name__ == "__main__":
    main()

"""What waves and second trips save, and how long a re-plan takes after a breakdown.

python -m benchmarks.morning [--customers 250] [--seconds 20] [--seeds 3]
"""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import mean

import click

from crossdock.demo import FIRST_DATE, write_site
from flows.day.plan import plan_day
from schemas.clock import format_clock
from schemas.day import Day
from schemas.options import PlanOptions
from schemas.plan import Plan
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.audit import audit
from tasks.balance import balance
from tasks.explain import explain
from tasks.ingest import ingest
from tasks.solve import solve
from tasks.validate import validate

ARRIVAL_MINUTES = 180
BREAKDOWN_AT = 6 * 60


@click.command(help=__doc__)
@click.option("--customers", default=250, show_default=True)
@click.option("--seconds", default=20.0, show_default=True, help="For each plan, on one thread.")
@click.option("--seeds", default=3, show_default=True, help="Plans averaged for each way of working.")
def main(customers: int, seconds: float, seeds: int) -> None:
    runs = [PlanOptions(seconds=seconds, seed=seed, threads=1) for seed in range(seeds)]
    with tempfile.TemporaryDirectory() as folder:
        site = write_site(Path(folder), customers=customers, days=1, arrival_minutes=ARRIVAL_MINUTES)
        _compare(validate(ingest(site, FIRST_DATE)), runs)
        _time_replan(site, plan_day(site, PlanRequest(FIRST_DATE, runs[0])).version.plan)


def _compare(day: Day, runs: list[PlanOptions]) -> None:
    waves = replace(day, trucks=day.trucks.assign(max_trips=1))
    waiting = replace(waves, arrivals=day.arrivals.assign(arrives_at=day.arrivals["arrives_at"].max()))
    ways = {"all trucks wait and go once": waiting, "waves": waves, "waves and second trips": day}
    click.echo("| way of working | cost | saving | trucks | trips | breach kg | leftover kg |")
    click.echo("|---|--:|--:|--:|--:|--:|--:|")
    costs = []
    for name, variant in ways.items():
        figures = [_figures(variant, options) for options in runs]
        cost, *others = map(mean, zip(*figures, strict=True))
        costs.append(cost)
        cells = [name, f"{cost:,.0f}", f"{1 - cost / costs[0]:.1%}", *(f"{other:,.1f}" for other in others)]
        click.echo(f"| {' | '.join(cells)} |")


def _figures(day: Day, options: PlanOptions) -> tuple[float, ...]:
    supply = balance(day)
    plan = explain(day, supply, solve(day, supply, options))
    audit(day, plan)
    trucks = plan.routes["truck_id"].nunique()
    return plan.costs["total"], trucks, len(plan.routes), plan.breach_kg, plan.leftover_kg


def _time_replan(site: Site, plan: Plan) -> None:
    """Lose the truck with the most stops still to leave, and time the whole command at its default budget."""
    waiting = plan.routes[plan.routes["departs_at"] >= BREAKDOWN_AT].groupby("truck_id")["stops"].sum()
    truck, now = str(waiting.idxmax()), format_clock(BREAKDOWN_AT)
    replan = ["replan", str(FIRST_DATE), "--now", now, "--without-truck", truck, "--direct"]
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "crossdock", *replan, "--site", site.root],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    took = time.perf_counter() - started
    click.echo(f"\n`crossdock {' '.join(replan)}` moved {waiting.max()} stops in {took:.1f} s.")


if __name__ == "__main__":
    main()

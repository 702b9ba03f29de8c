"""How long the desk's pages take to open, and a moved stop to be priced, from a real `crossdock desk`.

python -m benchmarks.desk [CUSTOMERS | SITE]...

A number makes a synthetic day with every rule. Of a site, a copy is used, and its first day.
"""

import datetime as dt
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

import click
import httpx
import psutil

from crossdock.demo import write_site
from flows.day.edit import HandDraft
from flows.day.plan import plan_day
from schemas.errors import InputRefused
from schemas.options import PlanOptions
from schemas.plan import Version
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.edit import MoveStop
from tasks.input_folder import InputFolder, inbox_dates

RUNS = 5
Ask = Callable[[], httpx.Response]


@click.command(help=__doc__)
@click.argument("days", nargs=-1)
def main(days: tuple[str, ...]) -> None:
    click.echo("| customers | request | first, s | then, s | processor, first | processor, then |")
    click.echo("|--:|---|--:|--:|--:|--:|")
    for day in days or ("120", "500"):
        with tempfile.TemporaryDirectory() as scratch:
            site = _site(Path(scratch) / "site", day)
            version = _planned_twice(site, min(inbox_dates(site)))
            moves = _allowed_moves(site, version)
            with _desk(site) as (client, process):
                asks = _requests(client, version)
                asks["a moved stop, priced"] = partial(next, _moving(client, version, moves))
                asks["a dropped file, checked"] = _dropping(client, site, version.day.date)
                for name, ask in asks.items():
                    first, *later = (_timed(ask, process) for _ in range(1 + RUNS))
                    then = [median(times) for times in zip(*later, strict=True)]
                    figures = " | ".join(
                        f"{seconds:.2f}" for seconds in (first[0], then[0], first[1], then[1])
                    )
                    click.echo(f"| {version.day.orders['customer_id'].nunique()} | {name} | {figures} |")


def _site(root: Path, day: str) -> Site:
    if day.isdigit():
        return write_site(root, customers=int(day), days=1, rules=True)
    return Site(shutil.copytree(day, root))


def _planned_twice(site: Site, date: dt.date) -> Version:
    """So that the plan's page has changes to list."""
    plan_day(site, PlanRequest(date, PlanOptions(iterations=2000, seed=1)))
    return plan_day(site, PlanRequest(date, PlanOptions(iterations=2000))).version


def _requests(client: httpx.Client, version: Version) -> dict[str, Ask]:
    day, pick = f"/days/{version.day.date}", version.plan.loads.iloc[0]
    pages = {
        "calendar": "/",
        "plan": f"{day}/plan",
        "files": f"{day}/files",
        "change it by hand": f"{day}/edit",
        "incident": f"{day}/incident",
        "trips that have left": f"{day}/incident/trips?now=06:00",
        "versions": f"{day}/versions",
        "trends": "/past",
        "customer": f"/past/customer?customer_id={pick['customer_id']}",
        "recall": f"/past/recall?pallet={pick['pallet_id']}",
        "site": "/site",
    }
    return {name: partial(client.get, path) for name, path in pages.items()}


def _dropping(client: httpx.Client, site: Site, date: dt.date) -> Ask:
    """The same orders again, so the whole day is read and checked anew."""
    orders = InputFolder(site, date).files("orders")[0]
    upload = {"files": (orders.name, orders.read_bytes())}
    return partial(client.post, f"/files/{date}", data={"table": "orders"}, files=upload)


def _allowed_moves(site: Site, version: Version) -> list[MoveStop]:
    """Stops dropped on other trucks, the slowest edit. One that is refused would be answered sooner."""
    chance, moves = Random(0), list[MoveStop]()
    while len(moves) <= RUNS:
        draft = HandDraft(site, version)
        stop, other = chance.sample(draft.version.plan.stops.to_dict("records"), 2)
        move = MoveStop(
            stop["customer_id"], other["truck_id"], from_truck=stop["truck_id"], from_trip=stop["trip"]
        )
        with suppress(InputRefused):
            draft.apply(move, PlanOptions())
            moves.append(move)
    HandDraft(site, version).discard()
    return moves


def _moving(client: httpx.Client, version: Version, moves: list[MoveStop]) -> Iterator[httpx.Response]:
    revision = f"{version.number}-0"
    for move in moves:
        form = {name: value for name, value in asdict(move).items() if value} | {"revision": revision}
        yield (board := client.post(f"/days/{version.day.date}/edit/move", data=form))
        (revision,) = re.findall(r'data-revision="(.*?)"', board.text)


@contextmanager
def _desk(site: Site) -> Iterator[tuple[httpx.Client, psutil.Process]]:
    words = [sys.executable, "-m", "crossdock", "desk", "--site", str(site.root), "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8") as desk:
        try:
            assert desk.stdout
            (address,) = re.findall(r"http://\S+", desk.stdout.readline())
            process = psutil.Process(desk.pid)
            while process.cpu_percent(1) > 5:  # It is getting ready.
                pass
            with httpx.Client(
                base_url=address, trust_env=False, follow_redirects=True, timeout=600
            ) as client:
                yield client, process
        finally:
            desk.kill()


def _timed(ask: Ask, desk: psutil.Process) -> tuple[float, float]:
    """Seconds on the clock, and of the desk's processor."""
    clock, processor = time.perf_counter(), sum(desk.cpu_times()[:2])
    ask().raise_for_status()
    return time.perf_counter() - clock, sum(desk.cpu_times()[:2]) - processor


if __name__ == "__main__":
    main()

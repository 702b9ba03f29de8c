"""How long the report, the sheets and the workbook take to draw, and how large they are."""

import multiprocessing
import tempfile
import time
from pathlib import Path
from statistics import median

import click

from crossdock.demo import FIRST_DATE, write_site
from flows.day.plan import plan_day
from schemas.options import PlanOptions
from schemas.plan import Version
from schemas.request import PlanRequest
from tasks.report import draw

RUNS = 5
FILES = ("report.html", "sheets*.html", "notes*.html", "plan.xlsx")


def time_drawing(folder: Path, version: Version) -> tuple[float, float]:
    """Seconds on the clock, and of the processor."""
    clock, processor = time.perf_counter(), time.process_time()
    if warnings := draw(folder, version, None, []):
        raise RuntimeError(warnings)
    return time.perf_counter() - clock, time.process_time() - processor


@click.command(help=__doc__)
@click.argument("sizes", type=int, nargs=-1)
def main(sizes: tuple[int, ...]) -> None:
    print("| customers | seconds | processor seconds | report | sheets | notes | workbook |")
    print("|---|---|---|---|---|---|---|")
    for customers in sizes or (250, 500):
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            site = write_site(folder / "site", customers=customers, days=1)
            version = plan_day(site, PlanRequest(FIRST_DATE, PlanOptions(seconds=3))).published.version
            # A new process each time, because a real run pays for imports and for compiling the templates.
            with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
                runs = [pool.apply(time_drawing, (folder, version)) for _ in range(RUNS)]
            seconds = [f"{median(times):.2f}" for times in zip(*runs, strict=True)]
            sizes_mb = [sum(file.stat().st_size for file in folder.glob(name)) / 1e6 for name in FILES]
            weights = [f"{size:.2f} MB" for size in sizes_mb]
            print("|", " | ".join([str(customers), *seconds, *weights]), "|")


if __name__ == "__main__":
    main()

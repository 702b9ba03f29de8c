"""Measure the solver beside OR-Tools, PyVRP and the paper's method, and print the tables.

FOLDERS are searched for sites and for .vrp files. A reference.csv beside the sites may give each day's
seconds and best_known total. Each result is saved as it arrives, and one that is saved is not run again.
"""

from fnmatch import fnmatch
from functools import partial
from pathlib import Path

import click

from benchmarks.targets.cases import CURVE_CUSTOMERS, PARTS, SOLVERS, Case, find_cases, nearest, runs_of
from benchmarks.targets.measure import measure
from benchmarks.targets.results import Results, Run
from benchmarks.targets.running import COUNT, run_all, show_and_save
from benchmarks.targets.tables import tables


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("folders", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    required=True,
    help="For the results, tables and plot.",
)
@click.option("--part", "parts", type=click.Choice(PARTS), multiple=True, default=PARTS)
@click.option("--solver", "solvers", type=click.Choice(SOLVERS), multiple=True, default=SOLVERS)
@click.option("--only", multiple=True, default=["*"], help="Names to run, such as 'city*' or 'vrptw/R1*'.")
@click.option("--seeds", type=COUNT, default=3, help="For the product on days.")
@click.option("--peer-seeds", type=COUNT, default=1, help="For the others, and for both on public instances.")
@click.option("--jobs", type=COUNT, default=1, help="Cores to use.")
@click.option(
    "--scale", type=click.FloatRange(0, min_open=True), default=1.0, help="Multiplies every budget."
)
@click.option("--dry-run", is_flag=True, help="Run nothing: say what is left, and print the tables so far.")
def main(
    folders: tuple[Path, ...],
    out: Path,
    parts: tuple[str, ...],
    solvers: tuple[str, ...],
    only: tuple[str, ...],
    seeds: int,
    peer_seeds: int,
    jobs: int,
    scale: float,
    dry_run: bool,
) -> None:
    cases = [
        case for case in find_cases(list(folders), scale) if any(fnmatch(case.name, name) for name in only)
    ]
    results = Results(out / "results.csv")
    wanted = dict.fromkeys(run for part in parts for run in runs_of(part, cases, seeds, peer_seeds, scale))
    left = [run for run in wanted if run.solver in solvers and run not in results]
    by_name = {case.name: case for case in cases}
    core_seconds = {run: _core_seconds(by_name[run.instance], run) for run in left}
    click.echo(
        f"{len(left)} runs left, with budgets of {sum(core_seconds.values()) / jobs / 60:.1f} minutes",
        err=True,
    )
    if left and not dry_run:
        # Longest first, so that the cores finish together.
        left.sort(key=lambda run: -core_seconds[run])
        run_all({run: partial(measure, by_name[run.instance], run) for run in left}, results.record, jobs)

    show_and_save(tables(results, cases, parts), out)
    if "curve" in parts:
        from benchmarks.targets.plot import draw_curve

        for case in nearest(cases, CURVE_CUSTOMERS):
            draw_curve(results, case, out / "cost-against-time.svg")


def _core_seconds(case: Case, run: Run) -> float:
    if run.solver == "paper":
        return 0
    windows = 3 if run.solver == "pyvrp" and case.kind != "classic" else 1
    return run.budget * run.threads * windows


if __name__ == "__main__":
    main()

"""Measure the search on fresh days of the kinds that it finds hard, on one thread.

\b
packing    days of 12 customers at the default budget, against the exact method
paper      days of the paper's 17 sizes in one second, against the exact method
hard       a day of each kind, and any SITES, against the best run ten times as long
catalogue  250 customers with 200 lines each, in five seconds

Each result is saved as it arrives, and one that is saved is not run again.
"""

from fnmatch import fnmatch
from functools import partial
from pathlib import Path

import click

from benchmarks.kinds.tables import tables
from benchmarks.kinds.trials import PARTS, measure, trials
from benchmarks.targets.results import Results
from benchmarks.targets.running import COUNT, run_all, show_and_save


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("sites", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), required=True, help="For the results."
)
@click.option("--part", "parts", type=click.Choice(PARTS), multiple=True, default=PARTS)
@click.option("--only", multiple=True, default=["*"], help="Days to run, such as 'heavy*'.")
@click.option("--first-seed", default=200, help="Of the days. Seeds from 200 to 999 were not tuned on.")
@click.option("--days", type=COUNT, default=100, help="For packing.")
@click.option("--seeds", type=COUNT, default=3, help="Of the search, in every part but packing.")
@click.option("--jobs", type=COUNT, default=1, help="Cores to use.")
def main(
    sites: tuple[Path, ...],
    out: Path,
    parts: tuple[str, ...],
    only: tuple[str, ...],
    first_seed: int,
    days: int,
    seeds: int,
    jobs: int,
) -> None:
    chosen = [
        trial
        for part in dict.fromkeys(parts)
        for trial in trials(part, first_seed, days, seeds, sites)
        if any(fnmatch(trial.runs[0].instance, name) for name in only)
    ]
    results = Results(out / "results.csv")
    left = {
        run: partial(measure, trial, run)
        for trial in chosen
        for run in trial.yardsticks + trial.runs
        if run not in results
    }
    click.echo(f"{len(left)} runs left", err=True)
    if left:
        run_all(left, results.record, jobs)

    show_and_save(tables(results, chosen), out)
    if crashed := sum(run not in results for run in left):
        raise click.ClickException(f"{crashed} runs crashed, and their days are missing from the tables.")


if __name__ == "__main__":
    main()

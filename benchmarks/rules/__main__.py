"""Measure the solver under the rules of load and time, beside PyVRP where it can model them.

STREET holds the sites plain120, plain400, street60, street120 and street500. CLASSIC holds a folder `sites`
of .vrp and .sol files. Each result is saved in OUT/SOLVER/PART.csv as it arrives, and is not run again.
"""

from functools import partial
from pathlib import Path

import click

from benchmarks.rules.measure import measure
from benchmarks.rules.tables import tables
from benchmarks.rules.trials import PARTS, SOLVERS, Ledger, Programme
from benchmarks.targets.running import COUNT, run_all, show_and_save

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("street", type=FOLDER)
@click.argument("classic", type=FOLDER)
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), required=True, help="For the results."
)
@click.option("--only", "parts", type=click.Choice(PARTS), multiple=True, default=PARTS)
@click.option("--solver", "solvers", type=click.Choice(SOLVERS), multiple=True, default=SOLVERS)
@click.option("--days", type=COUNT, default=10, help="Consignment days to generate.")
@click.option("--seeds", type=COUNT, default=1, help="For every part but street, which has three.")
@click.option(
    "--longer", is_flag=True, help="Also give each street day a longer run, to see if a breach is avoidable."
)
@click.option("--jobs", type=COUNT, default=1, help="Cores to use. A street run always takes two.")
@click.option("--scale", type=click.FloatRange(0.001), default=1.0, help="Multiplies every budget.")
@click.option("--dry-run", is_flag=True, help="Run nothing: say what is left, and print the tables so far.")
def main(
    street: Path,
    classic: Path,
    out: Path,
    parts: tuple[str, ...],
    solvers: tuple[str, ...],
    days: int,
    seeds: int,
    jobs: int,
    scale: float,
    dry_run: bool,
    longer: bool,
) -> None:
    programme, ledger = Programme(street, classic, days, seeds, scale, longer), Ledger(out)
    try:
        trials = [trial for part in dict.fromkeys(parts) for trial in programme.trials(part)]
    except FileNotFoundError as failure:
        raise click.ClickException(str(failure)) from failure
    left = {trial.run: trial for trial in trials if trial.run.solver in solvers and ledger.get(trial) is None}
    click.echo(f"{len(left)} runs left", err=True)
    if left and not dry_run:
        # Longest first, so that the cores finish together.
        longest_first = sorted(left, key=lambda run: -run.budget)
        work = {run: partial(measure, left[run]) for run in longest_first}
        run_all(work, lambda run, figures: ledger.record(left[run], figures), jobs)

    show_and_save(tables(ledger, trials), out)
    if not dry_run and (crashed := sum(ledger.get(trial) is None for trial in left.values())):
        raise click.ClickException(f"{crashed} runs crashed, and are missing from the tables.")


if __name__ == "__main__":
    main()

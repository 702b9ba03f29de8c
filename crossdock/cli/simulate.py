"""crossdock simulate"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.backfill import crew_options
from crossdock.cli.interrupt import prompt_interrupt
from crossdock.cli.options import DATE, site_option
from crossdock.cli.solving import direct_option, skip_bad_rows_option, solver_options, with_option
from schemas.options import PlanOptions
from schemas.site import Site

if TYPE_CHECKING:
    from schemas.simulation import Estimate, Simulation


@click.command("simulate")
@click.argument("first", metavar="FROM", type=DATE)
@click.argument("last", metavar="TO", type=DATE)
@click.option(
    "--out",
    required=True,
    metavar="DIR",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    help="The folder for days.csv and simulation.html.",
)
@with_option
@click.option("--weeks", type=int, metavar="N", help="Past weeks to forecast from.  [default: 8]")
@site_option
@crew_options
@solver_options
@skip_bad_rows_option
@direct_option
def command(
    first: dt.date,
    last: dt.date,
    out: Path,
    overlay: Path | None,
    weeks: int | None,
    site: Site,
    jobs: int | None,
    scheduler: str | None,
    direct: bool,
    **flags: Any,
) -> None:
    """Plan the days from FROM to TO in order, and publish nothing.

    With --with, they are planned both as the site is and with that folder's tables and settings, and shown
    side by side. Coming days that have no inbox are forecast from the same weekdays in the history.

    \b
    Example:
      crossdock simulate 2027-01-04 2027-01-17 --with one-truck-fewer --out result --direct
    """
    options = PlanOptions(**flags)
    how: dict[str, Any] = {"jobs": jobs, "scheduler": scheduler} | ({} if weeks is None else {"weeks": weeks})
    with prompt_interrupt():
        from crossdock.cli.progress import progress_bar
        from flows.batch.simulation import PAGE, simulate

        with progress_bar(f"Simulating {first} to {last}") as show:
            if direct:
                found = simulate(
                    replace(site, overlay=overlay), first, last, out, options, on_progress=show, **how
                )
            else:
                from flows.runtime.server import quiet_prefect

                with quiet_prefect(site):
                    from flows.orchestrated import simulation
                    from flows.runtime.recording import solver_progress

                    solver_progress.set(show)
                    found = simulation(first, last, out, str(site.root), overlay, options, **how)
        click.echo("\n".join([*_summary(found), f"Nothing was published. Open {out / PAGE}"]))


def _summary(found: "Simulation") -> Iterator[str]:
    from flows.day.summary import counted, money

    currency = found.settings.dock.currency

    def in_words(total: "Estimate") -> str:
        likely = " ({} to {})".format(*map(money, total.cost_range)) if total.cost_range else ""
        shares = {"filled": total.fill_rate, "on time": total.punctuality}
        rates = "".join(f"{share:.1%} {name}, " for name, share in shares.items() if share is not None)
        cost = f"{money(total.total_cost)} {currency}".strip()
        return f"{cost}{likely}, {rates}{total.trucks:.1f} trucks a day"

    yield from found.changes
    yield from (f"Warning: {warning}" for warning in found.warnings)
    if found.left_out:
        yield f"Left out of the totals, with no inbox and no forecast: {', '.join(map(str, found.left_out))}"
    if forecast := list(found.as_is.sources.values()).count("forecast"):
        yield f"{counted(forecast, 'day')} forecast from the same weekdays of {counted(found.weeks, 'week')}."
    yield f"As it is: {in_words(found.as_is.in_all)}"
    if found.what_if:
        yield f"What if:  {in_words(found.what_if.in_all)}"

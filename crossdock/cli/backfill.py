"""crossdock backfill"""

import datetime as dt
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.interrupt import prompt_interrupt
from crossdock.cli.options import DATE, site_option
from crossdock.cli.solving import F, direct_option, skip_bad_rows_option, solver_options
from schemas.options import PlanOptions
from schemas.site import Site

if TYPE_CHECKING:
    from flows.batch.backfill import DayResult


def crew_options(command: F) -> F:
    jobs = click.option(
        "--jobs",
        type=click.IntRange(1, 256),
        metavar="N",
        help="Days to plan at once.  [default: cores divided by --threads, at least 2]",
    )
    dask = click.option(
        "--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster at tcp://HOST:PORT."
    )
    return jobs(dask(command))


@click.command("backfill")
@click.argument("first", metavar="FROM", type=DATE)
@click.argument("last", metavar="TO", type=DATE)
@site_option
@crew_options
@solver_options
@skip_bad_rows_option
@direct_option
def command(
    first: dt.date,
    last: dt.date,
    site: Site,
    jobs: int | None,
    scheduler: str | None,
    direct: bool,
    **flags: Any,
) -> None:
    """Plan every day from FROM to TO that has an inbox, several at once.

    Unchanged days are skipped. A bad day is reported, the others go on, and the exit status is 1.
    With carry_over, fair_days or habit_cost, days are planned one at a time in date order.

    \b
    Example:
      crossdock backfill 2027-01-01 2027-01-31 --direct
    """
    options = PlanOptions(**flags)
    with prompt_interrupt():
        from crossdock.cli.progress import progress_bar
        from flows.batch.backfill import closing_line, plan_range

        with progress_bar(f"Planning {first} to {last}") as show:
            if direct:
                days = plan_range(
                    site,
                    first,
                    last,
                    options,
                    jobs=jobs,
                    scheduler=scheduler,
                    on_progress=show,
                    on_day=_print,
                )
                tally = closing_line(first, last, days)
            else:
                from flows.runtime.server import quiet_prefect

                with quiet_prefect(site):
                    from flows.orchestrated import backfill
                    from flows.runtime.recording import day_listener, solver_progress

                    solver_progress.set(show)
                    day_listener.set(_print)
                    tally = backfill(first, last, str(site.root), jobs, scheduler, **asdict(options))
        click.echo(tally)


def _print(day: "DayResult") -> None:
    # print, not click.echo: the progress bar moves only sys.stdout out of its way.
    print(day.message, flush=True)

"""The command `crossdock backfill`."""

import datetime as dt
from dataclasses import asdict
from typing import Any

import click

from crossdock.cli.interrupt import prompt_interrupt
from crossdock.cli.options import DATE, site_option
from crossdock.cli.solving import F, direct_option, skip_bad_rows_option, solver_options
from crossdock.cli.terminal import say, translate
from schemas.i18n import Phrase
from schemas.options import PlanOptions
from schemas.site import Site


def parallel_options(command: F) -> F:
    """Add --jobs and --scheduler, for commands that plan several days at once."""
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
@parallel_options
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
        from flows.batch.backfill import DayResult, closing_line, plan_range

        days: dict[dt.date, DayResult] = {}

        def print_day(day: DayResult) -> None:
            days[day.date] = day
            # print, not click.echo: the progress bar moves only sys.stdout out of its way.
            print(translate(day.message), flush=True)

        with progress_bar(Phrase("Planning {first} to {last}", first=first, last=last)) as show:
            if direct:
                plan_range(
                    site,
                    first,
                    last,
                    options,
                    jobs=jobs,
                    scheduler=scheduler,
                    on_progress=show,
                    on_day=print_day,
                )
            else:
                from flows.runtime.server import quiet_prefect

                with quiet_prefect(site):
                    from flows.orchestrated import backfill
                    from flows.runtime.recording import day_listener, solver_progress

                    solver_progress.set(show)
                    day_listener.set(print_day)
                    backfill(first, last, str(site.root), jobs, scheduler, **asdict(options))
        say(closing_line(first, last, list(days.values())))

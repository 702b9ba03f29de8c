"""crossdock plan"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.interrupt import prompt_interrupt
from crossdock.cli.options import date_argument, site_option
from crossdock.cli.solving import direct_option, skip_bad_rows_option, solver_options
from schemas.clock import format_clock
from schemas.options import PlanOptions
from schemas.site import Site

if TYPE_CHECKING:
    from flows.daily import Outcome


@click.command("plan")
@date_argument
@site_option
@solver_options
@skip_bad_rows_option
@direct_option
def command(date: dt.date, site: Site, direct: bool, **options: Any) -> None:
    """Plan DATE from the files in inbox/DATE, and publish it to plans/DATE.

    The same files and options change nothing. Anything else makes the next version, and the history
    keeps the old one. Once trucks have left, use `crossdock replan`.

    The run is recorded on the Prefect server at PREFECT_API_URL, or on that of the site's
    `crossdock serve`, or else on a temporary one.

    \b
    Examples:
      crossdock plan 2027-01-04
      crossdock plan 2027-01-04 --direct --seconds 10
    """
    (plan_directly if direct else plan_with_prefect)(site, date, PlanOptions(**options))


def plan_directly(
    site: Site,
    date: dt.date,
    options: PlanOptions,
    now: int | None = None,
    without_trucks: Sequence[str] = (),
) -> "Outcome":
    with prompt_interrupt():
        from crossdock.cli.progress import print_summary, progress_bar
        from flows.daily import plan_day

        with progress_bar(f"Planning {date}") as show:
            outcome = plan_day(site, date, options, now=now, without_trucks=without_trucks, on_progress=show)
        print_summary(outcome)
    return outcome


def plan_with_prefect(
    site: Site,
    date: dt.date,
    options: PlanOptions,
    now: int | None = None,
    without_trucks: Sequence[str] = (),
) -> None:
    with prompt_interrupt():
        from crossdock.cli.progress import print_summary, progress_bar
        from flows.runs.server import quiet_prefect

        with progress_bar(f"Planning {date}") as show, quiet_prefect(site):
            from flows.orchestrated import plan, replan
            from flows.runs.recording import solver_progress

            solver_progress.set(show)
            if now is None:
                outcome = plan(date, str(site.root), **asdict(options))
            else:
                outcome = replan(
                    date, format_clock(now), list(without_trucks), str(site.root), **asdict(options)
                )
        print_summary(outcome)

"""The command `crossdock plan`."""

import datetime as dt
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.interrupt import prompt_interrupt
from crossdock.cli.options import date_argument, site_option
from crossdock.cli.solving import (
    direct_option,
    draft_option,
    skip_bad_rows_option,
    solver_options,
    with_option,
)
from schemas.i18n import Phrase
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from schemas.site import Site

if TYPE_CHECKING:
    from flows.day.outcome import Outcome
    from solver.solution import OnProgress


@click.command("plan")
@date_argument
@site_option
@solver_options
@skip_bad_rows_option
@direct_option
@draft_option
@with_option
def command(
    date: dt.date, site: Site, direct: bool, draft: str | None, overlay: Path | None, **options: Any
) -> None:
    """Plan DATE from the files in inbox/DATE, and publish it to plans/DATE.

    The same files and options change nothing. Anything else makes the next version, and the history
    keeps the old one. Once trucks have left, use `crossdock replan`. To try something without
    replacing the plan, use --draft.

    The run is recorded on the Prefect server at PREFECT_API_URL, or on that of the site's
    `crossdock serve`, or else on a temporary one.

    \b
    Examples:
      crossdock plan 2027-01-04
      crossdock plan 2027-01-04 --direct --seconds 10
      crossdock plan 2027-01-04 --direct --draft fewer-trucks --with what-if
    """
    run(replace(site, overlay=overlay), PlanRequest(date, PlanOptions(**options), draft=draft), direct=direct)


def run(site: Site, request: PlanRequest, *, direct: bool) -> None:
    """Plan with a progress bar, as a Prefect flow unless `direct`, and print the summary."""
    with prompt_interrupt():
        from crossdock.cli.progress import print_summary, progress_bar
        from flows.day.plan import plan_day
        from flows.day.what_if import check_what_if

        # A slip in typing is no failed run to tell people of.
        check_what_if(site, request)
        with progress_bar(Phrase("Planning {date}", date=request.date)) as show:
            outcome = (
                plan_day(site, request, on_progress=show) if direct else _through_prefect(site, request, show)
            )
        print_summary(outcome)


def _through_prefect(site: Site, request: PlanRequest, show: "OnProgress") -> "Outcome":
    from flows.runtime.server import quiet_prefect

    with quiet_prefect(site):
        from flows.runtime.launch import run_as_flow

        return run_as_flow(site, request, show)

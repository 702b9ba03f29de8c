"""crossdock plan"""

import datetime as dt
from dataclasses import asdict, replace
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
from schemas.clock import format_clock
from schemas.options import PlanOptions
from schemas.site import Site

if TYPE_CHECKING:
    from flows.daily import Outcome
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
    run(replace(site, overlay=overlay), date, PlanOptions(**options), direct=direct, draft=draft)


def run(
    site: Site, date: dt.date, options: PlanOptions, *, direct: bool, now: int | None = None, **request: Any
) -> None:
    """`request` holds the keywords that `plan_day` and the Prefect flows share."""
    with prompt_interrupt():
        from crossdock.cli.progress import print_summary, progress_bar
        from flows.daily import plan_day
        from flows.what_if import check_what_if

        # A slip in typing is no failed run to tell people of.
        check_what_if(site, date, request["draft"])
        with progress_bar(f"Planning {date}") as show:
            if direct:
                outcome = plan_day(site, date, options, now=now, on_progress=show, **request)
            else:
                outcome = _through_prefect(site, date, now, show, request | asdict(options))
        print_summary(outcome)


def _through_prefect(
    site: Site, date: dt.date, now: int | None, show: "OnProgress", parameters: dict[str, Any]
) -> "Outcome":
    from flows.runs.server import quiet_prefect

    with quiet_prefect(site):
        from flows.orchestrated import plan, replan
        from flows.runs.recording import solver_progress

        solver_progress.set(show)
        parameters |= {"site": str(site.root), "overlay": str(site.overlay or "")}
        outcome: Outcome = (
            plan(date, **parameters) if now is None else replan(date, format_clock(now), **parameters)
        )
    return outcome

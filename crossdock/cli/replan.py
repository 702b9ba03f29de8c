"""crossdock replan"""

import datetime as dt
from typing import Any

import click

from crossdock.cli.options import date_argument, site_option
from crossdock.cli.plan import plan_directly, plan_with_prefect
from crossdock.cli.solving import direct_option, skip_bad_rows_option, solver_options
from schemas.clock import parse_clock
from schemas.options import PlanOptions
from schemas.site import Site


@click.command("replan")
@date_argument
@click.option(
    "--now",
    type=parse_clock,
    metavar="HH:MM",
    required=True,
    help="The time on the dock's clock. Trips that left before it are kept.",
)
@click.option(
    "--without-truck",
    "without_trucks",
    metavar="ID",
    multiple=True,
    help="A truck that makes no further trip. Repeat it for several.",
)
@site_option
@solver_options
@skip_bad_rows_option
@direct_option
def command(
    date: dt.date, now: int, without_trucks: tuple[str, ...], site: Site, direct: bool, **options: Any
) -> None:
    """Plan DATE again after a short pallet, a changed order or a breakdown, and list what changed.

    The inbox is read again. Trips that have left keep their stops, times and picks, and nothing else
    leaves before --now. The rest starts from the current plan and moves only for a real saving.

    \b
    Example:
      crossdock replan 2027-01-04 --now 05:40 --without-truck T3 --direct
    """
    (plan_directly if direct else plan_with_prefect)(site, date, PlanOptions(**options), now, without_trucks)

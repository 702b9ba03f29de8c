"""The command `crossdock restore`."""

import datetime as dt

import click

from crossdock.cli.options import date_argument, site_option
from schemas.site import Site


@click.command("restore")
@date_argument
@click.option("--version", "number", type=int, metavar="N", required=True, help="The version to bring back.")
@site_option
def command(date: dt.date, number: int, site: Site) -> None:
    """Publish an earlier version of DATE again, as the next one.

    It has the pinned trips and excluded trucks that it had then, and no others, so this takes back a
    re-plan with the wrong time or truck. `crossdock history versions DATE` lists the versions.
    """
    from crossdock.cli.progress import print_summary
    from flows.day.publish import restore_version

    print_summary(restore_version(site, date, number))

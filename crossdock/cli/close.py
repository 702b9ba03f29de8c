"""The command `crossdock close`."""

import datetime as dt
from pathlib import Path

import click

from crossdock.cli.options import date_argument, site_option
from crossdock.cli.terminal import say
from schemas.site import Site


@click.command("close")
@date_argument
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("--so-far", is_flag=True, help="Record only the rows of FILE, and leave the day open.")
@site_option
def command(date: dt.date, file: Path | None, so_far: bool, site: Site) -> None:
    """Record what happened on DATE: as planned, but for the rows of FILE.

    FILE is a CSV file or a workbook with the column customer_id, and any of product_id, truck_id, trip,
    lot, pallet_id, quantity, unit, net_kg, goods (returned, lost or missing), owed, arrived_at, cash and
    reason. Closing a day again replaces its record, so FILE must hold all that differed.

    \b
    Examples:
      crossdock close 2027-01-04
      crossdock close 2027-01-04 differences.xlsx
      crossdock close 2027-01-04 this-morning.csv --so-far
    """
    from flows.day.close import close_day
    from flows.day.closing_summary import closing_details, closing_headline

    closing = close_day(site, date, file or (), so_far=so_far)
    say(closing_headline(closing), bold=True)
    say(closing_details(closing))
    for warning in closing.warnings:
        say(warning, err=True, fg="yellow")

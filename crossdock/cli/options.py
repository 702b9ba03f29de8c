"""Arguments and options that several commands share."""

import datetime as dt
from pathlib import Path

import click

from schemas.site import Site


class Date(click.ParamType[dt.date]):
    name = "date"

    def convert(self, value: object, param: click.Parameter | None, ctx: click.Context | None) -> dt.date:
        try:
            return dt.datetime.strptime(str(value), "%Y-%m-%d").date()
        except ValueError:
            self.fail(f"{value!r} is not a date. Write it as year-month-day, like 2027-01-04.", param, ctx)


DATE = Date()

date_argument = click.argument("date", type=DATE)

site_option = click.option(
    "--site",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    metavar="DIR",
    default=".",
    envvar="CROSSDOCK_SITE",
    callback=lambda ctx, param, root: Site(root),
    help="The site folder.  [default: CROSSDOCK_SITE, then the current folder]",
)

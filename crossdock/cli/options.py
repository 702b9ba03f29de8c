"""Arguments and options that several commands share."""

import datetime as dt
from functools import partial
from pathlib import Path

import click

from crossdock.cli.terminal import use_language_of
from schemas.site import Site


class Date(click.ParamType[dt.date]):
    """A date argument, written like 2027-01-04."""

    name = "date"

    def convert(self, value: object, param: click.Parameter | None, ctx: click.Context | None) -> dt.date:
        try:
            return dt.datetime.strptime(str(value), "%Y-%m-%d").date()
        except ValueError:
            # not for planners: click says its usage errors in English
            self.fail(f"{value!r} is not a date. Write it as year-month-day, like 2027-01-04.", param, ctx)


DATE = Date()

date_argument = click.argument("date", type=DATE)


def _open_site(ctx: click.Context, param: click.Parameter, root: Path) -> Site:
    use_language_of(site := Site(root))
    return site


_site_option = partial(
    click.option,
    "--site",
    metavar="DIR",
    default=".",
    envvar="CROSSDOCK_SITE",
    callback=_open_site,
    help="The site folder.  [default: CROSSDOCK_SITE, then the current folder]",
)

site_option = _site_option(type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path))

absent_site_option = _site_option(type=click.Path(readable=False, resolve_path=True, path_type=Path))
"""For commands to which a share that is not mounted is an alarm, and no mistake in typing."""

"""The command `crossdock publish`."""

import datetime as dt

import click

from crossdock.cli.options import date_argument, site_option
from schemas.site import Site


@click.command("publish")
@date_argument
@click.option("--draft", metavar="NAME", required=True, help="A folder of drafts/DATE.")
@site_option
def command(date: dt.date, draft: str, site: Site) -> None:
    """Publish a draft of DATE, exactly as it is, as the next version.

    It is refused if the site's files or its published plan have changed since the draft was made.
    """
    from crossdock.cli.progress import print_summary
    from flows.day.publish import publish_draft

    print_summary(publish_draft(site, date, draft))

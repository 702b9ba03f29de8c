"""The command `crossdock init`."""

import datetime as dt
from pathlib import Path

import click

from crossdock.cli.terminal import say, translate, use_language_of
from schemas.i18n import Phrase
from schemas.site import Site


@click.command("init")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--language",
    type=click.Choice(["en", "vi"]),
    help="The language of a new site and of the templates. Default: the site's own, or en.",
)
def command(folder: Path, language: str | None) -> None:
    """Start a site in DIR: commented settings, and an Excel template for each table.

    Nothing that is already there is ever overwritten.

    \b
    Example:
      crossdock init binh-dien --language vi
    """
    from crossdock.templates import write_templates
    from tasks.settings import site_language

    site = Site(folder)
    files = write_templates(site, language or site_language(site))
    use_language_of(site)
    say(Phrase("The site is in {folder}.", folder=folder), fg="green", bold=True)
    for path, is_new in files.items():
        action = translate(Phrase("wrote") if is_new else Phrase("kept"))
        click.echo(f"  {action:5} {path.relative_to(folder).as_posix()}")
    click.echo()
    say(_next_steps(folder, dt.date.today() + dt.timedelta(days=1)))


def _next_steps(folder: Path, date: dt.date) -> Phrase:
    return Phrase(
        "Next:\n"
        "  1. In crossdock.toml, set the dock's name and position, and your own prices.\n"
        "  2. Fill in products, customers and trucks in master/. Point at a header to see what it takes.\n"
        "  3. For each day, copy orders and arrivals from templates/ into a folder like inbox/{date}/,\n"
        "     and fill them in. CSV files with the same headers work too.\n"
        "     Contracts, travel, holds, closures and traffic are optional: "
        "copy them into master/ to use them.\n"
        '  4. crossdock check {date} --site "{root}"\n'
        '     crossdock plan {date} --site "{root}"\n'
        'Or do all this in the browser: crossdock desk --open --site "{root}"',
        date=date,
        root=folder,
    )

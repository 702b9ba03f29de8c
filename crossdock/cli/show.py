"""The command `crossdock show`."""

import datetime as dt
import tempfile
from contextlib import suppress
from pathlib import Path

import click

from crossdock.cli.history import open_in_browser
from crossdock.cli.options import date_argument, site_option
from crossdock.cli.terminal import language, say
from schemas.errors import CrossdockError
from schemas.i18n import Joined, Phrase
from schemas.site import Site
from tasks.history import choose, overview
from tasks.store import Catalogue, Key, folder_of


@click.command("show")
@date_argument
@click.option(
    "--version", "number", type=int, metavar="N", help="An earlier version.  [default: the current]"
)
@click.option("--open", "opens", is_flag=True, help="Also open the day's report in the browser.")
@site_option
def command(date: dt.date, number: int | None, opens: bool, site: Site) -> None:
    """Show the published plan of DATE: its costs, what needs a person, and its trips."""
    catalogue = Catalogue(site)
    key = choose(catalogue, date, number)
    click.echo(overview(catalogue, key, language()))
    folder = folder_of(site, key)
    if folder:
        click.echo()
        say(Phrase("Files: {folder}", folder=folder))
    elif key == catalogue.find(date):
        click.echo(err=True)
        say(
            Phrase(
                "{folder} does not hold this plan. Run `crossdock history repair {date}`.",
                folder=site.plan(date),
                date=date,
            ),
            err=True,
        )
    if opens:
        if not (folder and (folder / "report.html").exists()):
            folder = _temporary_copy(catalogue, key)
        open_in_browser(folder / "report.html")


def _temporary_copy(catalogue: Catalogue, key: Key) -> Path:
    """Write a version's files into a temporary folder, which is left for the browser to read later."""
    from tasks.publish import with_presentation, write_folder
    from tasks.report import draw
    from tasks.settings import load_settings

    folder = Path(tempfile.mkdtemp(prefix=f"crossdock-{key.date}-v{key.number}-"))
    version = catalogue.load(key)
    with suppress(CrossdockError):
        version = with_presentation(version, load_settings(catalogue.site))
    warnings = write_folder(folder, catalogue, version, catalogue.header(key)["published_utc"], draw)
    if not (folder / "report.html").exists():
        raise CrossdockError(Joined(" ", warnings))
    click.echo()
    say(Phrase("A temporary copy of its files: {folder}", folder=folder))
    return folder

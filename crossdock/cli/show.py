"""crossdock show"""

import datetime as dt
import tempfile
from pathlib import Path

import click

from crossdock.cli.history import open_in_browser
from crossdock.cli.options import date_argument, site_option
from schemas.errors import CrossdockError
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
    click.echo(overview(catalogue, key))
    folder = folder_of(site, key)
    if folder:
        click.echo(f"\nFiles: {folder}")
    elif key == catalogue.find(date):
        click.echo(
            f"\n{site.plan(date)} does not hold this plan. Run `crossdock history repair {date}`.", err=True
        )
    if opens:
        if not (folder and (folder / "report.html").exists()):
            folder = _temporary_copy(catalogue, key)
        open_in_browser(folder / "report.html")


def _temporary_copy(catalogue: Catalogue, key: Key) -> Path:
    """It is left for the system to clear, since the browser reads it after this command has ended."""
    from tasks.publish import write_folder
    from tasks.report import draw

    folder = Path(tempfile.mkdtemp(prefix=f"crossdock-{key.date}-v{key.number}-"))
    warnings = write_folder(
        folder, catalogue, catalogue.load(key), catalogue.header(key)["published_utc"], draw
    )
    if not (folder / "report.html").exists():
        raise CrossdockError(" ".join(map(str, warnings)))
    click.echo(f"\nA temporary copy of its files: {folder}")
    return folder

"""crossdock init"""

import datetime as dt
from pathlib import Path

import click

from schemas.site import Site

NEXT_STEPS = """
Next:
  1. In crossdock.toml, set the dock's name and position, and your own prices.
  2. Fill in products, customers and trucks in master/. Point at a header to see what it takes.
  3. For each day, copy orders and arrivals from templates/ into a folder like inbox/{date}/,
     and fill them in. CSV files with the same headers work too.
     Contracts, travel, holds, closures and traffic are optional: copy them into master/ to use them.
  4. crossdock check {date} --site "{root}"
     crossdock plan {date} --site "{root}"
Or do all this in the browser: crossdock desk --open --site "{root}"
"""


@click.command("init")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path) -> None:
    """Start a site in DIR: commented settings, and an Excel template for each table.

    Nothing that is already there is ever overwritten.

    \b
    Example:
      crossdock init binh-dien
    """
    from crossdock.templates import write_templates

    files = write_templates(Site(folder))
    click.secho(f"The site is in {folder}.", fg="green", bold=True)
    for path, is_new in files.items():
        click.echo(f"  {'wrote' if is_new else 'kept '} {path.relative_to(folder).as_posix()}")
    click.echo(NEXT_STEPS.format(date=dt.date.today() + dt.timedelta(days=1), root=folder), nl=False)

"""crossdock demo"""

import datetime as dt
from pathlib import Path

import click

from crossdock.cli.interrupt import prompt_interrupt
from crossdock.demo import FIRST_DATE, LABEL_FILE, TROUBLED_DATE, write_site
from schemas.errors import InputRefused
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from schemas.site import Site

PLANNED = [FIRST_DATE + dt.timedelta(days) for days in range((TROUBLED_DATE - FIRST_DATE).days + 1)]
UNPLANNED = TROUBLED_DATE + dt.timedelta(1)
# A tenth of the default: with all the demo's rules an iteration takes about ten times as long.
ITERATIONS = 20_000

SUGGESTIONS = {
    f"show {TROUBLED_DATE} --open": "the troubled day's report",
    f"check {UNPLANNED}": "tomorrow's surplus and shortage",
    f"plan {UNPLANNED} --iterations {ITERATIONS}": "plan it",
    f"replan {FIRST_DATE} --now 06:00 --without-truck XE01": "a breakdown",
    "history costs": "the days so far",
    f"history recall --lot TOM-SU-{FIRST_DATE:%y%m%d}-1": "who received a lot",
}


@click.command("demo")
@click.argument(
    "folder", metavar="[DIR]", default="demo-site", type=click.Path(file_okay=False, path_type=Path)
)
def command(folder: Path) -> None:
    """Write a sample site into DIR (default: demo-site), plan it, and say where to look.

    It is a synthetic seafood cross-dock in Ho Chi Minh City, with 40 customers and a week of orders.
    It has bulky goods, a truck ban, rush hours and two doors. The first four days are planned, with
    a short search, and the fourth is a troubled one.

    DIR must be new, empty or an earlier demo, whose files and plans are then kept as they are.
    """
    site = Site(folder.resolve())
    if (folder / LABEL_FILE).exists():
        click.echo(f"{folder} already holds the demo, and is kept as it is. Delete it for a fresh start.")
    elif folder.exists() and any(folder.iterdir()):
        raise InputRefused(f"{folder} holds other files, so nothing was written. Name a new or empty folder.")
    else:
        write_site(site.root, rules=True)
        click.echo(f"Wrote a synthetic seafood site to {folder}: 40 customers and a week of orders.")
        click.echo(
            f"Its truck ban is an example (see {LABEL_FILE}). Check the rules in force for your own site."
        )

    with prompt_interrupt():
        _plan_the_unplanned(site)

    click.secho("\nOpen in a browser:", bold=True)
    for date, kind in (FIRST_DATE, "an ordinary day"), (TROUBLED_DATE, "a troubled day"):
        click.echo(f"  {Site(folder).plan(date) / 'report.html'}  ({kind})")
    click.echo("Beside each are sheets.html for the dock and the drivers, notes.html for customers to sign,")
    click.echo("messages.html to send them, plan.xlsx and the CSV tables.")
    click.secho("\nThen try:", bold=True)
    click.echo(f'  cd "{folder}"')
    width = max(map(len, SUGGESTIONS))
    for arguments, purpose in SUGGESTIONS.items():
        click.echo(f"  crossdock {arguments:{width}}  # {purpose}")
    click.secho("\nOr do it all in the browser, at the planner's desk:", bold=True)
    click.echo(f'  crossdock desk --open --site "{site.root}" --iterations {ITERATIONS}')


def _plan_the_unplanned(site: Site) -> None:
    from crossdock.cli.progress import print_summary, progress_bar
    from flows.day.plan import plan_day
    from flows.day.summary import headline, total_cost

    for date in PLANNED:
        if site.plan(date).exists():
            continue
        with progress_bar(f"Planning {date}") as show:
            outcome = plan_day(site, PlanRequest(date, PlanOptions(iterations=ITERATIONS)), on_progress=show)
        click.echo()
        if date in (FIRST_DATE, TROUBLED_DATE):
            print_summary(outcome)
        else:
            click.echo(f"{headline(outcome)}, {total_cost(outcome)}")

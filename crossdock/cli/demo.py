"""The command `crossdock demo`."""

import datetime as dt
from pathlib import Path

import click

from crossdock.cli.interrupt import prompt_interrupt
from crossdock.cli.terminal import say, translate, use_language_of
from crossdock.demo import FIRST_DATE, LABEL_FILE, TROUBLED_DATE, write_site
from schemas.errors import InputRefused
from schemas.i18n import Joined, Phrase
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from schemas.site import Site

PLANNED = [FIRST_DATE + dt.timedelta(days) for days in range((TROUBLED_DATE - FIRST_DATE).days + 1)]
UNPLANNED = TROUBLED_DATE + dt.timedelta(1)
# A tenth of the default: with all the demo's rules an iteration takes about ten times as long.
ITERATIONS = 20_000

SUGGESTIONS = {  # not for planners: the keys are commands
    f"show {TROUBLED_DATE} --open": Phrase("the troubled day's report"),
    f"check {UNPLANNED}": Phrase("tomorrow's surplus and shortage"),
    f"plan {UNPLANNED} --iterations {ITERATIONS}": Phrase("plan it"),
    f"replan {TROUBLED_DATE} --now 06:00 --without-truck XE01": Phrase("a breakdown"),
    f"close {TROUBLED_DATE}": Phrase("record that the rest went as planned"),
    f"history statement --from {FIRST_DATE} --to {TROUBLED_DATE} --customer KH02": Phrase("what to bill"),
    "history costs": Phrase("the days so far"),
    f"history recall --lot TOM-SU-{FIRST_DATE:%y%m%d}-1": Phrase("who received a lot"),
}


@click.command("demo")
@click.argument(
    "folder", metavar="[DIR]", default="demo-site", type=click.Path(file_okay=False, path_type=Path)
)
def command(folder: Path) -> None:
    """Write a sample site into DIR (default: demo-site), plan it, and say where to look.

    It is a synthetic seafood cross-dock in Ho Chi Minh City, with 40 customers and a week of orders.
    It has bulky goods, a truck ban, rush hours and two doors. The first four days are planned, with
    a short search, and the fourth is a troubled one. The first three are also closed.

    DIR must be new, empty or an earlier demo, whose files and plans are then kept as they are.
    """
    site = Site(folder.resolve())
    if (folder / LABEL_FILE).exists():
        use_language_of(site)
        say(
            Phrase(
                "{folder} already holds the demo, and is kept as it is. Delete it for a fresh start.",
                folder=folder,
            )
        )
    elif folder.exists() and any(folder.iterdir()):
        raise InputRefused(
            Phrase(
                "{folder} holds other files, so nothing was written. Name a new or empty folder.",
                folder=folder,
            )
        )
    else:
        write_site(site.root, rules=True)
        say(
            Phrase(
                "Wrote a synthetic seafood site to {folder}: 40 customers and a week of orders.",
                folder=folder,
            )
        )
        say(
            Phrase(
                "Its truck ban is an example (see {file}). Check the rules in force for your own site.",
                file=LABEL_FILE,
            )
        )

    with prompt_interrupt():
        _plan_the_unplanned(site)

    _print_heading(Phrase("Open in a browser:"))
    for date, kind in (FIRST_DATE, Phrase("an ordinary day")), (TROUBLED_DATE, Phrase("a troubled day")):
        click.echo(f"  {Site(folder).plan(date) / 'report.html'}  ({translate(kind)})")
    say(
        Phrase(
            "Beside each are sheets.html for the dock and the drivers, notes.html for customers to sign,\n"
            "messages.html to send them, plan.xlsx and the CSV tables."
        )
    )
    _print_heading(Phrase("Then try:"))
    click.echo(f'  cd "{folder}"')
    width = max(map(len, SUGGESTIONS))
    for arguments, purpose in SUGGESTIONS.items():
        click.echo(f"  crossdock {arguments:{width}}  # {translate(purpose)}")
    _print_heading(Phrase("Or do it all in the browser, at the planner's desk:"))
    click.echo(f'  crossdock desk --open --site "{site.root}" --iterations {ITERATIONS}')


def _print_heading(heading: Phrase) -> None:
    click.echo()
    say(heading, bold=True)


def _plan_the_unplanned(site: Site) -> None:
    from crossdock.cli.progress import print_summary, progress_bar
    from crossdock.demo.happenings import what_happened
    from flows.day.close import close_day
    from flows.day.plan import plan_day
    from flows.day.summary import headline, total_cost

    for date in PLANNED:
        if site.plan(date).exists():
            continue
        with progress_bar(Phrase("Planning {date}", date=date)) as show:
            outcome = plan_day(site, PlanRequest(date, PlanOptions(iterations=ITERATIONS)), on_progress=show)
        click.echo()
        if date in (FIRST_DATE, TROUBLED_DATE):
            print_summary(outcome)
        else:
            say(Joined(", ", [headline(outcome), total_cost(outcome)]))
        # Before the next day is planned, which then has the goods that are owed.
        if date < TROUBLED_DATE:
            close_day(site, date, what_happened(outcome.version))
            say(Phrase("{date} is closed: what happened is recorded.", date=date))

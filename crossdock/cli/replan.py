"""The command `crossdock replan`."""

import datetime as dt
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from crossdock.cli.options import date_argument, site_option
from crossdock.cli.plan import run
from crossdock.cli.solving import (
    direct_option,
    draft_option,
    skip_bad_rows_option,
    solver_options,
    with_option,
)
from crossdock.cli.terminal import say, translate
from schemas.clock import format_clock, parse_clock
from schemas.errors import CrossdockError
from schemas.i18n import Phrase, Plural
from schemas.options import PlanOptions
from schemas.request import PlanRequest, Replan
from schemas.site import Site


@click.command("replan")
@date_argument
@click.option(
    "--now",
    type=parse_clock,
    metavar="HH:MM",
    required=True,
    help="The time on the dock's clock. Trips that left before it are kept.",
)
@click.option(
    "--without-truck",
    "without_trucks",
    metavar="ID",
    multiple=True,
    help="A truck that makes no further trip. Repeat it for several.",
)
@click.option(
    "--not-left",
    metavar="ID[:TRIP]",
    multiple=True,
    help="A truck whose latest due trip is still at the dock, or that trip and its later ones. Repeat it for "
    "several.",
)
@click.option(
    "--late",
    metavar="ID:MINUTES",
    multiple=True,
    help="A truck that is late on the road. Give its whole delay: this replaces an earlier report.",
)
@click.option("--back", metavar="ID", multiple=True, help="A truck that was out, and works again from --now.")
@click.option("--yes", "-y", is_flag=True, help="Do not ask whether the right trips have left.")
@site_option
@solver_options
@skip_bad_rows_option
@direct_option
@draft_option
@with_option
def command(
    date: dt.date,
    now: int,
    without_trucks: tuple[str, ...],
    not_left: tuple[str, ...],
    late: tuple[str, ...],
    back: tuple[str, ...],
    yes: bool,
    site: Site,
    direct: bool,
    draft: str | None,
    overlay: Path | None,
    **options: Any,
) -> None:
    """Plan DATE again after a short pallet, a changed order, a breakdown or a delay, and list what changed.

    The inbox is read again. Trips that have left keep their stops, times and picks, and nothing else
    leaves before --now. The rest starts from the current plan and moves only for a real saving.

    On a terminal it first shows which trips it takes to have left, and asks. `crossdock restore` takes a
    re-plan back.

    \b
    Examples:
      crossdock replan 2027-01-04 --now 05:40 --without-truck T3 --direct
      crossdock replan 2027-01-04 --now 06:05 --without-truck T3 --not-left T3
      crossdock replan 2027-01-04 --now 07:15 --late T1:40 --back T3
    """
    chosen = PlanOptions(**options)
    asks = _is_on_terminal() and not (yes or draft or overlay)
    replan = Replan(now, without_trucks, not_left, late, back)
    seen_version = _confirm(site, date, replan) if asks else None
    run(replace(site, overlay=overlay), PlanRequest(date, chosen, replan, draft, seen_version), direct=direct)


def _is_on_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))


def _confirm(site: Site, date: dt.date, replan: Replan) -> int:
    """List the trips taken to have left, and ask. Return the version that the answer is about."""
    from flows.day.publish import trips_gone
    from tasks.names import id_key
    from tasks.store import Catalogue

    now, out = replan.now, replan.without_trucks
    seen, gone = Catalogue(site).find(date), trips_gone(site, date, replan)
    number = seen.number if seen else 0
    say(
        Plural(
            "At {time}, {count} trip of version {number} of {date} will be taken to have left.",
            "At {time}, {count} trips of version {number} of {date} will be taken to have left.",
            len(gone),
            time=format_clock(now),
            number=str(number),
            date=date,
        )
    )
    for trip in gone.sort_values("departs_at").to_dict("records"):
        truck = trip["truck_id"]
        stops = Plural("{count} stop", "{count} stops", trip["stops"])
        load = Phrase(
            "{truck} trip {trip}: {stops}, {kg} kg",
            truck=truck,
            trip=trip["trip"],
            stops=stops,
            kg=trip["load_kg"],
        )
        click.echo(f"  {format_clock(trip['departs_at'])}  {translate(load)}")
        if id_key(truck) in map(id_key, out) and trip["ends_at"] >= now:
            advice = Phrase(
                "Its goods stay on board. If it is still at the dock, add --not-left {truck}.", truck=truck
            )
            click.echo(f"         {translate(advice)}")
    if not click.confirm(translate(Phrase("Is that right?"))):
        raise CrossdockError(Phrase("Nothing was changed."))
    return number

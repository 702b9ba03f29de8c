"""The command `crossdock sql`."""

from pathlib import Path

import click

from crossdock.cli.history import output_options, print_answer
from schemas.site import Site
from tasks.history import QUESTIONS, ask


# A query may open with a "-- comment", which is no option.
@click.command("sql", context_settings={"ignore_unknown_options": True})
@click.argument("query")
@output_options
def command(query: str, site: Site, form: str | None, out: Path | None) -> None:
    """Query the history with SQL. The query can change nothing, and read no other file.

    The views plans, routes, stops, dispatch, loads, balance, leftover and exceptions show each day's
    current version. The schema `archive` has every version, with its inputs.

    \b
    crossdock sql "SELECT plan_date, total_cost FROM plans"
    crossdock sql "DESCRIBE dispatch"
    """
    print_answer(ask(site, QUESTIONS["sql"], query), form, out)

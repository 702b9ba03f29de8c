"""The flags of every command that runs the solver."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, get_args

import click

from schemas.options import Method

F = TypeVar("F", bound=Callable[..., None])

_SOLVER_OPTIONS = (
    click.option(
        "--seconds", type=float, metavar="S", help="Search for this long, not counting compilation."
    ),
    click.option(
        "--iterations",
        type=int,
        metavar="N",
        help="Search for this many steps: the same plan every time.  [default: suits the day's size]",
    ),
    click.option("--seed", type=int, metavar="N", default=0, show_default=True, help="Seed of the search."),
    click.option("--threads", type=int, metavar="N", help="Cores to search on.  [default: all]"),
    click.option(
        "--method",
        type=click.Choice(get_args(Method)),
        default="anneal",
        show_default=True,
        help="exact proves a small day's optimum, or bounds a large one's; paper is the published baseline.",
    ),
)

skip_bad_rows_option = click.option(
    "--skip-bad-rows", is_flag=True, help="Set bad order and arrival rows aside into exceptions.csv."
)
direct_option = click.option(
    "--direct", is_flag=True, help="Run the same steps without Prefect: quicker, with no notification."
)
draft_option = click.option(
    "--draft", metavar="NAME", help="Publish nothing: save the plan in drafts/DATE/NAME, with its difference."
)
with_option = click.option(
    "--with",
    "overlay",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="A what-if: the tables and settings in DIR take the place of the site's.",
)


def solver_options(command: F) -> F:
    """Add the solver's flags, which the command receives under the field names of `PlanOptions`."""
    for option in reversed(_SOLVER_OPTIONS):
        command = option(command)
    return command

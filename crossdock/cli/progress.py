"""What the terminal shows while a day is planned, and when it is done."""

from collections.abc import Iterator
from contextlib import contextmanager

import click
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from crossdock.cli.terminal import console
from flows.day.outcome import Outcome
from flows.day.summary import details, headline, kg, money
from solver.solution import OnProgress, Progress, Score

COMPILING = "Compiling the solver. This happens once, and takes about a minute."


@contextmanager
def progress_bar(title: str) -> Iterator[OnProgress]:
    """The bar is drawn on a terminal only, and leaves nothing behind."""
    screen = console(stderr=True)
    columns = BarColumn(24), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.fields[best]}")
    bar = Bar(title, *columns, console=screen, transient=True, disable=not screen.is_terminal)
    row = bar.add_task(title, total=None, best="")
    noted = False

    def show(progress: Progress) -> None:
        nonlocal noted
        if not progress.compiling:
            bar.update(row, total=1, completed=progress.done, best=_best(progress.best))
        elif not noted:
            noted = True
            screen.print(COMPILING)

    with bar:
        yield show


def print_summary(outcome: Outcome) -> None:
    colour = "green" if outcome.version.plan.status == "ok" else "yellow"
    click.secho(headline(outcome), fg=colour, bold=True)
    click.echo(details(outcome))


def _best(score: Score | None) -> str:
    if score is None:
        return ""
    short = f", {kg(round(score.breach / 1000))} short" if score.breach else ""
    return f"best cost {money(score.cost)}{short}"

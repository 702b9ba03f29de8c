"""What the terminal shows while a day is planned, and when it is done."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from crossdock.cli.terminal import console, say, translate
from flows.day.outcome import Outcome
from flows.day.summary import details, headline
from schemas.i18n import Joined, Money, Phrase
from solver.solution import OnProgress, Progress, Score

COMPILING = Phrase("Compiling the solver. This happens once, and takes about a minute.")


@contextmanager
def progress_bar(title: Phrase) -> Iterator[OnProgress]:
    """Show the solver's progress. The bar is drawn on a terminal only, and leaves nothing behind."""
    screen = console(stderr=True)
    columns = BarColumn(24), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.fields[best]}")
    bar = Bar(translate(title), *columns, console=screen, transient=True, disable=not screen.is_terminal)
    row = bar.add_task("", total=None, best="")
    noted = False

    def show(progress: Progress) -> None:
        nonlocal noted
        if not progress.compiling:
            bar.update(row, total=1, completed=progress.done, best=_best(progress.best))
        elif not noted:
            noted = True
            screen.print(translate(COMPILING))

    with bar:
        yield show


def print_summary(outcome: Outcome) -> None:
    """Print a run's headline in colour, and then its details."""
    colour = "green" if outcome.version.plan.status == "ok" else "yellow"
    say(headline(outcome), fg=colour, bold=True)
    say(details(outcome))


def _best(score: Score | None) -> str:
    if score is None:
        return ""
    short = Phrase("{kg} kg short", kg=round(score.breach / 1000)) if score.breach else ""
    return translate(Joined(", ", [Phrase("best cost {cost}", cost=Money(score.cost, "")), short]))

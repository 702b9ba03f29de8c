"""The command `crossdock history`."""

import datetime as dt
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from crossdock.cli.options import DATE, date_argument, site_option
from crossdock.cli.terminal import say, translate
from schemas.errors import CrossdockError, InputRefused
from schemas.i18n import Phrase
from schemas.site import Site
from tasks.failures import failure_cause
from tasks.history import FORMATS, GROUPINGS, PERIODS, QUESTIONS, Answer, as_workbook, ask, printable, trends

Command = TypeVar("Command", bound=Callable[..., None])
FILE = click.Path(dir_okay=False, path_type=Path)


def output_options(function: Command) -> Command:
    out = click.option("--out", type=FILE, help="Write to this file: .xlsx, .csv, .json or .txt.")
    form = click.option(
        "--format",
        "form",
        type=click.Choice(list(FORMATS), case_sensitive=False),
        help="[default: that of the --out file's name, else table]",
    )
    return form(out(site_option(function)))


def range_options(function: Command) -> Command:
    start = click.option("--from", "start", type=DATE, help="The first date.  [default: the first planned]")
    end = click.option("--to", "end", type=DATE, help="The last date.  [default: the last planned]")
    return start(end(function))


def total_options(by: str, choices: Iterable[str] = PERIODS) -> Callable[[Command], Command]:
    """Add the options of a question that totals, with `by` as the default period."""
    period = click.option(
        "--by",
        type=click.Choice(list(choices)),
        default=by,
        show_default=True,
        help="One row for each.",
    )
    return lambda function: period(range_options(output_options(function)))


def print_answer(answer: Answer, form: str | None, out: Path | None) -> None:
    """Print or save an answer. Notes go to the error stream, so that CSV and JSON stay clean for a pipe."""
    suffix = out.suffix.lower().removeprefix(".") if out else ""
    if out and suffix not in (*FORMATS, "txt", "xlsx"):
        raise InputRefused(
            Phrase(
                "Cannot write {file}: give --out a name that ends in .xlsx, .csv, .json or .txt.",
                file=out.name,
            )
        )
    form = form or (suffix if suffix in FORMATS else "table")
    if out and suffix == "xlsx":
        _save(out, lambda: out.write_bytes(as_workbook(answer, translate)))
    elif out:
        _save(out, lambda: out.write_text(_text(answer, form), "utf-8-sig" if form == "csv" else "utf-8"))
    else:
        click.echo(_text(answer, form), nl=False)
    _warn([*answer.notes, *answer.advice])


def _text(answer: Answer, form: str) -> str:
    if form == "table" and not answer.rows:
        return translate(Phrase("No rows.")) + "\n"
    return FORMATS[form](answer)


def _save(out: Path, write: Callable[[], object]) -> None:
    try:
        write()
    except OSError as error:
        cause = failure_cause(OSError(error.errno, error.strerror))
        raise CrossdockError(
            Phrase("Cannot write {file}: {cause}. Close it, or choose another --out.", file=out, cause=cause)
        ) from error
    say(Phrase("Wrote {file}", file=out))


def _warn(notes: list[Phrase]) -> None:
    for note in notes:
        click.echo(printable(translate(note)), err=True)


def _answer(question: str, site: Site, form: str | None, out: Path | None, **given: Any) -> None:
    print_answer(ask(site, QUESTIONS[question], **given), form, out)


@click.group("history")
def command() -> None:
    """Answer ready-made questions about past plans.

    Totals are over each day's current version. Ids match whatever their case.
    """


@command.command()
@total_options("day")
def costs(**given: Any) -> None:
    """Planned cost parts, by day or month."""
    _answer("costs", **given)


@command.command()
@click.argument("customer_id")
@total_options("day")
def customer(**given: Any) -> None:
    """A customer's or a group's fill rate and punctuality."""
    _answer("customer", **given)


@command.command()
@click.argument("customer_id")
@range_options
@output_options
def orders(**given: Any) -> None:
    """A customer's or a group's products, lots and order numbers."""
    _answer("orders", **given)


@command.command()
@total_options("hour", GROUPINGS)
def times(**given: Any) -> None:
    """Planned against actual times, and the speed that would have fitted."""
    _answer("times", **given)


@command.command()
@click.argument("product_id")
@total_options("day")
def product(**given: Any) -> None:
    """One product's planned surplus and shortage."""
    _answer("product", **given)


@command.command()
@total_options("all")
def suppliers(**given: Any) -> None:
    """What each supplier delivered, and how much was held."""
    _answer("suppliers", **given)


@command.command()
@total_options("all")
def trucks(**given: Any) -> None:
    """How often each truck went out, and how full."""
    _answer("trucks", **given)


@command.command()
@click.option("--lot", metavar="ID", help="The lot to trace.")
@click.option(
    "--pallet", metavar="ID", help="The pallet to trace. With --lot, the goods of either are found."
)
@click.option("--all-versions", is_flag=True, help="Also list the picks of versions that were replaced.")
@range_options
@output_options
def recall(**given: Any) -> None:
    """Every customer, date and kg of a lot or pallet, and how to hold the rest."""
    _answer("recall", **given)


@command.command()
@click.option("--customer", metavar="ID", help="A customer's id or name, or a group.  [default: everyone]")
@range_options
@output_options
def statement(**given: Any) -> None:
    """What each customer received, its amount, and the penalties owed."""
    _answer("statement", **given)


@command.command()
@date_argument
@output_options
def cash(**given: Any) -> None:
    """The cash that each driver collected on a day."""
    _answer("cash", **given)


@command.command()
@date_argument
@output_options
def versions(**given: Any) -> None:
    """The versions of a day."""
    _answer("versions", **given)


@command.command()
@date_argument
@click.argument("before", type=int, required=False)
@click.argument("after", type=int, required=False)
@output_options
def diff(**given: Any) -> None:
    """What differs between two versions of a day.

    AFTER defaults to the current version, and BEFORE to the one before it.
    """
    _answer("diff", **given)


@command.command()
@range_options
@click.option("--out", type=FILE, help="The page to write.  [default: trends.html in the site]")
@click.option("--open", "opens", is_flag=True, help="Open the page in the browser.")
@site_option
def report(site: Site, start: dt.date | None, end: dt.date | None, out: Path | None, opens: bool) -> None:
    """Draw trends in cost, fill rate, punctuality and truck use."""
    from tasks.report import draw_trends
    from tasks.settings import load_settings

    page = out or site.root / "trends.html"
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputRefused(
            Phrase("Cannot write {file}: give --out a name that ends in .html.", file=page.name)
        )
    days, settings = ask(site, trends, start=start, end=end), load_settings(site)
    _save(page, lambda: draw_trends(page, settings, days.records()))
    _warn(days.notes)
    if opens:
        open_in_browser(page)


@command.command()
@click.argument("dates", type=DATE, nargs=-1)
@site_option
def repair(dates: tuple[dt.date, ...], site: Site) -> None:
    """Bring the history and the plan folders up to date.

    It rebuilds history.duckdb if that is missing or damaged, and restores every plan's folder, or only
    those of the given DATES. It never plans. What cannot be restored is named, with exit status 1.
    """
    from tasks.publish import repair_site
    from tasks.report import draw
    from tasks.settings import load_settings

    warnings = repair_site(site, set(dates), load_settings(site), draw, say)
    _warn(warnings)
    say(
        Phrase("Finished, with the warnings above.")
        if warnings
        else Phrase("{file} is up to date.", file=site.history_file)
    )


def open_in_browser(page: Path) -> None:
    import webbrowser

    if not webbrowser.open(page.resolve().as_uri()):
        say(Phrase("No browser could be started. Open {file} yourself.", file=page), err=True)

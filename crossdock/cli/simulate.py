"""The command `crossdock simulate`."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from crossdock.cli.backfill import parallel_options
from crossdock.cli.interrupt import prompt_interrupt
from crossdock.cli.options import DATE, site_option
from crossdock.cli.solving import direct_option, skip_bad_rows_option, solver_options, with_option
from crossdock.cli.terminal import language, say
from schemas.i18n import Joined, Money, Phrase, Plural, Verbatim, format_fixed, format_money
from schemas.options import PlanOptions
from schemas.site import Site
from tasks.money_spent import both_amounts, both_differences

if TYPE_CHECKING:
    from schemas.simulation import Estimate, Simulation


@click.command("simulate")
@click.argument("first", metavar="FROM", type=DATE)
@click.argument("last", metavar="TO", type=DATE)
@click.option(
    "--out",
    required=True,
    metavar="DIR",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    help="The folder for days.csv and simulation.html.",
)
@with_option
@click.option("--weeks", type=int, metavar="N", help="Past weeks to forecast from.  [default: 8]")
@site_option
@parallel_options
@solver_options
@skip_bad_rows_option
@direct_option
def command(
    first: dt.date,
    last: dt.date,
    out: Path,
    overlay: Path | None,
    weeks: int | None,
    site: Site,
    jobs: int | None,
    scheduler: str | None,
    direct: bool,
    **flags: Any,
) -> None:
    """Plan the days from FROM to TO in order, and publish nothing.

    With --with, they are planned both as the site is and with that folder's tables and settings, and shown
    side by side. Coming days that have no inbox are forecast from the same weekdays in the history.

    \b
    Example:
      crossdock simulate 2027-01-04 2027-01-17 --with one-truck-fewer --out result --direct
    """
    options = PlanOptions(**flags)
    how: dict[str, Any] = {"jobs": jobs, "scheduler": scheduler} | ({} if weeks is None else {"weeks": weeks})
    with prompt_interrupt():
        from crossdock.cli.progress import progress_bar
        from flows.batch.simulation import PAGE, simulate

        with progress_bar(Phrase("Simulating {first} to {last}", first=first, last=last)) as show:
            if direct:
                found = simulate(
                    replace(site, overlay=overlay), first, last, out, options, on_progress=show, **how
                )
            else:
                from flows.runtime.server import quiet_prefect

                with quiet_prefect(site):
                    from flows.orchestrated import simulation
                    from flows.runtime.recording import solver_progress

                    solver_progress.set(show)
                    found = simulation(first, last, out, str(site.root), overlay, options, **how)
        say(Joined("\n", _summary(found)))
        say(Phrase("Nothing was published. Open {file}", file=out / PAGE))


def _summary(found: "Simulation") -> Iterator[Phrase]:
    currency = found.settings.dock.currency
    yield from map(Verbatim, found.changes)
    yield from (Phrase("Warning: {warning}", warning=warning) for warning in found.warnings)
    if found.left_out:
        dates = Joined(", ", found.left_out)
        yield Phrase("Left out of the totals, with no inbox and no forecast: {dates}", dates=dates)
    if forecast := list(found.as_is.sources.values()).count("forecast"):
        days = Plural("{count} day", "{count} days", forecast)
        weeks = Plural("{count} week", "{count} weeks", found.weeks)
        yield Phrase("{days} forecast from the same weekdays of {weeks}.", days=days, weeks=weeks)
    before = found.as_is.in_all
    yield Phrase("As it is: {totals}", totals=_totals(before, currency))
    yield Joined("", ["  ", both_amounts(before.money_spent, before.penalties, currency)])
    if found.what_if:
        after = found.what_if.in_all
        yield Phrase("What if:  {totals}", totals=_totals(after, currency))
        spent, penalties = after.money_spent - before.money_spent, after.penalties - before.penalties
        yield Joined("", ["  ", both_differences(spent, penalties, currency)])


def _totals(total: "Estimate", currency: str) -> Phrase:
    def tenths(value: float) -> str:
        return format_fixed(value, language(), 1)

    cost: list[Money | Phrase] = [Money(total.total_cost, currency)]
    if total.cost_range:
        low, high = (format_money(bound, currency, language()) for bound in total.cost_range)
        cost.append(Phrase("({low} to {high})", low=low, high=high))
    parts: list[Phrase] = [Joined(" ", cost)]
    if total.fill_rate is not None:
        parts.append(Phrase("{percent}% filled", percent=tenths(100 * total.fill_rate)))
    if total.punctuality is not None:
        parts.append(Phrase("{percent}% planned in preferred hours", percent=tenths(100 * total.punctuality)))
    return Joined(", ", [*parts, Phrase("{trucks} trucks a day", trucks=tenths(total.trucks))])

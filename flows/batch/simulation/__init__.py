"""Plan a range of days in order, as the site is and as it might be, and publish nothing."""

import datetime as dt
from collections.abc import Callable, Iterator
from pathlib import Path

from flows.batch.backfill import every_date
from flows.batch.day_pool import day_pool
from flows.batch.simulation.reading import read_range
from flows.batch.simulation.runs import Run, count_solves, plan_runs, runs_of
from flows.day.steps import StepRunner, directly
from schemas.errors import InputRefused
from schemas.i18n import Advice, Phrase
from schemas.options import PlanOptions
from schemas.settings import Settings
from schemas.simulation import MOST_WEEKS, USUAL_WEEKS, Scenario, Simulation, Source
from schemas.site import Site
from solver.solution import OnProgress
from tasks.cells import plain_number
from tasks.disk import write_atomically
from tasks.ingest import describe_overlay
from tasks.report import simulation_page
from tasks.settings import load_settings
from tasks.simulation import days_table, estimate
from tasks.store import Catalogue

PAGE, DAYS, DAYS_AS_IS = "simulation.html", "days.csv", "days-as-is.csv"
MOST_REMARKS = 5


def simulate(
    site: Site,
    first: dt.date,
    last: dt.date,
    out: Path,
    options: PlanOptions,
    *,
    weeks: int = USUAL_WEEKS,
    jobs: int | None = None,
    scheduler: str | None = None,
    step_for: Callable[[dt.date], StepRunner] = lambda date: directly,
    on_progress: OnProgress | None = None,
) -> Simulation:
    """Plan the range and write its figures to `out`. Nothing else is written.

    Where the site has an overlay, the range is planned both without and with it.
    """
    _check(site, out, weeks)
    dates, catalogue = every_date(first, last), Catalogue(site)
    settings = load_settings(Site(site.root))
    changes, warnings = (
        [words.render(settings.dock.language, at_desk=True) for words in part]
        for part in describe_overlay(site, dates)
    )
    sites = list(dict.fromkeys([Site(site.root), site]))
    ranges = [
        step_for(first)(read_range)(one, dates, catalogue, options, weeks, on_progress) for one in sites
    ]
    out.mkdir(parents=True, exist_ok=True)

    scenarios = [runs_of(one, days, catalogue) for one, days in zip(sites, ranges, strict=True)]
    with day_pool(sum(map(count_solves, scenarios)), options, jobs, scheduler, on_progress) as pool:
        plan_runs([run for runs in scenarios for run in runs], options, pool, step_for)

    shared = [date for date in ranges[0] if date in ranges[-1]]
    as_is, *what_if = (
        _scenario(runs, {date: day.source for date, day in days.items()}, shared)
        for runs, days in zip(scenarios, ranges, strict=True)
    )
    is_forecast = any(day.source == "forecast" for days in ranges for day in days.values())
    simulation = Simulation(
        settings,
        as_is,
        what_if[0] if what_if else None,
        [*changes, *_other_settings(settings, load_settings(site))],
        [*warnings, *_some_remarks(scenarios, settings.dock.language)],
        left_out=[date for date in dates if date not in shared],
        weeks=max(map(len, scenarios)) * is_forecast,
    )
    step_for(last)(write_results)(out, simulation)
    return simulation


def write_results(out: Path, simulation: Simulation) -> None:
    """Write the simulation's page and its tables of days."""
    write_atomically(out / DAYS, days_table(simulation.scenarios[-1]))
    if simulation.what_if:
        write_atomically(out / DAYS_AS_IS, days_table(simulation.as_is))
    else:
        (out / DAYS_AS_IS).unlink(missing_ok=True)
    write_atomically(out / PAGE, simulation_page(simulation))


def _check(site: Site, out: Path, weeks: int) -> None:
    if not 1 <= weeks <= MOST_WEEKS:
        raise InputRefused(
            Advice(
                terminal=Phrase(
                    "--weeks is {weeks}, but must be from 1 to {most}.", weeks=weeks, most=MOST_WEEKS
                ),
                desk=Phrase("Give from 1 to {most} weeks.", most=MOST_WEEKS),
            )
        )
    any_day = dt.date.min
    for own in site.master, site.inbox(any_day).parent, site.plans, site.drafts(any_day).parent, site.journal:
        if out.resolve().is_relative_to(own.resolve()):
            raise InputRefused(
                Advice(
                    terminal=Phrase(
                        "--out {out} is within the site's {folder}. Name a folder of its own.",
                        out=out,
                        folder=own.name,
                    ),
                    desk=Phrase("{out} is within the site's {folder}.", out=out, folder=own.name),
                )
            )


def _other_settings(old: Settings, new: Settings) -> Iterator[str]:
    """List the settings that the overlay changes."""

    def shown(value: object) -> str:
        return plain_number(value) if isinstance(value, float) else "–" if value is None else str(value)

    for section in "dock", "travel", "terms":
        for (key, before), (_, after) in zip(getattr(old, section), getattr(new, section), strict=True):
            if before != after:
                yield f"{key}: {shown(before)} → {shown(after)}"


def _some_remarks(scenarios: list[list[Run]], language: str) -> list[str]:
    """Gather the runs' remarks, each once, and cut a long list short."""
    remarks = list(dict.fromkeys(remark for runs in scenarios for run in runs for remark in run.remarks))
    more = Phrase("And {count} more like these.", count=len(remarks) - MOST_REMARKS).render(language)
    return remarks if len(remarks) <= MOST_REMARKS else [*remarks[:MOST_REMARKS], more]


def _scenario(runs: list[Run], sources: dict[dt.date, Source], shared: list[dt.date]) -> Scenario:
    return Scenario(
        sources,
        {date: estimate([[run.figures[date]] for run in runs]) for date in sources},
        estimate([[run.figures[date] for date in shared] for run in runs]),
    )

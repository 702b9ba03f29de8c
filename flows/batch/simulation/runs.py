"""Plan the runs of a simulation. A run is one pass through the days, and a forecast has several."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache, partial

from flows.batch.day_pool import DayPool
from flows.batch.simulation.reading import SimulatedDay
from flows.day.other_days import MOST_DAYS_AHEAD, Reader, read_if_valid, with_other_days
from flows.day.plan import make_plan
from flows.day.steps import StepRunner
from schemas.day import Day
from schemas.options import PlanOptions
from schemas.other_days import TAKEN_TABLES
from schemas.plan import Plan, Version
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.amend import lifting_impossible_pins
from tasks.other_days import EarlierPlans, follows_earlier_days, usual_trucks
from tasks.simulation import PlanFigures, figures_of
from tasks.store import Catalogue


@dataclass
class Run:
    """One pass through the days, each of which builds on the plans before it."""

    site: Site
    days: dict[dt.date, Day]
    earlier: EarlierPlans
    read: Reader
    figures: dict[dt.date, PlanFigures] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    """Of rows that were set aside, of pins that were dropped, and of other days."""

    @property
    def is_chained(self) -> bool:
        return follows_earlier_days(next(iter(self.days.values())).settings)


@dataclass(eq=False)
class _Solve:
    day: Day
    plan: Plan | None = None


def runs_of(site: Site, days: dict[dt.date, SimulatedDay], catalogue: Catalogue) -> list[Run]:
    """Make a run for each past week. A weekday that fewer weeks had starts again from its first."""
    read = lru_cache(MOST_DAYS_AHEAD)(partial(read_if_valid, site))
    return [
        Run(
            site,
            {date: day.variants[week % len(day.variants)] for date, day in days.items()},
            EarlierPlans(catalogue, before=min(days)),
            read,
        )
        for week in range(max(len(day.variants) for day in days.values()))
    ]


def count_solves(runs: list[Run]) -> int:
    """Count the searches that the runs will need, for the progress bar.

    Chained runs share their days until they first differ, and others share every day that is the same.
    """
    count = apart = 0
    for date in runs[0].days:
        apart = max(len({id(run.days[date]) for run in runs}), apart * runs[0].is_chained)
        count += apart
    return count


def plan_runs(
    runs: list[Run], options: PlanOptions, pool: DayPool, step_for: Callable[[dt.date], StepRunner]
) -> None:
    """Plan all runs date by date, and fill in their figures. No day is solved twice with the same past."""
    solves: dict[int, list[_Solve]] = {}

    def solve_of(run: Run, date: dt.date) -> _Solve:
        day = with_other_days(run.site, run.days[date], run.earlier, run.read)
        known = solves.setdefault(id(run.days[date]), [])
        if not (found := next((solve for solve in known if _same_past(solve.day, day)), None)):
            known.append(found := _Solve(day))
        return found

    def work(solve: _Solve) -> None:
        step = pool.step_runner(step_for(solve.day.date))
        request = PlanRequest(solve.day.date, options)
        solve.day, solve.plan = lifting_impossible_pins(
            solve.day,
            lambda day: make_plan(day, request, step=step, on_progress=pool.report),
            in_files_too=True,
        )

    def finish(wanted: Iterable[_Solve]) -> None:
        for _ in pool.run_all(work, dict.fromkeys(solve for solve in wanted if solve.plan is None)):
            pool.count_day()

    # Days that only a late truck could join are solved side by side first, in the hope that none does.
    finish(solve_of(run, date) for run in runs if not run.is_chained for date in run.days)
    for date in sorted({date for run in runs for date in run.days}):
        today = [(run, solve_of(run, date)) for run in runs if date in run.days]
        finish(solve for _, solve in today)
        for run, solve in today:
            assert solve.plan
            run.figures[date] = figures_of(solve.plan, usual_trucks(solve.day, run.earlier))
            run.remarks += list(
                solve.day.remarks.query("kind == 'bad_row' or cause in ('other_day', 'amendment')")["message"]
            )
            run.earlier.add(Version(1, solve.day, solve.plan, options))


def _same_past(day: Day, other: Day) -> bool:
    return all(getattr(day, name).equals(getattr(other, name)) for name in ("arrivals", *TAKEN_TABLES))

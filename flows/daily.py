"""A day from its files to its published plan. The steps are written here once, and need no Prefect."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ParamSpec, Protocol, TypeVar

from flows.inbox import stamps
from flows.other_days import draws_on_other_days, with_other_days
from schemas.day import Balance, Day
from schemas.errors import InputRefused
from schemas.options import PlanOptions
from schemas.plan import Plan, Version
from schemas.site import Site
from solver.solution import OnProgress
from tasks.audit import audit
from tasks.balance import balance
from tasks.explain import explain
from tasks.faults import Fault, refusal
from tasks.ingest import ingest
from tasks.publish import Published, publish, unchanged
from tasks.report import draw
from tasks.settings import load_settings
from tasks.solve import commit, solve
from tasks.store.locks import day_lock
from tasks.store.versions import load_version
from tasks.validate import validate

P = ParamSpec("P")
R = TypeVar("R")


class Step(Protocol):
    """Decides how a step is run: as it is, as a Prefect task, or on a Dask worker."""

    def __call__(self, function: Callable[P, R], /) -> Callable[P, R]: ...


def directly(function: Callable[P, R], /) -> Callable[P, R]:
    return function


@dataclass(frozen=True)
class Outcome:
    published: Published
    replaced: Version | None = None

    @property
    def version(self) -> Version:
        return self.published.version


def plan_day(
    site: Site,
    date: dt.date,
    options: PlanOptions,
    *,
    now: int | None = None,
    without_trucks: Sequence[str] = (),
    step: Step = directly,
    on_progress: OnProgress | None = None,
    approve: Callable[[Day, Version | None], None] | None = None,
) -> Outcome:
    """Plan the date, or re-plan it from `now`. `approve` may stop a new version by raising."""

    def read() -> Day:
        raw = step(ingest)(site, date)
        return step(validate)(raw, skip_bad_rows=options.skip_bad_rows)

    files = stamps(site, date)
    day = read()
    with day_lock(site, date):
        # A run that had to wait its turn must not publish older files over newer ones.
        if stamps(site, date) != files:
            day = read()
        if draws_on_other_days(day):
            day = step(with_other_days)(site, day)

        previous = step(load_version)(site, date)
        commitments = commit(day, previous, now, without_trucks)
        if previous and (current := step(unchanged)(site, day, options, commitments, draw=draw)):
            return Outcome(current)
        if approve:
            approve(day, previous)

        plan = plan_of(
            day,
            options,
            previous=previous,
            now=now,
            without_trucks=without_trucks,
            step=step,
            on_progress=on_progress,
        )
        return Outcome(step(publish)(site, day, plan, options, draw=draw), previous)


def plan_of(
    day: Day,
    options: PlanOptions,
    *,
    previous: Version | None = None,
    now: int | None = None,
    without_trucks: Sequence[str] = (),
    step: Step = directly,
    on_progress: OnProgress | None = None,
) -> Plan:
    """The steps from a day's tables to its audited plan, which read and write nothing."""
    supply = step(balance)(day)
    plan = step(solve)(
        day,
        supply,
        options,
        previous=previous,
        now=now,
        without_trucks=without_trucks,
        on_progress=on_progress,
    )
    plan = step(explain)(day, supply, plan)
    step(audit)(day, plan, previous.plan if previous else None)
    return plan


def check_day(site: Site, date: dt.date, *, skip_bad_rows: bool = False) -> tuple[Day, Balance]:
    """The steps before solving, which write nothing, and the settings that only the night would meet."""
    at_night = _faults_at_night(site)
    try:
        day = validate(ingest(site, date), skip_bad_rows=skip_bad_rows)
    except InputRefused as refused:
        if at_night:
            raise InputRefused("\n- ".join([str(refused), *(fault.render() for fault in at_night)])) from None
        raise
    if at_night:
        raise refusal(at_night)
    if draws_on_other_days(day):
        day = with_other_days(site, day)
    return day, balance(day)


def _faults_at_night(site: Site) -> list[Fault]:
    """They never stop a plan, so only `check` and `serve` look for them."""
    from flows.notify import address_faults
    from flows.schedule import schedule_faults

    try:
        settings = load_settings(site)
    except InputRefused:
        return []  # Reading the day names these.
    return schedule_faults(settings) + [Fault("crossdock.toml", words) for words in address_faults(settings)]

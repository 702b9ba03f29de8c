"""A day from its files to its published plan. The steps are written here once, and need no Prefect."""

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import ParamSpec, Protocol, TypeVar

from flows.chosen import still_stands, unlike_the_files, word_of_replacing
from flows.inbox import stamps
from flows.other_days import with_other_days
from flows.what_if import check_what_if, noting_overlay
from schemas.day import Balance, Day
from schemas.errors import InputRefused
from schemas.options import PlanOptions
from schemas.plan import Plan, Version
from schemas.site import Site
from solver.solution import OnProgress
from tasks.audit import audit
from tasks.balance import balance
from tasks.explain import explain, refuse_impossible_pins
from tasks.faults import Fault, refusal
from tasks.ingest import ingest, overlay_account
from tasks.publish import (
    Published,
    keep,
    next_number,
    publish,
    refuse_if_overtaken,
    save_draft,
    unchanged,
)
from tasks.report import draw
from tasks.settings import load_settings
from tasks.solve import ByHand, commit, solve
from tasks.store.locks import day_lock
from tasks.store.versions import Catalogue, load_version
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
    """For a draft, the version that it would replace."""
    overlaid: Sequence[str] = ()
    """What a draft took from its `--with` folder."""

    @property
    def version(self) -> Version:
        return self.published.version

    def warning(self, *warnings: str) -> "Outcome":
        return replace(
            self, published=replace(self.published, warnings=[*self.published.warnings, *warnings])
        )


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
    not_left: Sequence[str] = (),
    draft: str | None = None,
    seen_version: int | None = None,
    unattended: bool = False,
    idle_seconds: float = 0,
) -> Outcome:
    """Plan the date, or re-plan it from `now`, and publish it or else save it as the `draft`.

    `approve` may stop a new version by raising. So does a current version other than `seen_version`.
    An `unattended` run's options are no reason to replace a version that a person chose.
    A search with no budget may take `idle_seconds` to find a better plan.
    """

    def read() -> Day:
        raw = step(ingest)(site, date)
        return step(validate)(raw, skip_bad_rows=options.skip_bad_rows)

    def make(day: Day, previous: Version | None) -> Plan:
        return plan_of(
            day,
            options,
            previous=previous,
            now=now,
            without_trucks=without_trucks,
            step=step,
            on_progress=on_progress,
            not_left=not_left,
            idle_seconds=idle_seconds,
        )

    check_what_if(site, date, draft)
    if draft is not None:
        overlaid, unread = (list(map(str, lines)) for lines in overlay_account(site, [date]))
        # Numbered first, so that a version published meanwhile can only make the draft look too old.
        number, previous = next_number(Catalogue(site), date), step(load_version)(site, date)
        day = noting_overlay(site, step(with_other_days)(site, read()))
        version = Version(number, day, make(day, previous), options, draft)
        return Outcome(step(save_draft)(site, version, draw=draw), previous, overlaid).warning(*unread)

    files = stamps(site, date)
    day = read()
    with day_lock(site, date):
        refuse_if_overtaken(site, date, seen_version)
        # A run that had to wait its turn must not publish older files over newer ones.
        if stamps(site, date) != files:
            day = read()
        day = step(with_other_days)(site, day)

        previous = step(load_version)(site, date)
        commitments = commit(day, previous, now, without_trucks, not_left)
        if previous and (current := step(unchanged)(site, day, options, commitments, draw=draw)):
            return Outcome(current)
        chosen = previous if previous and previous.is_chosen and now is None else None
        if chosen and still_stands(site, chosen, day, None if unattended else options):
            kept = step(keep)(site, chosen, day.settings.report, draw=draw)
            return Outcome(kept).warning(*unlike_the_files(chosen, day))
        if approve:
            approve(day, previous)

        plan = make(day, previous)
        outcome = Outcome(step(publish)(site, day, plan, options, draw=draw), previous)
        return outcome.warning(word_of_replacing(chosen, day)) if chosen else outcome


def read_day(site: Site, date: dt.date, *, skip_bad_rows: bool = False) -> Day:
    """All that the date would now be planned from. Nothing is written."""
    return with_other_days(site, validate(ingest(site, date), skip_bad_rows=skip_bad_rows))


def plan_of(
    day: Day,
    options: PlanOptions,
    *,
    previous: Version | None = None,
    now: int | None = None,
    without_trucks: Sequence[str] = (),
    step: Step = directly,
    on_progress: OnProgress | None = None,
    not_left: Sequence[str] = (),
    by_hand: ByHand | None = None,
    is_priced_only: bool = False,
    idle_seconds: float = 0,
) -> Plan:
    """The steps from a day's tables to its audited plan, which read and write nothing.

    One that `is_priced_only` still needs `explained_and_audited` before anyone acts on it.
    """
    supply = step(balance)(day)
    # Once trips have left, only the explanation knows which pins are still open.
    if now is None and not (previous and previous.plan.commitments):
        refuse_impossible_pins(day, supply)
    plan = step(solve)(
        day,
        supply,
        options,
        previous=previous,
        now=now,
        without_trucks=without_trucks,
        on_progress=on_progress,
        not_left=not_left,
        by_hand=by_hand,
        idle_seconds=idle_seconds,
    )
    return plan if is_priced_only else explained_and_audited(day, supply, plan, previous, step)


def explained_and_audited(
    day: Day, supply: Balance, plan: Plan, previous: Version | None, step: Step = directly
) -> Plan:
    plan = step(explain)(day, supply, plan)
    step(audit)(day, plan, previous.plan if previous else None)
    return plan


def check_day(site: Site, date: dt.date, *, skip_bad_rows: bool = False) -> tuple[Day, Balance]:
    """The steps before solving, which write nothing, and the settings that only the night would meet."""
    at_night = _faults_at_night(site)
    try:
        day = read_day(site, date, skip_bad_rows=skip_bad_rows)
    except InputRefused as refused:
        if at_night:
            raise InputRefused("\n- ".join([str(refused), *(fault.render() for fault in at_night)])) from None
        raise
    if at_night:
        raise refusal(at_night)
    supply = balance(day)
    refuse_impossible_pins(day, supply)
    return day, supply


def _faults_at_night(site: Site) -> list[Fault]:
    """They never stop a plan, so only `check` and `serve` look for them."""
    from flows.notify import address_faults
    from flows.schedule import schedule_faults

    try:
        settings = load_settings(site)
    except InputRefused:
        return []  # Reading the day names these.
    return schedule_faults(settings) + [Fault("crossdock.toml", words) for words in address_faults(settings)]

"""A day from its files to its published plan. The steps are listed here once, and need no Prefect."""

from collections.abc import Callable
from dataclasses import replace

from flows.day.chosen_version import replacement_warning, restored_version_warnings, should_keep
from flows.day.incident import amendments_after
from flows.day.other_days import with_other_days, with_owed_goods
from flows.day.outcome import Outcome
from flows.day.state import remember_files
from flows.day.steps import StepRunner, directly
from flows.day.what_if import check_what_if, with_overlay_note
from schemas.day import Balance, Day
from schemas.plan import Commitments, Plan, Version
from schemas.request import PlanRequest
from schemas.site import Site
from solver.solution import OnProgress
from tasks.amend import amend, current_amendments, lift_pins_to, lifting_impossible_pins
from tasks.audit import audit
from tasks.balance import balance
from tasks.changed_inputs import changed_inputs
from tasks.explain import explain, refuse_impossible_pins
from tasks.file_stamps import file_stamps
from tasks.ingest import describe_overlay, ingest
from tasks.publish import keep, next_number, publish, refuse_if_overtaken, save_draft, unchanged
from tasks.report import draw
from tasks.solve import ByHand, next_commitments, solve
from tasks.store import Catalogue, day_lock, load_version
from tasks.validate import validate


def plan_day(
    site: Site,
    request: PlanRequest,
    step: StepRunner = directly,
    on_progress: OnProgress | None = None,
    approve: Callable[[Day, Version | None], None] | None = None,
) -> Outcome:
    """Plan or re-plan a date, and publish the plan or save it as a draft.

    `approve` is given the day and its current version before a search, and may stop the run by raising.
    """
    check_what_if(site, request)
    if request.draft is not None:
        return _draft_day(site, request, step, on_progress)

    date, options = request.date, request.options
    files = file_stamps(site, date)
    filed = _read(site, request, step)
    with day_lock(site, date):
        refuse_if_overtaken(site, date, request.seen_version)
        # A run that had to wait its turn must not publish older files over newer ones.
        if file_stamps(site, date) != files:
            filed = _read(site, request, step)
        previous = step(load_version)(site, date)
        day, commitments = _as_amended(site, request, filed, previous, step)
        if previous and (current := step(unchanged)(site, day, options, commitments, draw=draw)):
            return Outcome(current)
        chosen = previous if previous and previous.is_chosen and not request.replan else None
        if chosen and should_keep(site, chosen, filed, request):
            kept = step(keep)(site, chosen, day.settings, draw=draw)
            return Outcome(kept).with_warnings(*restored_version_warnings(chosen, day))
        if approve:
            approve(day, previous)
        day, plan = lifting_impossible_pins(
            day, lambda day: make_plan(day, request, previous, step, on_progress)
        )
        if previous and request.only_if_better and _is_no_better(day, plan, previous):
            return Outcome(step(keep)(site, previous, day.settings, draw=draw))
        outcome = Outcome(step(publish)(site, day, plan, options, draw=draw), previous)
        remember_files(site, outcome.version, files)
        return outcome.with_warnings(replacement_warning(chosen, day)) if chosen else outcome


def make_plan(
    day: Day,
    request: PlanRequest,
    previous: Version | None = None,
    step: StepRunner = directly,
    on_progress: OnProgress | None = None,
    by_hand: ByHand | None = None,
) -> Plan:
    """Balance, solve, explain and audit a day. Nothing is read from the site or written to it."""
    supply = step(balance)(day)
    # Once trips have left, only the explanation knows which pins are still open.
    if not (request.replan or (previous and (previous.plan.commitments or previous.actuals))):
        refuse_impossible_pins(day, supply)
    plan = step(solve)(
        day,
        supply,
        request.options,
        previous=previous,
        replan=request.replan,
        on_progress=on_progress,
        by_hand=by_hand,
        idle_seconds=request.idle_seconds,
    )
    return explain_and_audit(day, supply, plan, previous, step)


def explain_and_audit(
    day: Day, supply: Balance, plan: Plan, previous: Version | None, step: StepRunner = directly
) -> Plan:
    """Give a solved plan its exceptions and reasons. Raises if it breaks a rule."""
    plan = step(explain)(day, supply, plan)
    step(audit)(day, plan, previous.plan if previous else None)
    return plan


def _draft_day(site: Site, request: PlanRequest, step: StepRunner, on_progress: OnProgress | None) -> Outcome:
    overlaid, unread = describe_overlay(site, [request.date])
    # Numbered first, so that a version published meanwhile can only make the draft look too old.
    number, previous = next_number(Catalogue(site), request.date), step(load_version)(site, request.date)
    day, _ = _as_amended(site, request, _read(site, request, step), previous, step)
    day, plan = lifting_impossible_pins(
        with_overlay_note(site, day), lambda day: make_plan(day, request, previous, step, on_progress)
    )
    saved = step(save_draft)(site, Version(number, day, plan, request.options, request.draft), draw=draw)
    return Outcome(saved, previous, overlaid).with_warnings(*unread)


def _read(site: Site, request: PlanRequest, step: StepRunner) -> Day:
    raw = step(ingest)(site, request.date)
    return step(validate)(raw, skip_bad_rows=request.options.skip_bad_rows)


def _as_amended(
    site: Site, request: PlanRequest, filed: Day, previous: Version | None, step: StepRunner
) -> tuple[Day, Commitments | None]:
    """Add to the files the planner's decisions and the other days, and find what re-planning has fixed."""
    earlier = previous.day.amendments if previous else current_amendments(site, request.date)
    day = step(amend)(with_owed_goods(site, filed), amendments_after(earlier, request))
    day = step(with_other_days)(site, day)
    # A record alone is no reason for another version.
    unrecorded = replace(previous, actuals=None) if previous and not request.replan else previous
    commitments = next_commitments(day, unrecorded, request.replan)
    return lift_pins_to(day, commitments.without_trucks if commitments else ()), commitments


def _is_no_better(day: Day, plan: Plan, previous: Version) -> bool:
    return not changed_inputs(previous.day, day) and plan.rank >= previous.plan.rank

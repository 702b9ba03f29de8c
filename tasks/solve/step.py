"""From a validated day to its plan: afresh, or around the trips that have already left."""

from dataclasses import replace
from functools import partial

from schemas.day import Balance, Day
from schemas.options import PlanOptions
from schemas.plan import Commitments, Plan, Version
from schemas.request import Replan
from solver.solution import OnProgress
from tasks.balance import is_on_hold
from tasks.changed_inputs import changed_inputs
from tasks.solve.by_hand import ByHand, refusing_infeasible_stops, routes_of, solve_fixed_routes
from tasks.solve.planner import Planner
from tasks.solve.replanning.commitments import has_left, next_commitments
from tasks.solve.searching import search


def solve(
    day: Day,
    balance: Balance,
    options: PlanOptions,
    *,
    previous: Version | None = None,
    replan: Replan | None = None,
    on_progress: OnProgress | None = None,
    by_hand: ByHand | None = None,
    idle_seconds: float = 0,
) -> Plan:
    """Make a day's plan, which is still to be explained.

    `previous` is the date's current version. What an earlier re-plan fixed holds even without a `replan`.
    """
    commitments = next_commitments(day, previous, replan)
    if previous and commitments and not by_hand and _still_holds(previous, day, commitments):
        # A plain plan with other options asks for another search. A re-plan has no such aim.
        same_options = replace(options, skip_bad_rows=previous.options.skip_bad_rows) == previous.options
        if replan or same_options:
            return replace(_without_stale_sentences(previous, day), commitments=commitments)
    planner = Planner(day, balance, options, previous, commitments)
    start = by_hand and routes_of(by_hand.stops, by_hand.routes, day, balance)
    with refusing_infeasible_stops(day, balance):
        if by_hand and not by_hand.improve:
            return planner.plan(solve_fixed_routes, start, start or ())
        # The other methods refuse pins.
        if day.pins.empty or options.method != "anneal":
            return planner.plan(partial(search, options, on_progress, idle_seconds=idle_seconds), start)
        return planner.plan_and_price_pins(on_progress, start, idle_seconds)


def _still_holds(previous: Version, day: Day, commitments: Commitments) -> bool:
    """Whether the inputs are unchanged, no truck is newly late or back, and each trip can still leave."""
    routes, earlier = previous.plan.routes, previous.plan.commitments or Commitments(0)
    if commitments.delays != earlier.delays or earlier.without_trucks.keys() - commitments.without_trucks:
        return False
    to_come = routes[~has_left(routes, commitments)]
    is_off = (to_come["departs_at"] < commitments.now) | to_come["truck_id"].isin(commitments.without_trucks)
    # An earlier release matched holds less widely.
    is_held = is_on_hold(previous.plan.loads[~has_left(previous.plan.loads, commitments)], day.holds)
    return not (is_off.any() or is_held.any() or changed_inputs(previous.day, day))


def _without_stale_sentences(previous: Version, day: Day) -> Plan:
    """Drop the sentences that `explain` must write again, since remarks and the language are no input."""
    exceptions, dispatch = previous.plan.exceptions, previous.plan.dispatch
    exceptions = exceptions[~exceptions["message"].isin(previous.day.remarks["message"])]
    has_phrases = (exceptions["message_phrase"] != "").any() or (dispatch["reason_phrase"] != "").any()
    # An earlier release stored only text, which cannot be put into another language.
    if not has_phrases and previous.day.settings.dock.language != day.settings.dock.language:
        exceptions, dispatch = exceptions[:0], dispatch.assign(reason="")
    return replace(previous.plan, exceptions=exceptions, dispatch=dispatch)

"""From a validated day to its plan: afresh, or around the trips that have already left."""

from dataclasses import replace
from functools import partial

from schemas.day import Balance, Day
from schemas.options import PlanOptions
from schemas.plan import Commitments, Plan, Version
from schemas.request import Replan
from solver.solution import OnProgress
from tasks.solve.by_hand import ByHand, as_they_stand, naming_the_stop, routes_of
from tasks.solve.plan_in_force import same_inputs
from tasks.solve.planner import Planner
from tasks.solve.replanning.commitments import commit, has_left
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
    """The plan, still to be explained.

    `previous` is the date's current version. What an earlier re-plan fixed holds even without a `replan`.
    """
    commitments = commit(day, previous, replan)
    if previous and commitments and not by_hand and _still_holds(previous, day, commitments):
        # A plain plan with other options asks for another search. A re-plan has no such aim.
        same_options = replace(options, skip_bad_rows=previous.options.skip_bad_rows) == previous.options
        if replan or same_options:
            return replace(previous.plan, commitments=commitments)
    planner = Planner(day, balance, options, previous, commitments)
    start = by_hand and routes_of(by_hand.stops, by_hand.routes, day, balance)
    with naming_the_stop(day, balance):
        if by_hand and not by_hand.improve:
            return planner.plan(as_they_stand, start, start or ())
        # The other methods refuse pins.
        if day.pins.empty or options.method != "anneal":
            return planner.plan(partial(search, options, on_progress, idle_seconds=idle_seconds), start)
        return planner.plan_and_price_pins(on_progress, start, idle_seconds)


def _still_holds(previous: Version, day: Day, commitments: Commitments) -> bool:
    routes = previous.plan.routes
    to_come = routes[~has_left(routes, commitments)]
    is_off = (to_come["departs_at"] < commitments.now) | to_come["truck_id"].isin(commitments.without_trucks)
    return same_inputs(day, previous.day) and not is_off.any()

"""From a validated day to its plan: afresh, or around the trips that have already left."""

import os
from collections.abc import Iterable
from dataclasses import replace

from schemas.day import Balance, Day
from schemas.errors import InputRefused
from schemas.options import PlanOptions
from schemas.plan import Commitments, Plan, SolverRun, Version
from solver.problem import Problem
from solver.solution import Budget, OnProgress, Route, Solution, Unsupported
from tasks.solve.load_rules import days_left
from tasks.solve.picks import pick_pallets, stock_after
from tasks.solve.plan_in_force import breaks_of, loads_gone, picks_of, same_inputs, trips_of
from tasks.solve.plan_tables import tabulate
from tasks.solve.problem import build_problem, stock_of, with_stock
from tasks.solve.replanning.commitments import commit, has_left, parted
from tasks.solve.replanning.contradictions import refuse_contradictions
from tasks.solve.replanning.fleet_now import fleet_now
from tasks.solve.replanning.loadings import with_begun_loadings
from tasks.solve.replanning.remainder import move_cost_of, remainder_of
from tasks.solve.solved_day import SolvedDay, add_up


def solve(
    day: Day,
    balance: Balance,
    options: PlanOptions,
    *,
    previous: Version | None = None,
    now: int | None = None,
    without_trucks: Iterable[str] = (),
    on_progress: OnProgress | None = None,
    not_left: Iterable[str] = (),
) -> Plan:
    """The plan, still to be explained.

    `previous` is the date's current version. What an earlier re-plan fixed holds even without `now`.
    """
    commitments = commit(day, previous, now, without_trucks, not_left)
    if previous is None or commitments is None:
        return _plan_afresh(day, balance, options, on_progress)
    # A plain plan with other options asks for another search. A re-plan has no such aim.
    search_again = (
        now is None and replace(options, skip_bad_rows=previous.options.skip_bad_rows) != previous.options
    )
    if _still_holds(previous, day, commitments) and not search_again:
        plan = previous.plan
    else:
        plan = _plan_the_rest(day, balance, options, on_progress, previous.plan, commitments)
    return replace(plan, commitments=commitments)


def _plan_afresh(day: Day, balance: Balance, options: PlanOptions, on_progress: OnProgress | None) -> Plan:
    problem = build_problem(day, balance)
    solution = _search(problem, options, on_progress)
    trips, life_left = list(solution.trips), days_left(day, balance)
    picks = pick_pallets(balance, stock_of(balance), life_left, problem.lines, trips, solution.delivered)
    solved = SolvedDay(day, balance, problem, trips, picks, problem.trucks, breaks=solution.breaks)
    return _plan(solved, solution, options)


def _still_holds(previous: Version, day: Day, commitments: Commitments) -> bool:
    routes = previous.plan.routes
    to_come = routes[~has_left(routes, commitments)]
    is_off = (to_come["departs_at"] < commitments.now) | to_come["truck_id"].isin(commitments.without_trucks)
    return same_inputs(day, previous.day) and not is_off.any()


def _plan_the_rest(
    day: Day,
    balance: Balance,
    options: PlanOptions,
    on_progress: OnProgress | None,
    current: Plan,
    commitments: Commitments,
) -> Plan:
    now, whole, life_left = commitments.now, build_problem(day, balance), days_left(day, balance)
    loads = loads_gone(current, balance, commitments)
    refuse_contradictions(day, replace(current, commitments=commitments), loads)

    planned = trips_of(current, day, balance)
    gone, to_come = parted(planned, day, commitments)
    picked = picks_of(loads, day, gone)
    stock, fleet = (
        stock_after(balance, picked),
        fleet_now(day, whole, planned, breaks_of(current, day), commitments),
    )
    received = add_up(
        [pick.grams for pick in picked], by=[pick.line for pick in picked], size=len(balance.lines)
    )
    rest = remainder_of(
        with_stock(fleet.problem, stock, life_left), gone, received, move_cost_of(day, current)
    )
    start = rest.start_from(to_come)
    solution = rest.in_whole_day(_search(rest.problem, options, on_progress, start), whole)

    trips = sorted([*gone, *solution.trips], key=lambda trip: trip.truck)
    numbers = [number for number, trip in enumerate(trips) if trip.departs >= now]
    picks = picks_of(loads, day, trips) + [
        pick._replace(trip=numbers[pick.trip])
        for pick in pick_pallets(balance, stock, life_left, whole.lines, solution.trips, solution.delivered)
    ]
    if doors := fleet.problem.doors:
        trips = with_begun_loadings(trips, to_come, picks, stock, doors, now)
    solved = SolvedDay(
        day, balance, whole, trips, picks, fleet.problem.trucks, now, fleet.breaks | solution.breaks
    )
    return _plan(solved, solution, options)


def _search(
    problem: Problem, options: PlanOptions, on_progress: OnProgress | None, start: list[Route] | None = None
) -> Solution:
    # Loading numba takes a while, and a plan that still holds does not need it.
    import solver

    budget = Budget(options.seconds, options.iterations, _threads(options))
    try:
        return solver.solve(
            problem, budget, options.seed, start, method=options.method, on_progress=on_progress
        )
    except Unsupported as refusal:
        raise InputRefused(str(refusal)) from refusal


def _threads(options: PlanOptions) -> int:
    if options.threads:
        return options.threads
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _plan(solved: SolvedDay, solution: Solution, options: PlanOptions) -> Plan:
    seconds = round(solution.seconds, 3)
    run = SolverRun(options.method, options.seed, int(solution.iterations), seconds, _threads(options))
    plan = tabulate(solved, run)
    if solution.lower_bound is None:
        return plan
    # The solver's bound leaves out trips that had left, so it is the gap that carries over.
    gap = max(solution.score.cost - solution.lower_bound, 0)
    lower_bound = round(float(plan.costs["total"] - gap), 2)
    return replace(plan, solver=replace(run, lower_bound=lower_bound, proven_optimal=solution.proven_optimal))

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
from tasks.solve.picks import pick_pallets, stock_after
from tasks.solve.plan_in_force import loads_gone, picks_of, same_inputs, trips_of
from tasks.solve.plan_tables import tabulate
from tasks.solve.problem import build_problem, stock_of
from tasks.solve.replanning.commitments import commit
from tasks.solve.replanning.contradictions import refuse_contradictions
from tasks.solve.replanning.fleet_now import fleet_now
from tasks.solve.replanning.remainder import move_cost_of, remainder_of
from tasks.solve.solved_day import SolvedDay


def solve(
    day: Day,
    balance: Balance,
    options: PlanOptions,
    *,
    previous: Version | None = None,
    now: int | None = None,
    without_trucks: Iterable[str] = (),
    on_progress: OnProgress | None = None,
) -> Plan:
    """The plan, still to be explained.

    `previous` is the date's current version. What an earlier re-plan fixed holds even without `now`.
    """
    commitments = commit(day, previous, now, without_trucks)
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
    picks = pick_pallets(balance, stock_of(balance), problem.lines, solution.trips, solution.delivered)
    return _plan(
        SolvedDay(day, balance, problem, list(solution.trips), picks, problem.trucks), solution, options
    )


def _still_holds(previous: Version, day: Day, commitments: Commitments) -> bool:
    routes = previous.plan.routes
    to_come = routes[routes["departs_at"] >= commitments.now]
    return same_inputs(day, previous.day) and set(to_come["truck_id"]).isdisjoint(commitments.without_trucks)


def _plan_the_rest(
    day: Day,
    balance: Balance,
    options: PlanOptions,
    on_progress: OnProgress | None,
    current: Plan,
    commitments: Commitments,
) -> Plan:
    whole = build_problem(day, balance)
    planned = trips_of(current, day, balance)
    gone = [trip for trip in planned if trip.departs < commitments.now]
    loads = loads_gone(current, balance, commitments.now)
    refuse_contradictions(day, current, loads)

    picks = picks_of(loads)
    stock, fleet = stock_after(balance, picks), fleet_now(day, whole, gone, commitments)
    rest = remainder_of(whole, gone, stock, fleet, move_cost_of(day, current))
    solution = _search(rest.problem, options, on_progress, rest.start_from(planned))

    trips, delivered = rest.in_whole_day(solution, whole)
    picks += pick_pallets(balance, stock, whole.lines, trips, delivered)
    trips = sorted([*gone, *trips], key=lambda trip: (trip.truck, trip.departs))
    return _plan(SolvedDay(day, balance, whole, trips, picks, fleet, commitments.now), solution, options)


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

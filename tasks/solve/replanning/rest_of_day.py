"""Solving what is still open, and joining it to the trips that have left."""

from collections.abc import Sequence

from schemas.actuals import Actuals
from schemas.day import Balance, Day
from schemas.i18n import Phrase
from schemas.plan import Commitments, Plan
from solver.solution import Route, Solution, Trip, trip_numbers
from tasks.solve.by_hand import InfeasibleStop
from tasks.solve.from_tables import breaks_of, departed_loads, picks_of, trips_of
from tasks.solve.load_rules import days_left
from tasks.solve.loaded_trips import LoadedTrips, add_up
from tasks.solve.picks import pick_pallets, stock_after
from tasks.solve.problem import build_problem, with_stock
from tasks.solve.replanning.commitments import split_departed
from tasks.solve.replanning.contradictions import refuse_contradictions
from tasks.solve.replanning.fleet_now import fleet_now
from tasks.solve.replanning.late_trips import with_new_times
from tasks.solve.replanning.loadings import with_begun_loadings
from tasks.solve.replanning.recorded import stock_to_plan
from tasks.solve.replanning.remainder import Remainder, move_cost_of, remainder_of
from tasks.solve.searching import Search


def solve_the_rest(
    day: Day,
    balance: Balance,
    current: Plan,
    commitments: Commitments,
    find: Search,
    by_hand: Sequence[Route] | None,
    actuals: Actuals | None = None,
) -> tuple[LoadedTrips, Solution]:
    """Solve what is still open, starting from the current plan or a planner's routes for the day."""
    now, whole, life_left = commitments.now, build_problem(day, balance), days_left(day, balance)
    current = with_new_times(current, day, balance, whole, commitments)
    loads = departed_loads(current, balance, commitments)
    refuse_contradictions(day, current, loads)

    planned = trips_of(current, day, balance)
    gone, to_come = split_departed(planned, day, commitments)
    picked = picks_of(loads, day, gone)
    stock, fleet = (
        stock_to_plan(stock_after(balance, picked), balance, actuals),
        fleet_now(day, whole, planned, breaks_of(current, day), commitments),
    )
    if actuals and actuals.is_closed:
        fleet.problem.trucks.max_trips[:] = 0
    received = add_up(
        [pick.grams for pick in picked], by=[pick.line for pick in picked], size=len(balance.lines)
    )
    rest = remainder_of(
        with_stock(fleet.problem, stock, life_left), gone, received, move_cost_of(day, current)
    )
    start = [trip.route for trip in to_come] if by_hand is None else _still_to_leave(by_hand, gone, rest)
    try:
        solution = rest.in_whole_day(find(rest.problem, rest.start_from(start)), whole)
    except InfeasibleStop as stop:
        raise InfeasibleStop(
            int(rest.customers[stop.customer]), int(rest.trucks[stop.truck]), stop.why
        ) from None

    trips = sorted([*gone, *solution.trips], key=lambda trip: trip.truck)
    numbers = [number for number, trip in enumerate(trips) if not any(trip is left for left in gone)]
    picks = picks_of(loads, day, trips) + [
        pick._replace(trip=numbers[pick.trip])
        for pick in pick_pallets(balance, stock, life_left, whole.lines, solution.trips, solution.delivered)
    ]
    if doors := fleet.problem.doors:
        trips = with_begun_loadings(trips, to_come, picks, stock, doors, now)
    breaks = fleet.breaks | solution.breaks
    return LoadedTrips(day, balance, whole, trips, picks, breaks), solution


def _still_to_leave(routes: Sequence[Route], gone: list[Trip], rest: Remainder) -> list[Route]:
    left = {(trip.truck, number): trip.stops for trip, number in zip(gone, trip_numbers(gone), strict=True)}
    to_come = []
    for route, number in zip(routes, trip_numbers(routes), strict=True):
        aboard = left.get((route.truck, number))
        if aboard is not None and (moved := [stop for stop in route.stops if stop not in aboard]):
            raise InfeasibleStop(moved[0], route.truck, Phrase("that trip has already left"))
        if aboard is not None:
            continue
        if route.truck not in rest.trucks:
            raise InfeasibleStop(route.stops[0], route.truck, Phrase("the truck can make no further trip"))
        if served := [stop for stop in route.stops if stop not in rest.customers]:
            raise InfeasibleStop(served[0], route.truck, Phrase("its goods have already left"))
        to_come.append(route)
    return to_come

"""Making one plan of a day, and with pins a second without them, to learn what they cost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from schemas.day import Balance, Day
from schemas.options import PlanOptions
from schemas.plan import Commitments, Plan, SolverRun, Version
from solver.routes.pins import listed, unkept
from solver.routes.steady_trucks import with_steady_trucks
from solver.solution import OnProgress, Route, Solution
from tasks.changed_inputs import changed_inputs
from tasks.solve.by_hand import routes_of
from tasks.solve.load_rules import days_left
from tasks.solve.loaded_trips import LoadedTrips
from tasks.solve.picks import pick_pallets
from tasks.solve.pin_rules import pinned_calls
from tasks.solve.problem import build_problem, customers_of, stock_of
from tasks.solve.replanning.commitments import has_left
from tasks.solve.replanning.rest_of_day import solve_the_rest
from tasks.solve.searching import Search, half_search, threads_of
from tasks.solve.to_tables import tabulate


@dataclass(frozen=True)
class Planner:
    """Makes plans of one day, afresh or around the trips that have left."""

    day: Day
    balance: Balance
    options: PlanOptions
    previous: Version | None
    commitments: Commitments | None

    @property
    def current(self) -> Plan | None:
        return self.previous.plan if self.previous else None

    def plan(self, find: Search, start: Sequence[Route] | None, preferred: Sequence[Route] = ()) -> Plan:
        """Make one plan with the given search.

        Identical trucks keep the stops that they have in `preferred`, and then in the current plan.
        """
        if self.previous and self.commitments:
            loaded, solution = solve_the_rest(
                self.day,
                self.balance,
                self.previous.plan,
                self.commitments,
                find,
                start,
                self.previous.actuals,
            )
        else:
            loaded, solution = self._solve_afresh(find, start or (), preferred)
        options, seconds = self.options, round(solution.seconds, 3)
        run = SolverRun(options.method, options.seed, int(solution.iterations), seconds, threads_of(options))
        plan = tabulate(loaded, run, self.commitments)
        if solution.lower_bound is None:
            return plan
        # The solver's bound leaves out trips that had left, so it is the gap that carries over.
        gap = max(solution.score.cost - solution.lower_bound, 0)
        lower_bound = round(float(plan.costs["total"] - gap), 2)
        return replace(
            plan, solver=replace(run, lower_bound=lower_bound, proven_optimal=solution.proven_optimal)
        )

    def plan_and_price_pins(
        self, on_progress: OnProgress | None, start: Sequence[Route] | None, idle_seconds: float
    ) -> Plan:
        """Plan without the pins and then with them, so that their cost can be told."""
        options, customers = self.options, customers_of(self.day, self.balance).index
        pins = pinned_calls(self.day.pins, customers, pd.Index(self.day.trucks["truck_id"]))
        preferred = [Route(pin.truck, (pin.customer,)) for pin in listed(pins)] if pins else []
        first_half = half_search(options, on_progress, second=False, idle_seconds=idle_seconds)
        free = self._without_pins().plan(first_half, None, preferred)
        current = self._current_if_only_pins_differ()
        best = min(free, current or free, key=lambda plan: plan.rank)
        if start is None and not self.commitments:
            is_kept = pins is None or not unkept(pins, self._routes(free))
            if is_kept and best is free and self.balance.lines["pinned_kg"].isna().all():
                return replace(free, without_pins=free)
            # So one pin does not reshuffle the day, and a plan's own stops give no worse a plan.
            start = self._routes(current or free)
        if options.seconds is None:
            options = replace(options, iterations=max(free.solver.iterations, 1))
        plan = self.plan(half_search(options, on_progress, second=True), start)
        seconds = round(plan.solver.seconds + free.solver.seconds, 3)
        return replace(plan, solver=replace(plan.solver, seconds=seconds), without_pins=best)

    def _solve_afresh(
        self, find: Search, start: Sequence[Route], preferred: Sequence[Route]
    ) -> tuple[LoadedTrips, Solution]:
        day, balance, problem = self.day, self.balance, build_problem(self.day, self.balance)
        solution = find(problem, start)
        for before in self._routes(self.current) if self.current else (), preferred:
            solution = with_steady_trucks(problem, solution, before) if before else solution
        trips, life_left = list(solution.trips), days_left(day, balance)
        picks = pick_pallets(balance, stock_of(balance), life_left, problem.lines, trips, solution.delivered)
        return LoadedTrips(day, balance, problem, trips, picks, solution.breaks), solution

    def _without_pins(self) -> "Planner":
        """Return a planner of this day without its pins.

        Those of customers whose goods have left stay, since the goods may be beyond the order's bounds.
        """
        gone, lines, pins = pd.Series([], dtype="str"), self.balance.lines, self.day.pins
        if self.current and self.commitments:
            gone = self.current.stops["customer_id"][has_left(self.current.stops, self.commitments)]
        lines = lines.assign(pinned_kg=lines["pinned_kg"].where(lines["customer_id"].isin(gone)))
        day = replace(self.day, pins=pins[pins["customer_id"].isin(gone)].reset_index(drop=True))
        return replace(self, day=day, balance=replace(self.balance, lines=lines))

    def _routes(self, plan: Plan) -> list[Route]:
        return routes_of(plan.stops, plan.routes, self.day, self.balance)

    def _current_if_only_pins_differ(self) -> Plan | None:
        previous = self.previous
        if previous is None or previous.plan.commitments != self.commitments:
            return None
        return previous.plan if set(changed_inputs(previous.day, self.day)) <= {"pins", "bad rows"} else None

"""PyVRP on a day of fixed quantities, with every rule and cost that the day has."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.peers.open_spans import Span, open_spans
from benchmarks.peers.routing import Routes
from schemas.clock import LAST_MINUTE
from solver.problem import NO_ROAD, Floats, Ints, Problem
from solver.routes.access import truck_kinds
from solver.rules import Rule, rules_in_use

KEPT = {Rule.PACKS, Rule.ACCESS, Rule.RETURNS, Rule.WORKING_TIME, Rule.VOLUME, Rule.CLOSURES, Rule.WAGES}
MEAN_LEG_COST, MEAN_LOAD, TICKS_PER_MINUTE = 10**7, 10**4, 400
"""Fine enough that rounding does not matter, and alike for time and load, which start at one penalty."""
TOO_LONG = 2 * LAST_MINUTE
FIRST_PENALTY, MOST_PENALTY = 10**4, 10**7
"""At first, a usual load too many costs ten legs. Much more or less gave dearer plans on tight fleets."""


class Penalties(pyvrp.PenaltyParams):  # type: ignore[misc]
    """PyVRP starts halfway to the highest penalty, and a short run ends before that has come down."""

    def midpoint_penalties(self, data: Any) -> tuple[list[float], float, float]:
        return [FIRST_PENALTY] * data.num_load_dimensions, FIRST_PENALTY, FIRST_PENALTY


class Call(NamedTuple):
    """One of the ways to serve a customer. PyVRP chooses one of them."""

    customer: int
    span: Span
    allowed: list[bool]
    """By kind of truck."""


def route(problem: Problem, seconds: float, seed: int) -> Routes:
    """Its best routes, whether or not they keep the rules."""
    _refuse_other_rules(problem)
    kinds = truck_kinds(problem)
    examples = [trucks[0] for trucks in kinds]
    calls = _calls(problem, examples)
    params = pyvrp.SolveParams(penalty=Penalties(max_penalty=MOST_PENALTY))
    with warnings.catch_warnings(action="ignore"):
        data = _data(problem, kinds, calls)
        best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False, params=params).best
    idle = [iter(trucks) for trucks in kinds]
    return [
        (
            next(idle[found.vehicle_type()]),
            tuple(calls[visit.idx].customer for visit in found if visit.is_client()),
        )
        for found in best.routes()
    ]


def _refuse_other_rules(problem: Problem) -> None:
    others = [rule.value for rule in rules_in_use(problem) if rule not in KEPT]
    if (problem.lines.min != problem.lines.max).any():
        others.append("a choice of quantities")
    if problem.customers.early_cost.any() or problem.customers.late_cost.any():
        others.append("early or late costs")
    if others:
        raise ValueError(f"PyVRP is not given {' or '.join(others)}.")


def _calls(problem: Problem, trucks: list[int]) -> list[Call]:
    calls = []
    for customer, by_truck in enumerate(open_spans(problem, trucks)):
        for span in sorted({span for own in by_truck for span in own}):
            allowed = [any(wider.holds(span) for wider in own) for own in by_truck]
            calls.append(Call(customer, span, allowed))
    return calls


def _data(problem: Problem, kinds: list[list[int]], calls: list[Call]) -> Any:
    """Each call has a location of its own, because a truck is barred by the legs that lead there."""
    trucks, scale = problem.trucks, MEAN_LEG_COST / (problem.cost[problem.duration < NO_ROAD].mean() or 1)
    wage = np.zeros(len(trucks.capacity)) if problem.wage is None else problem.wage
    loads, capacities = _loads_and_capacities(problem)
    clients, groups = _clients_and_groups(problem, calls, loads)
    legs = np.ix_(*[[*(call.customer for call in calls), problem.dock]] * 2)
    vehicle_types, costs, durations = [], [], []
    for profile, (truck, *others) in enumerate(kinds):
        vehicle_types.append(
            pyvrp.VehicleType(
                1 + len(others),
                capacity=capacities[truck].tolist(),
                fixed_cost=round(trucks.fixed_cost[truck] * scale),
                tw_early=_ticks(trucks.available_from[truck]),
                tw_late=_ticks(trucks.available_until[truck]),
                shift_duration=_ticks(trucks.max_duration[truck]),
                unit_duration_cost=round(wage[truck] * scale / TICKS_PER_MINUTE),
                profile=profile,
            )
        )
        minutes = problem.duration[legs].astype(np.int64).clip(max=TOO_LONG)
        cost = np.where(minutes < TOO_LONG, problem.cost[legs], 0) * trucks.cost_factor[truck]
        minutes[:, [not call.allowed[profile] for call in calls] + [False]] = TOO_LONG
        for matrix in minutes, cost:
            matrix[:, -1] *= trucks.returns[truck]
            np.fill_diagonal(matrix, 0)
        durations.append(minutes * TICKS_PER_MINUTE)
        costs.append(np.rint(cost * scale).astype(np.int64))
    places = [pyvrp.Location(0, 0) for _ in range(len(calls) + 1)]
    return pyvrp.ProblemData(
        places, clients, [pyvrp.Depot(len(calls))], vehicle_types, costs, durations, groups
    )


def _clients_and_groups(problem: Problem, calls: list[Call], loads: Ints) -> tuple[list[Any], list[Any]]:
    ways = np.bincount([call.customer for call in calls])
    group_of = {customer: group for group, customer in enumerate(np.flatnonzero(ways > 1).tolist())}
    clients, groups = [], [pyvrp.ClientGroup() for _ in group_of]
    for number, (customer, span, _) in enumerate(calls):
        if (group := group_of.get(customer)) is not None:
            groups[group].add_client(number)
        clients.append(
            pyvrp.Client(
                number,
                delivery=loads[customer].tolist(),
                service_duration=_ticks(problem.customers.service[customer]),
                tw_early=_ticks(span.first),
                tw_late=_ticks(span.last),
                required=group is None,
                group=group,
            )
        )
    return clients, groups


def _loads_and_capacities(problem: Problem) -> tuple[Ints, Ints]:
    """By customer and by truck, each with a column for weight and one for any volume."""
    lines = problem.lines
    measures: list[tuple[Floats, Floats]] = [(lines.max.astype(float), problem.trucks.capacity.astype(float))]
    if problem.volumes:
        measures.append((lines.max * problem.volumes.per_gram[lines.product], problem.volumes.capacity))
    loads, capacities = [], []
    for by_line, capacity in measures:
        scale = MEAN_LOAD * problem.dock / by_line.sum()
        loads.append(np.ceil(np.bincount(lines.customer, by_line) * scale))
        capacities.append(np.minimum(np.floor(capacity * scale), loads[-1].sum()))
    return np.column_stack(loads).astype(np.int64), np.column_stack(capacities).astype(np.int64)


def _ticks(minutes: int) -> int:
    return min(int(minutes), TOO_LONG) * TICKS_PER_MINUTE

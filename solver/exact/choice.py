"""The integer program that chooses among listed tours, with whole packs and every rule on quantities."""

from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus

from solver.exact.goal import BREACH, COST, LEFTOVER, Goal, dot
from solver.exact.limits import Limits
from solver.exact.program import Program
from solver.exact.shifts import Shift
from solver.exact.time_limit import TimeLimit
from solver.exact.tours import NO_TOURS, FoundTours, members_of
from solver.problem import GRAMS_PER_KG, Ints

OPTIONS: dict[str, float] = {
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
    # Nearly every program is a proof that nothing beats the cutoff, so looking for plans is wasted.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


class Choice(NamedTuple):
    bound: float
    """On every plan that is made of the listed tours."""
    tours: FoundTours
    """The best plan found under the cutoff, if any."""


class _Rows(NamedTuple):
    """Where the tours meet the quantities."""

    measures: Ints
    """Add up breach, leftover and scaled cost."""
    calls: Ints
    """By wave and customer: the tours that call."""
    loads: Ints
    """By customer: what is delivered, less what is carried."""


def choose(
    goal: Goal,
    shifts: list[Shift],
    tours: FoundTours,
    limits: Limits,
    base: float,
    cutoff: float,
    clock: TimeLimit,
) -> Choice:
    customers = goal.problem.dock
    program = Program(objective_bound=cutoff, **OPTIONS)
    caps = np.full(3, np.inf)
    caps[goal.held], caps[goal.measure] = goal.caps, 0
    caps[LEFTOVER] -= goal.unserved[LEFTOVER]
    if goal.measure == COST:
        caps[COST] -= goal.scale * (goal.problem.leftover_cost or 0) * goal.unserved[LEFTOVER]
    calls = np.zeros((len(goal.waves), customers))
    rows = _Rows(program.rows(high=caps), program.rows(calls, 0), program.rows(np.zeros(customers), 0))
    _add_quantities(program, goal, rows)

    # A tour is known by its lowest customer, so that equal trucks need no copies of it.
    members = members_of(tours.stops, customers)
    leader, (tour, stop) = members.argmax(axis=1), np.nonzero(members)
    pairs, pair = np.unique(leader[tour] * customers + stop, return_inverse=True)
    capacity_rows, together_rows = (
        program.rows(high=np.zeros(customers)),
        program.rows(high=np.zeros(len(pairs))),
    )
    carried = np.arange(len(pairs))
    program.columns(
        np.zeros(len(pairs)),
        (rows.loads[pairs % customers], carried, -1),
        (capacity_rows[pairs // customers], carried, 1),
        (together_rows, carried, 1),
    )

    # This row hands HiGHS the relaxation's bound, which knew each tour's own load.
    priced_row, fleet_rows = program.rows(high=-base), program.rows(limits.fewest, limits.most)
    kind, wave = np.array([(shift.kind, shift.wave) for shift in shifts], int).reshape(-1, 2)[tours.shift].T
    capacity = np.array([shift.capacity for shift in shifts])[tours.shift]
    each = np.arange(len(leader))
    driven = program.columns(
        np.zeros(len(each)),
        (rows.measures[COST], each, tours.cost),
        (rows.calls[wave[tour], stop], tour, -1),
        (together_rows[pair], tour, -goal.most_load[stop]),
        (capacity_rows[leader], each, -np.minimum(capacity, dot(members, goal.most_load))),
        (fleet_rows[kind], each, 1),
        (fleet_rows[-1], each, 1),
        (priced_row, each, tours.reduced_cost),
        high=1,
        whole=True,
    )
    program.columns(np.ones(1), (rows.measures[goal.measure], 0, -1), (priced_row, 0, -1), high=cutoff)

    status = program.solve(clock)
    if status == HighsModelStatus.kInfeasible:
        return Choice(cutoff, NO_TOURS)
    solution = program.highs.getSolution()
    chosen = np.flatnonzero(np.array(solution.col_value)[driven] > 0.5)
    trusted = status in (HighsModelStatus.kOptimal, HighsModelStatus.kTimeLimit)
    bound = program.highs.getInfo().mip_dual_bound if trusted else -np.inf
    return Choice(bound, tours.take(chosen) if solution.value_valid else NO_TOURS)


def _add_quantities(program: Program, goal: Goal, rows: _Rows) -> None:
    problem, lines = goal.problem, goal.problem.lines
    waves, count = len(goal.waves), len(lines.customer)
    pack = problem.pack[lines.product]
    is_packed = pack > 1
    unit = np.where(is_packed, pack / GRAMS_PER_KG, 1)

    once_rows = program.rows(goal.least_load > 0, 1)
    most_rows = program.rows(high=np.zeros((waves, count)))
    something_rows = program.rows(np.zeros(problem.dock))
    call = np.arange(rows.calls.size).reshape(rows.calls.shape)
    program.columns(
        np.zeros(call.size),
        (rows.calls, call, 1),
        (once_rows, call, 1),
        (most_rows, call[:, lines.customer], -goal.levels[-1]),
        (something_rows, call, -1),
        whole=True,
    )

    money = goal.weights[COST]
    line, bound_rows = np.arange(count), []
    # Each bound with its side, and the measure and price of a kg beyond it.
    bounds = [
        (lines.min, 1, BREACH, 1),
        (lines.low, 1, COST, money * lines.under_cost),
        (lines.high, -1, COST, money * lines.over_cost),
        *(
            (lines.ordered, side, COST, money * problem.change_cost)
            for side in (1, -1)
            if problem.change_cost
        ),
    ]
    for grams, side, measure, price in bounds:
        kg = grams / GRAMS_PER_KG
        bound_rows.append(program.rows(low=kg) if side > 0 else program.rows(high=kg))
        program.columns(np.zeros(count), (bound_rows[-1], line, side), (rows.measures[measure], line, price))

    supply_rows = program.rows(high=goal.ready)
    for wave in range(waves):
        weighed = (
            *bound_rows,
            most_rows[wave],
            rows.loads[lines.customer],
            supply_rows[wave:, lines.product],
        )
        program.columns(
            np.zeros(count),
            *((row, line, unit) for row in weighed),
            (something_rows[lines.customer], line, np.where(is_packed, 1, GRAMS_PER_KG)),
            (rows.measures[LEFTOVER], line, -unit),
            (rows.measures[COST], line, -unit * money * (problem.leftover_cost or 0)),
            whole=is_packed,
        )

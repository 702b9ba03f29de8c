"""A peer routes the cheapest fleet-blind allocation, then gets optimal times and quantities for free."""

from dataclasses import replace

import numpy as np

import solver
from benchmarks.peers.routing import Routes, Routing, Stop, Vehicle
from solver.problem import NO_ROAD, UNLIMITED, Floats, Ints, Problem, Trucks
from solver.routes.access import may_call
from solver.solution import Route, Solution

MEAN_LEG_COST = 10_000
"""Fine enough that rounding does not matter, and in the range that PyVRP's penalties are made for."""
GRAMS_PER_UNIT = 100
TICKS_PER_MINUTE = 10
TOO_LONG = 10**6


def fleet_blind_loads(problem: Problem) -> Ints:
    """Grams for each customer, as if one boundless truck could be everywhere at once."""
    zero, one, never = np.zeros(problem.dock, np.int64), np.ones(1, np.int64), NO_ROAD // 2
    anytime = problem.customers._replace(
        earliest=zero,
        preferred=zero,
        preferred_until=zero + never,
        latest=zero + never,
        service=zero,
        max_truck=zero + UNLIMITED,
    )
    room = one * problem.supply.grams.sum()
    truck = Trucks(room, np.zeros(1), np.zeros(1), one * 0, one * never, one < 0, one, one * UNLIMITED)
    blind = replace(problem, duration=np.zeros_like(problem.duration), customers=anytime, trucks=truck)
    solution = solver.complete(blind, [Route(0, tuple(range(problem.dock)))])
    if solution is None:
        raise ValueError("The peers serve everyone, and this day has a customer who can get nothing.")
    return np.bincount(problem.lines.customer, solution.delivered).astype(np.int64)


def as_routing(problem: Problem) -> Routing:
    """Each truck goes out once, and waits for the last pallet of whatever it carries."""
    customers, trucks = problem.customers, problem.trucks
    scale = MEAN_LEG_COST / (problem.cost[problem.duration < NO_ROAD].mean() or 1)

    def money(amounts: Floats) -> Ints:
        return np.rint(amounts * scale).astype(np.int64)

    def ticks(minutes: Ints) -> Ints:
        return np.minimum(minutes.astype(np.int64) * TICKS_PER_MINUTE, TOO_LONG)

    last_pallet, release = np.zeros_like(problem.pack), np.zeros(problem.dock, np.int64)
    np.maximum.at(last_pallet, problem.supply.product, problem.supply.ready)
    np.maximum.at(release, problem.lines.customer, last_pallet[problem.lines.product])
    times = (
        release,
        customers.service,
        customers.earliest,
        customers.preferred,
        customers.preferred_until,
        customers.latest,
    )
    prices = (money(cost / TICKS_PER_MINUTE) for cost in (customers.early_cost, customers.late_cost))
    stops = np.column_stack([-(-fleet_blind_loads(problem) // GRAMS_PER_UNIT), *map(ticks, times), *prices])

    barred = ~may_call(problem).T
    views = np.column_stack([trucks.cost_factor, trucks.returns, barred])
    _, examples, profile = np.unique(views, axis=0, return_index=True, return_inverse=True)
    durations, costs = [], []
    for truck in examples:
        duration, cost = (
            ticks(problem.duration.astype(np.int64)),
            money(problem.cost * trucks.cost_factor[truck]),
        )
        duration[:, np.flatnonzero(barred[truck])] = TOO_LONG
        for matrix in duration, cost:
            matrix[:, -1] *= trucks.returns[truck]
            np.fill_diagonal(matrix, 0)
        durations.append(duration)
        costs.append(cost)
    shift = map(ticks, (trucks.available_from, trucks.available_until, trucks.max_duration))
    vehicles = np.column_stack([profile, trucks.capacity // GRAMS_PER_UNIT, money(trucks.fixed_cost), *shift])
    return Routing(
        [Stop(*row) for row in stops.tolist()], [Vehicle(*row) for row in vehicles.tolist()], durations, costs
    )


def polished(problem: Problem, attempts: list[Routes]) -> Solution | None:
    """The best of a peer's attempts, once each has optimal times and quantities."""
    solutions = (solver.complete(problem, [Route(*route) for route in sorted(routes)]) for routes in attempts)
    return min(filter(None, solutions), key=lambda solution: solution.score, default=None)

"""The day as one kind of truck sees it when it leaves with one wave of goods, on a grid of time slots."""

from typing import NamedTuple

import numpy as np

from solver.exact.goal import COST, Goal
from solver.problem import GRAMS_PER_KG, NO_ROAD, Floats, Ints, Problem
from solver.routes.access import may_call, truck_kinds


class ShiftRoads(NamedTuple):
    """Times are slots. The dock is the last origin."""

    step: Ints
    """From the start of service at one place to the arrival at a customer."""
    leg_cost: Floats
    opens: Ints
    closes: Ints
    """One past the last slot, so equal to `opens` where this truck cannot call."""
    time_cost: Floats
    """By customer and slot."""
    home: Ints
    """From the start of the last service to the end of work."""
    home_cost: Floats
    ends_by: int
    max_duration: int


class Shift(NamedTuple):
    kind: int
    wave: int
    capacity: float
    fixed_cost: float
    departures: Ints
    """Slots from which `max_duration` may be counted; just the first where it cannot bind."""
    roads: ShiftRoads


def time_grid(problem: Problem) -> range:
    """Times at which some best plan does everything: as coarse as the inputs, and no later than is useful."""
    customers, trucks = problem.customers, problem.trucks
    legs = np.where(problem.duration < NO_ROAD, problem.duration, 0)
    first = int(trucks.available_from.min())
    last_wait = np.concatenate([customers.preferred, trucks.available_from, problem.supply.ready]).max()
    last = last_wait + legs.max(axis=0).sum() + customers.service.sum()
    last = max(first, min(last, customers.latest.max(), trucks.available_until.max()))
    moments = np.concatenate(
        [*customers[:4], trucks.available_from, trucks.available_until, problem.supply.ready]
    )
    limits = trucks.max_duration[trucks.max_duration < trucks.available_until - trucks.available_from]
    spans = np.concatenate([np.maximum(moments - first, 0), legs.ravel(), customers.service, limits])
    return range(first, int(last) + 1, max(1, int(np.gcd.reduce(spans))))


def shifts_of(goal: Goal) -> list[Shift]:
    problem, trucks, grid = goal.problem, goal.problem.trucks, time_grid(goal.problem)
    shifts = []
    for kind, (truck, *_) in enumerate(truck_kinds(problem)):
        roads = _roads(goal, truck, grid)
        leaves = (np.maximum(goal.waves, trucks.available_from[truck]) - grid.start) // grid.step
        capacity = trucks.capacity[truck] / GRAMS_PER_KG
        fixed_cost = goal.weights[COST] * trucks.fixed_cost[truck]
        # A truck that leaves later than the next wave belongs to that wave's shift.
        for wave, (first, following) in enumerate(zip(leaves, [*leaves[1:], len(grid)], strict=True)):
            useful = max(first, roads.ends_by - roads.max_duration) + 1
            departures = np.arange(first, min(following, useful, len(grid)))
            if len(departures):
                shifts.append(Shift(kind, wave, capacity, fixed_cost, departures, roads))
    return shifts


def _roads(goal: Goal, truck: int, grid: range) -> ShiftRoads:
    problem, customers, trucks = goal.problem, goal.problem.customers, goal.problem.trucks
    step = (problem.duration + np.append(customers.service, 0)[:, None]) // grid.step
    step[problem.duration >= NO_ROAD] = NO_ROAD
    leg_cost = goal.weights[COST] * trucks.cost_factor[truck] * problem.cost
    times = np.array(grid)
    time_cost = customers.early_cost[:, None] * np.maximum(0, customers.preferred[:, None] - times)
    time_cost += customers.late_cost[:, None] * np.maximum(0, times - customers.preferred_until[:, None])
    opens = np.searchsorted(times, customers.earliest)
    closes = np.searchsorted(times, customers.latest, side="right")
    returns = trucks.returns[truck]
    return ShiftRoads(
        step=step[:, :-1].copy(),
        leg_cost=leg_cost[:, :-1].copy(),
        opens=opens,
        closes=np.where(may_call(problem)[:, truck], closes, opens),
        time_cost=goal.weights[COST] * time_cost,
        home=step[:-1, -1].copy() if returns else customers.service // grid.step,
        home_cost=leg_cost[:-1, -1] * returns,
        ends_by=int(trucks.available_until[truck] - grid.start) // grid.step,
        max_duration=int(trucks.max_duration[truck]) // grid.step,
    )

"""The rules of time once more: every minute is tried, for every service and for the break."""

from itertools import pairwise

import numpy as np

NEVER = 10**6


def arrival(problem, leaves, drive):
    if problem.speed_pct is None or drive >= NEVER:
        return leaves + drive
    to_go = 100 * drive
    while to_go > 1e-6:
        to_go -= problem.speed_pct[leaves] if leaves < len(problem.speed_pct) else 100
        leaves += 1
    return leaves


def is_open(problem, truck, stop, starts):
    customers = problem.customers
    allowed = (customers.earliest[stop] <= starts) & (starts <= customers.latest[stop])
    for customer, shuts, opens, trucks in zip(*problem.closures or (), strict=True):
        if customer == stop and trucks[truck]:
            allowed &= (starts + customers.service[stop] <= shuts) | (starts >= opens)
    return allowed


def service_cost(problem, stop, starts):
    customers = problem.customers
    early = customers.early_cost[stop] * np.maximum(0, customers.preferred[stop] - starts)
    return early + customers.late_cost[stop] * np.maximum(0, starts - customers.preferred_until[stop])


def break_of(problem, truck):
    return [column[truck] for column in problem.breaks] if problem.breaks else (0, 0, 0)


def cheapest_times(problem, truck, trips, departs_from):
    """The least cost of early and late service and of wages, or None. `trips` are tuples of stops."""
    trucks, (length, opens, closes) = problem.trucks, break_of(problem, truck)
    clock = np.arange(trucks.available_until[truck] + 1)
    wage = 0 if problem.wage is None else problem.wage[truck]
    first = clock[max(trucks.available_from[truck], departs_from[0]) :]
    # By first departure and by the minute at which the truck is free: without a break, and after one.
    costs = np.full((2, len(first), len(clock)), np.inf)
    costs[0, np.arange(len(first)), first] = 0

    def wait(costs):
        return np.minimum.accumulate(costs, axis=-1)

    def move(costs, to):
        moved, in_time = np.full_like(costs, np.inf), to < len(clock)
        reached, firsts = np.unique(to[in_time], return_index=True)
        if len(reached):
            moved[..., reached] = np.minimum.reduceat(costs[..., in_time], firsts, axis=-1)
        return moved

    def rested(costs):
        may_start = (opens <= clock) & (clock <= closes) & (length > 0)
        return move(np.where(may_start, wait(costs[0]), np.inf), clock + length)

    def or_rest(costs):
        return np.stack([costs[0], np.minimum(costs[1], rested(costs))])

    def drive(costs, leg):
        return move(
            costs, np.array([arrival(problem, time, int(problem.duration[leg])) for time in clock.tolist()])
        )

    for number, stops in enumerate(trips):
        for leg in pairwise([problem.dock, *stops]):
            costs = wait(or_rest(drive(or_rest(costs) if leg[0] != problem.dock else costs, leg)))
            costs = costs + np.where(
                is_open(problem, truck, leg[1], clock), service_cost(problem, leg[1], clock), np.inf
            )
            costs = move(costs, clock + problem.customers.service[leg[1]])
        if trucks.returns[truck] or number + 1 < len(trips):
            costs = drive(or_rest(costs), (stops[-1], problem.dock))
        if number + 1 < len(trips):
            back, costs = costs, move(costs, clock + problem.reload)
            for starts in range(opens, min(closes, clock[-1]) + 1 if length else 0):
                waiting = np.where(clock <= starts, back[0], np.inf)
                costs[1] = np.minimum(
                    costs[1], move(waiting, np.maximum(clock + problem.reload, starts + length))
                )
            costs = np.where(clock >= departs_from[number + 1], wait(costs), np.inf)
    worked = clock - first[:, None]
    costs[0][(length > 0) & (first[:, None] < opens) & (clock > closes)] = np.inf
    best = np.where(worked <= trucks.max_duration[truck], costs + wage * worked, np.inf).min(initial=np.inf)
    return None if best == np.inf else float(best)

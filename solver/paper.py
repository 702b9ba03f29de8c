"""Section 3.5 of Vu, Tran, Nguyen and Phan, kept as a baseline. See docs/internals/methods.md."""

import math
import random
import time
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.problem import Ints, Problem
from solver.routes.access import may_call
from solver.rules import Rule, refuse_others
from solver.search.finish import complete
from solver.solution import Route, Solution, Unsupported

FIRST_TEMPERATURE = 100.0
LAST_TEMPERATURE = 15.0
COOLING = 0.9905
RUNS = 10
KEPT_RULES = {
    Rule.PACKS,
    Rule.WAVES,
    Rule.ACCESS,
    Rule.RETURNS,
    Rule.WORKING_TIME,
    Rule.LEFTOVER_COST,
    Rule.CHANGE_COST,
    Rule.SECOND_TRIPS,
    Rule.MOVE_COST,
}
"""The last two bind nothing here: each truck goes out once, and a re-plan starts afresh."""

Stops = tuple[int, ...]
Plan = dict[int, Stops]
"""The stops of each truck."""


def solve_paper(problem: Problem, seed: int, seconds: float | None = None) -> Solution:
    refuse_others(problem, KEPT_RULES, "The paper's method")
    started, rng = time.monotonic(), random.Random(seed)
    deadline = math.inf if seconds is None else started + seconds
    day = _Day(problem)
    best = first = day.first_plan()
    best_cost = first_cost = sum(day.cost(truck, stops) for truck, stops in first.items())
    steps = 0
    for _ in range(RUNS if first else 0):
        plan, cost, temperature = first, first_cost, FIRST_TEMPERATURE
        while temperature >= LAST_TEMPERATURE and time.monotonic() < deadline:
            changed = rng.choice((swap, reversion, insertion))(plan, rng)
            rise = sum(
                day.cost(truck, stops) - day.cost(truck, plan[truck]) for truck, stops in changed.items()
            )
            if rise <= 0 or rng.random() < math.exp(-rise / temperature):
                plan = {truck: stops for truck, stops in (plan | changed).items() if stops}
                cost += rise
            if cost < best_cost:
                best, best_cost = plan, cost
            temperature *= COOLING
            steps += 1
    solution = complete(problem, [Route(truck, stops) for truck, stops in sorted(best.items())])
    if solution is None:
        raise Unsupported("The paper's method found no plan for this day. Use --method anneal.")
    return replace(solution, iterations=steps, seconds=time.monotonic() - started)


def swap(plan: Plan, rng: random.Random) -> Plan:
    """Two trucks exchange the customers that they serve at the same place in their order."""
    if len(plan) < 2:
        return {}
    (one, ones), (other, others) = rng.sample(list(plan.items()), 2)
    at = rng.randrange(min(len(ones), len(others)))
    return {
        one: (*ones[:at], others[at], *ones[at + 1 :]),
        other: (*others[:at], ones[at], *others[at + 1 :]),
    }


def reversion(plan: Plan, rng: random.Random) -> Plan:
    truck, stops = rng.choice(list(plan.items()))
    return {truck: stops[::-1]}


def insertion(plan: Plan, rng: random.Random) -> Plan:
    """A customer moves to another truck, and keeps its place in the order."""
    if len(plan) < 2:
        return {}
    (one, ones), (other, others) = rng.sample(list(plan.items()), 2)
    at = rng.randrange(len(ones))
    return {one: ones[:at] + ones[at + 1 :], other: (*others[:at], ones[at], *others[at:])}


def share_out(problem: Problem) -> Ints:
    """Steps 3 to 5: from the orders, each product's excess or shortage goes where the penalty is lowest."""
    lines, pack = problem.lines, problem.pack[problem.lines.product]
    packs = np.clip(np.rint(lines.ordered / pack).astype(np.int64), -(-lines.min // pack), lines.max // pack)
    spare = np.zeros_like(problem.pack)
    np.add.at(spare, problem.supply.product, problem.supply.grams // problem.pack[problem.supply.product])
    np.subtract.at(spare, lines.product, packs)
    for sign, penalty, bounds in (
        (1, lines.over_cost, (lines.high // pack, lines.max // pack)),
        (-1, lines.under_cost, (-(-lines.low // pack), -(-lines.min // pack), 0 * pack)),
    ):
        for bound in bounds:
            for line in np.argsort(penalty, kind="stable"):
                moved = sign * max(
                    0, min(sign * spare[lines.product[line]], sign * (bound[line] - packs[line]))
                )
                packs[line] += moved
                spare[lines.product[line]] -= moved
    return packs * pack


class _Day:
    """The day with its quantities settled, so that only routes are left to choose."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.may_call = problem, may_call(problem)
        lines, last_pallet = problem.lines, np.zeros_like(problem.pack)
        self.load, self.release = np.zeros((2, problem.dock), np.int64)
        np.add.at(self.load, lines.customer, share_out(problem))
        np.maximum.at(last_pallet, problem.supply.product, problem.supply.ready)
        np.maximum.at(self.release, lines.customer, last_pallet[lines.product])

    def first_plan(self) -> Plan:
        """Steps 1 and 2: the smallest truck first takes every customer that fits, in order of time."""
        by_time = np.argsort(self.problem.customers.preferred, kind="stable").tolist()
        waiting, plan = [customer for customer in by_time if self.load[customer]], {}
        for truck in np.argsort(self.problem.trucks.capacity, kind="stable").tolist():
            stops: Stops = ()
            room = self.problem.trucks.capacity[truck]
            for customer in waiting:
                if self.load[customer] <= room and self.cost(truck, (*stops, customer)) < math.inf:
                    stops, room = (*stops, customer), room - self.load[customer]
            if stops:
                plan[truck] = stops
                waiting = [customer for customer in waiting if customer not in stops]
        return plan

    def cost(self, truck: int, stops: Stops) -> float:
        """Step 6 for one truck, or infinity if it would break a rule."""
        if not stops:
            return 0.0
        problem, customers, trucks, on = (
            self.problem,
            self.problem.customers,
            self.problem.trucks,
            list(stops),
        )
        legs = list(pairwise([problem.dock, *stops, *[problem.dock] * int(trucks.returns[truck])]))
        fits = self.load[on].sum() <= trucks.capacity[truck] and self.may_call[on, truck].all()
        starts = self._starts(truck, on, [int(problem.duration[leg]) for leg in legs]) if fits else None
        if starts is None:
            return math.inf
        early = customers.early_cost[on] @ np.maximum(0, customers.preferred[on] - starts)
        late = customers.late_cost[on] @ np.maximum(0, starts - customers.preferred_until[on])
        travel = trucks.cost_factor[truck] * sum(problem.cost[leg] for leg in legs)
        return float(trucks.fixed_cost[truck] + travel + early + late)

    def _starts(self, truck: int, stops: list[int], driving: list[int]) -> Ints | None:
        """Each service waits for its preferred time, as far as the windows still to come allow."""
        customers, trucks = self.problem.customers, self.problem.trucks
        busy = np.cumsum(np.append(0, customers.service[stops]) + [*driving, 0][: len(stops) + 1])
        before, whole = busy[:-1], busy[-1]
        # Less the driving and service before it, each start is a time of departure, and those cannot fall.
        latest = np.minimum.accumulate((customers.latest[stops] - before)[::-1])[::-1]
        latest = np.minimum(latest, trucks.available_until[truck] - whole)
        ready = max(trucks.available_from[truck], self.release[stops].max())
        if (np.maximum(ready, customers.earliest[stops] - before) > latest).any():
            return None
        wanted = np.maximum(customers.preferred[stops], customers.earliest[stops])
        leaves = np.maximum.accumulate(np.clip(wanted - before, ready, latest))
        return leaves + before if leaves[-1] - leaves[0] + whole <= trucks.max_duration[truck] else None

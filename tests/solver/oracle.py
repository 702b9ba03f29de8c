"""The rules once more, slowly and plainly, sharing only their types with the solver."""

from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.problem import NO_ROAD
from solver.solution import Route, Score

KG = 1000
PART_OF_A_GRAM = 0.25


class Program:
    """A linear program over named variables, none of them negative."""

    def __init__(self):
        self.variables, self.rows = {}, []

    def variable(self, name, low=0, high=np.inf, whole=False):
        self.variables[name] = low, high, whole

    def require(self, terms, low=-np.inf, high=np.inf):
        self.rows.append((terms, low, high))

    def minimise(self, terms, slack=1e-5):
        """The least value, which later objectives must then keep; None if there is no solution."""
        low, high, whole = np.array(list(self.variables.values()), float).T
        rows, row_low, row_high = zip(*self.rows, strict=True)
        matrix = np.array([[row.get(name, 0) for name in self.variables] for row in (terms, *rows)], float)
        found = milp(
            matrix[0],
            integrality=whole,
            bounds=Bounds(low, high),
            constraints=LinearConstraint(matrix[1:], row_low, row_high),
            options={"mip_rel_gap": 0, "presolve": False},
        )
        assert found.status in (0, 2), found.message
        if found.status == 2:
            return None
        self.require(terms, high=found.fun + slack)
        return found.fun


def release_of(problem, route):
    if route.release is not None:
        return route.release
    ordered = problem.lines.product[np.isin(problem.lines.customer, route.stops)]
    return int(problem.supply.ready[np.isin(problem.supply.product, ordered)].max(initial=0))


def legs_of(problem, truck, trips):
    """For each trip, given as its stops, the legs that it drives."""
    paths = [[problem.dock, *stops, problem.dock] for stops in trips]
    if not problem.trucks.returns[truck]:
        paths[-1].pop()
    return [list(pairwise(path)) for path in paths]


def driving_cost(problem, truck, trips):
    travel = sum(problem.cost[leg] for legs in legs_of(problem, truck, trips) for leg in legs)
    return problem.trucks.fixed_cost[truck] + problem.trucks.cost_factor[truck] * travel


def timing_program(problem, routes):
    """One truck's day, and its early and late cost. Its rows are differences, so optima are whole."""
    customers, trucks, truck = problem.customers, problem.trucks, routes[0].truck
    program, cost = Program(), {}
    for trip, legs in enumerate(legs_of(problem, truck, [route.stops for route in routes])):
        before, stay = ("departs", trip), 0
        program.variable(before, max(trucks.available_from[truck], release_of(problem, routes[trip])))
        if trip:
            program.require({before: 1, ("ends", trip - 1): -1}, low=problem.reload)
        for leg in legs[: len(routes[trip].stops)]:
            stop = leg[1]
            starts, early, late = ("starts", stop), ("early", stop), ("late", stop)
            program.variable(starts, customers.earliest[stop], customers.latest[stop])
            program.variable(early)
            program.variable(late)
            program.require({starts: 1, before: -1}, low=stay + int(problem.duration[leg]))
            program.require({starts: 1, early: 1}, low=customers.preferred[stop])
            program.require({starts: 1, late: -1}, high=customers.preferred_until[stop])
            cost |= {early: customers.early_cost[stop], late: customers.late_cost[stop]}
            before, stay = starts, customers.service[stop]
        home = int(problem.duration[legs[-1]]) if legs[-1][1] == problem.dock else 0
        program.variable(("ends", trip), high=trucks.available_until[truck])
        program.require({("ends", trip): 1, before: -1}, stay + home, stay + home)
    program.require({("ends", len(routes) - 1): 1, ("departs", 0): -1}, high=trucks.max_duration[truck])
    return program, cost


def may_drive(problem, routes):
    """Whether one truck could keep every window by never waiting for a preferred time."""
    customers, trucks, truck = problem.customers, problem.trucks, routes[0].truck
    now = trucks.available_from[truck] - problem.reload
    for route, legs in zip(routes, legs_of(problem, truck, [r.stops for r in routes]), strict=True):
        now = max(now + problem.reload, release_of(problem, route))
        for origin, stop in legs:
            now += int(problem.duration[origin, stop])
            if stop != problem.dock:
                if now > customers.latest[stop] or trucks.capacity[truck] > customers.max_truck[stop]:
                    return False
                now = max(now, customers.earliest[stop]) + customers.service[stop]
    return now <= trucks.available_until[truck] and len(routes) <= trucks.max_trips[truck]


def timing_cost(problem, routes):
    """The least early and late cost of one truck's routes, or None if it cannot drive them."""
    if not may_drive(problem, routes):
        return None
    program, cost = timing_program(problem, routes)
    return program.minimise(cost)


def goods_score(problem, delivered):
    lines = problem.lines
    leftover = int(problem.supply.grams.sum() - delivered.sum())
    cost = lines.under_cost @ np.maximum(0, lines.low - delivered) / KG
    cost += lines.over_cost @ np.maximum(0, delivered - lines.high) / KG
    breach = int(np.maximum(0, lines.min - delivered).sum())
    if problem.leftover_cost is None:
        return Score(breach, leftover, cost)
    return Score(breach, 0, cost + problem.leftover_cost * leftover / KG)


def allocation_score(problem, loads):
    """The best quantities for trips given as (stops, capacity, release); None if a stop must go empty."""
    lines, supply = problem.lines, problem.supply
    pack = problem.pack[lines.product]
    release = {stop: release for stops, _, release in loads for stop in stops}
    program, every = Program(), range(len(pack))

    def grams(chosen):
        return {("packs", line): pack[line] for line in np.flatnonzero(chosen)}

    for line in every:
        most = lines.max[line] // pack[line] if lines.customer[line] in release else 0
        program.variable(("packs", line), high=most, whole=True)
        for name in "breach", "under", "over":
            program.variable((name, line))
        program.require({("packs", line): pack[line], ("breach", line): 1}, low=lines.min[line])
        program.require({("packs", line): pack[line], ("under", line): 1}, low=lines.low[line])
        program.require({("packs", line): pack[line], ("over", line): -1}, high=lines.high[line])
    for stops, capacity, _ in loads:
        program.require(grams(np.isin(lines.customer, list(stops))), high=capacity)
        for stop in stops:
            program.require(dict.fromkeys(grams(lines.customer == stop), 1), low=1)
    leaves = np.array([release.get(customer, 0) for customer in lines.customer])
    for product in range(len(problem.pack)):
        for time in set(release.values()):
            ready = supply.grams[(supply.product == product) & (supply.ready <= time)].sum()
            program.require(grams((lines.product == product) & (leaves <= time)), high=ready)
    program.variable("leftover")
    program.require(grams(pack > 0) | {"leftover": 1}, supply.grams.sum(), supply.grams.sum())

    breach = program.minimise({("breach", line): 1 for line in every}, PART_OF_A_GRAM)
    if breach is None:
        return None
    leftover = program.minimise({"leftover": 1}, PART_OF_A_GRAM) if problem.leftover_cost is None else 0
    prices = {("under", line): lines.under_cost[line] for line in every}
    prices |= {("over", line): lines.over_cost[line] for line in every}
    cost = program.minimise(prices | {"leftover": problem.leftover_cost or 0})
    return Score(round(breach), round(leftover), cost / KG)


def routes_score(problem, routes):
    """The score of given routes at their best times and quantities, or None if they break a rule."""
    stops = [stop for route in routes for stop in route.stops]
    if len(stops) != len(set(stops)):
        return None
    cost = 0.0
    for truck in {route.truck for route in routes}:
        own = [route for route in routes if route.truck == truck]
        if (timing := timing_cost(problem, own)) is None:
            return None
        cost += timing + driving_cost(problem, truck, [route.stops for route in own])
    loads = [(r.stops, problem.trucks.capacity[r.truck], release_of(problem, r)) for r in routes]
    goods = allocation_score(problem, loads)
    return goods and goods._replace(cost=goods.cost + cost)


def brute_force(problem):
    """The best score of any plan, and its routes. Practical up to five customers."""
    capacity, lines = problem.trucks.capacity, problem.lines
    waves = sorted({0, *problem.supply.ready.tolist()})
    days = [_truck_days(problem, truck, waves) for truck in range(len(capacity))]
    plans = [(frozenset(), ())]
    for truck, own in enumerate(days):
        served = {shape: frozenset().union(*(stops for stops, _ in shape)) for shape in own}
        plans += [
            (taken | served[shape], (*plan, (truck, shape)))
            for taken, plan in plans
            for shape in own
            if not taken & served[shape]
        ]

    allocate = cache(lambda loads: allocation_score(problem, loads))
    weigh = cache(lambda bound, stops: getattr(lines, bound)[np.isin(lines.customer, list(stops))].sum())

    @cache
    def cheapest(truck, shape):
        best = np.inf, ()
        for cost, routes in days[truck][shape]:
            if cost < best[0] and (timing := timing_cost(problem, routes)) is not None:
                best = min(best, (cost + timing, routes))
        return best

    def bound(taken, loads):
        """No better than with one boundless truck, nor than with boundless goods."""
        pooled = allocate(frozenset([(taken, np.inf, waves[-1])]))
        breach = lines.min.sum() - sum(min(room, weigh("min", stops)) for stops, room, _ in loads)
        leftover = problem.supply.grams.sum() - sum(
            min(room, weigh("max", stops)) for stops, room, _ in loads
        )
        return pooled and max(pooled, Score(breach, leftover * (problem.leftover_cost is None), 0))

    queue = []
    for taken, plan in plans:
        loads = frozenset((stops, capacity[truck], wave) for truck, shape in plan for stops, wave in shape)
        if goods := bound(taken, loads):
            driving = sum(days[truck][shape][0][0] for truck, shape in plan)
            queue.append((goods._replace(cost=goods.cost + driving), goods, loads, plan))

    best, best_routes = Score(np.inf, 0, 0), []
    for least, goods, loads, plan in sorted(queue, key=lambda entry: entry[0]):
        if least >= best:
            break
        cost = sum(cheapest(*day)[0] for day in plan)
        if cost == np.inf or goods._replace(cost=goods.cost + cost) >= best:
            continue
        if (goods := allocate(loads)) and (score := goods._replace(cost=goods.cost + cost)) < best:
            best, best_routes = score, [route for day in plan for route in cheapest(*day)[1]]
    return best, best_routes


def _truck_days(problem, truck, waves):
    """Every way to drive, cheapest first, grouped by who is on which trip and the wave it waits for."""
    found = {}
    for count in range(1, problem.dock + 1):
        for order in permutations(range(problem.dock), count):
            for reloads in range(min(count, problem.trucks.max_trips[truck])):
                for cuts in combinations(range(1, count), reloads):
                    trips = [order[start:end] for start, end in pairwise((0, *cuts, count))]
                    for releases in combinations_with_replacement(waves, len(trips)):
                        routes = tuple(Route(truck, *trip) for trip in zip(trips, releases, strict=True))
                        if may_drive(problem, routes):
                            shape = frozenset((frozenset(route.stops), route.release) for route in routes)
                            found.setdefault(shape, []).append((driving_cost(problem, truck, trips), routes))
    return {shape: sorted(ways) for shape, ways in found.items()}


def check(problem, solution):
    """Asserts every rule, and that the solution states its own score truly. Returns that score."""
    assert list(solution.trips) == sorted(solution.trips, key=lambda trip: (trip.truck, trip.departs))
    _check_goods(problem, solution)
    score = goods_score(problem, solution.delivered)
    for truck in {trip.truck for trip in solution.trips}:
        cost = _check_driving(problem, [trip for trip in solution.trips if trip.truck == truck])
        score = score._replace(cost=score.cost + cost)
    assert_same(solution.score, score)
    return score


def assert_same(found, expected):
    assert found[:2] == expected[:2], f"{found} is not {expected}"
    assert found.cost == pytest.approx(expected.cost, rel=1e-7, abs=1e-4), f"{found} is not {expected}"


def _check_driving(problem, trips):
    customers, trucks, truck = problem.customers, problem.trucks, trips[0].truck
    assert len(trips) <= trucks.max_trips[truck], "too many trips"
    cost = driving_cost(problem, truck, [trip.stops for trip in trips])
    now = trucks.available_from[truck] - problem.reload
    for trip, legs in zip(trips, legs_of(problem, truck, [trip.stops for trip in trips]), strict=True):
        assert trip.stops, "a trip with no stop"
        assert all(problem.duration[leg] < NO_ROAD for leg in legs), "no such road"
        assert trip.departs >= now + problem.reload, "leaves before it can"
        now = trip.departs
        for leg, stop, start in zip(legs, trip.stops, trip.starts, strict=False):
            assert start >= now + problem.duration[leg], "cannot be there by then"
            assert customers.earliest[stop] <= start <= customers.latest[stop], "outside the window"
            assert trucks.capacity[truck] <= customers.max_truck[stop], "truck too large"
            cost += customers.early_cost[stop] * max(0, customers.preferred[stop] - start)
            cost += customers.late_cost[stop] * max(0, start - customers.preferred_until[stop])
            now = start + customers.service[stop]
        if legs[-1][1] == problem.dock:
            now += int(problem.duration[legs[-1]])
    assert now <= trucks.available_until[truck], "past the shift"
    assert now - trips[0].departs <= trucks.max_duration[truck], "works too long"
    return cost


def _check_goods(problem, solution):
    lines, supply, delivered = problem.lines, problem.supply, solution.delivered
    stops = sorted(stop for trip in solution.trips for stop in trip.stops)
    assert len(stops) == len(set(stops)), "a customer has two stops"
    assert stops == sorted(set(lines.customer[delivered > 0])), "an empty stop, or goods with no stop"
    assert ((delivered >= 0) & (delivered <= lines.max)).all(), "above max"
    assert not (delivered % problem.pack[lines.product]).any(), "an opened pack"
    gone = np.zeros(len(problem.pack))
    for trip in sorted(solution.trips, key=lambda trip: trip.departs):
        assert len(trip.stops) == len(trip.starts)
        aboard = delivered * np.isin(lines.customer, trip.stops)
        assert aboard.sum() <= problem.trucks.capacity[trip.truck], "over capacity"
        gone += np.bincount(lines.product, aboard, len(gone))
        ready = np.bincount(supply.product, supply.grams * (supply.ready <= trip.departs), len(gone))
        assert (gone <= ready).all(), "goods that are not ready"

"""The rules once more, slowly and plainly, sharing only their types with the solver."""

from collections import Counter
from functools import cache
from itertools import combinations_with_replacement, pairwise, permutations, product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.problem import NO_ROAD
from solver.solution import Route, Score
from tests.solver import minutes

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
        # Without presolve, HiGHS now and then rejects its own answer over a rounding error.
        for presolve in False, True:
            found = milp(
                matrix[0],
                integrality=whole,
                bounds=Bounds(low, high),
                constraints=LinearConstraint(matrix[1:], row_low, row_high),
                options={"mip_rel_gap": 0, "presolve": presolve},
            )
            if found.status in (0, 2):
                break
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


def may_call(problem, truck, stop):
    suitable = problem.suitable is None or problem.suitable[stop, truck]
    return suitable and problem.trucks.capacity[truck] <= problem.customers.max_truck[stop]


def few_enough_stops(problem, trips):
    allowed = np.ones(problem.dock) if problem.max_stops is None else problem.max_stops
    calls = Counter(stop for stops in trips for stop in stops)
    once_a_trip = all(len(set(stops)) == len(stops) for stops in trips)
    return once_a_trip and all(count <= allowed[stop] for stop, count in calls.items())


def may_drive(problem, routes):
    """Whether one truck could keep every window by never waiting, closures and breaks aside."""
    customers, trucks, truck = problem.customers, problem.trucks, routes[0].truck
    now = trucks.available_from[truck] - problem.reload
    for route, legs in zip(routes, legs_of(problem, truck, [r.stops for r in routes]), strict=True):
        now = max(now + problem.reload, release_of(problem, route))
        for origin, stop in legs:
            now = minutes.arrival(problem, now, int(problem.duration[origin, stop]))
            if stop != problem.dock:
                if now > customers.latest[stop] or not may_call(problem, truck, stop):
                    return False
                now = max(now, customers.earliest[stop]) + customers.service[stop]
    return now <= trucks.available_until[truck] and len(routes) <= trucks.max_trips[truck]


def timing_cost(problem, routes):
    """The least cost of the times of one truck's routes, or None if it cannot drive them."""
    if not may_drive(problem, routes):
        return None
    if any(rule is not None for rule in (problem.closures, problem.speed_pct, problem.wage, problem.breaks)):
        releases = [release_of(problem, route) for route in routes]
        return minutes.cheapest_times(problem, routes[0].truck, [route.stops for route in routes], releases)
    program, cost = timing_program(problem, routes)
    return program.minimise(cost)


def limits_of(problem, truck):
    return problem.trucks.capacity[truck], problem.volumes.capacity[truck] if problem.volumes else np.inf


def bulk_of(problem):
    """By line, the volume of a gram."""
    return problem.volumes.per_gram[problem.lines.product] if problem.volumes else 0 * problem.lines.product


def may_take(problem, line, time):
    """Which entries of the supply."""
    supply, life = problem.supply, problem.shelf_life
    fresh = life.left >= life.needed[line] if life else True
    return (supply.product == problem.lines.product[line]) & (supply.ready <= time) & fresh


def goods_score(problem, delivered):
    lines = problem.lines
    leftover = int(problem.supply.grams.sum() - delivered.sum())
    cost = lines.under_cost @ np.maximum(0, lines.low - delivered) / KG
    cost += lines.over_cost @ np.maximum(0, delivered - lines.high) / KG
    cost += problem.change_cost * np.abs(delivered - lines.ordered).sum() / KG
    breach = int(np.maximum(0, lines.min - delivered).sum())
    if problem.leftover_cost is None:
        return Score(breach, leftover, cost)
    return Score(breach, 0, cost + problem.leftover_cost * leftover / KG)


def levels_of(problem):
    """The lines of each priority, from the highest."""
    priority = 0 * problem.lines.min if problem.priority is None else problem.priority
    return [np.flatnonzero(priority == level) for level in sorted(set(priority.tolist()), reverse=True)]


def keep_for_later(problem, program):
    """Adds what each entry of the supply keeps for each need. Returns its price, and its use by entry."""
    supply, life, prices, kept = problem.supply, problem.shelf_life, {}, [{} for _ in problem.supply.grams]
    for need, (wanted, grams, saving, days) in enumerate(zip(*problem.later_needs or (), strict=True)):
        entries = np.flatnonzero((supply.product == wanted) & (life.left >= days if life else True))
        for entry in entries:
            program.variable(name := ("kept", need, entry))
            prices[name], kept[entry][name] = -saving, 1
        program.require({("kept", need, entry): 1 for entry in entries}, high=grams)
    return prices, kept


def habit_cost(problem, routes):
    usual, cost = problem.habit or ([-1] * problem.dock, 0)
    return cost * sum(usual[stop] not in (-1, route.truck) for route in routes for stop in route.stops)


def unevenness(problem, delivered):
    """Least where fill rates, with those of recent days, are most alike."""
    return float(((problem.recent_fill.filled + delivered) ** 2 / problem.recent_fill.ordered).sum())


def allocation_score(problem, loads):
    """The best quantities for trips given as (stops, limits, release); None if a stop must go empty.

    With priorities, its breach is a tuple: that of each level.
    """
    lines, supply, bulk = problem.lines, problem.supply, bulk_of(problem)
    pack = problem.pack[lines.product]
    program, every = Program(), range(len(pack))
    gets, gives = [{} for _ in every], [{} for _ in supply.grams]
    for trip, (stops, (capacity, room), release) in enumerate(loads):
        aboard = np.flatnonzero(np.isin(lines.customer, list(stops)))
        for line in aboard:
            program.variable((trip, line), whole=True)
            gets[line][trip, line] = pack[line]
            entries = np.flatnonzero(may_take(problem, line, release))
            for entry in entries:
                program.variable((trip, line, entry))
                gives[entry][trip, line, entry] = 1
            program.require({(trip, line, entry): 1 for entry in entries} | {(trip, line): -pack[line]}, 0, 0)
        program.require({(trip, line): pack[line] for line in aboard}, high=capacity)
        program.require(
            {(trip, line): 1e6 * bulk[line] * pack[line] for line in aboard}, high=1e6 * room + 1e-4
        )
        for stop in stops:
            program.require({(trip, line): 1 for line in aboard if lines.customer[line] == stop}, low=1)
    for line in every:
        for name in "breach", "under", "over", "less", "more":
            program.variable((name, line))
        program.require(gets[line], high=lines.max[line])
        program.require(gets[line] | {("breach", line): 1}, low=lines.min[line])
        program.require(gets[line] | {("under", line): 1}, low=lines.low[line])
        program.require(gets[line] | {("over", line): -1}, high=lines.high[line])
        if problem.change_cost:
            program.require(gets[line] | {("less", line): 1, ("more", line): -1}, *[lines.ordered[line]] * 2)
    savings, kept = keep_for_later(problem, program)
    for taken, later, grams in zip(gives, kept, supply.grams, strict=True):
        program.require(taken | later, high=grams)
    program.variable("leftover")
    delivered = {name: grams for own in gets for name, grams in own.items()}
    program.require(delivered | {"leftover": 1}, supply.grams.sum(), supply.grams.sum())

    breaches = [
        program.minimise({("breach", line): 1 for line in level}, PART_OF_A_GRAM)
        for level in levels_of(problem)
    ]
    if None in breaches:
        return None
    breach = round(sum(breaches)) if problem.priority is None else tuple(map(round, breaches))
    leftover = program.minimise({"leftover": 1}, PART_OF_A_GRAM) if problem.leftover_cost is None else 0
    prices = {("under", line): lines.under_cost[line] for line in every}
    prices |= {("over", line): lines.over_cost[line] for line in every}
    prices |= {(side, line): problem.change_cost for line in every for side in ("less", "more")}
    cost = program.minimise(prices | savings | {"leftover": problem.leftover_cost or 0})
    return Score(breach, round(leftover), cost / KG)


def routes_score(problem, routes):
    """The score of given routes at their best times and quantities, or None if they break a rule."""
    if not few_enough_stops(problem, [route.stops for route in routes]):
        return None
    cost = 0.0
    for truck in {route.truck for route in routes}:
        own = [route for route in routes if route.truck == truck]
        if (timing := timing_cost(problem, own)) is None:
            return None
        cost += timing + driving_cost(problem, truck, [route.stops for route in own])
    goods = allocation_score(
        problem, [(r.stops, limits_of(problem, r.truck), release_of(problem, r)) for r in routes]
    )
    return goods and goods._replace(cost=goods.cost + cost)


def brute_force(problem):
    """The best score of any plan, and its routes. Practical up to five customers, and blind to doors."""
    lines, waves = problem.lines, sorted({0, *problem.supply.ready.tolist()})
    days = [_truck_days(problem, truck, waves) for truck in range(len(problem.trucks.capacity))]
    plans = [((), ())]
    for truck, own in enumerate(days):
        plans += [
            (served, (*plan, (truck, shape)))
            for taken, plan in plans
            for shape in own
            if few_enough_stops(problem, served := (*taken, *(stops for stops, _ in shape)))
        ]

    allocate = cache(lambda loads: allocation_score(problem, loads))
    weigh = cache(lambda bound, stops: getattr(lines, bound)[np.isin(lines.customer, stops)].sum())

    @cache
    def cheapest(truck, shape):
        best = np.inf, ()
        for cost, routes in days[truck][shape]:
            if cost < best[0] and (timing := timing_cost(problem, routes)) is not None:
                best = min(best, (cost + timing, routes))
        return best

    def bound(taken, loads):
        """No better than with one boundless truck, nor than with boundless goods."""
        pooled = allocate(((tuple(sorted(set().union(*taken))), (np.inf, np.inf), waves[-1]),))
        breach = lines.min.sum() - sum(min(limits[0], weigh("min", stops)) for stops, limits, _ in loads)
        leftover = problem.supply.grams.sum() - sum(
            min(limits[0], weigh("max", stops)) for stops, limits, _ in loads
        )
        return pooled and max(pooled, Score(breach, leftover * (problem.leftover_cost is None), 0))

    queue = []
    for taken, plan in plans:
        loads = tuple(
            sorted((stops, limits_of(problem, truck), wave) for truck, shape in plan for stops, wave in shape)
        )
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
    orders = [
        order for count in range(problem.dock) for order in permutations(range(problem.dock), count + 1)
    ]
    found, days = {}, [()]
    for _ in range(problem.trucks.max_trips[truck]):
        days = [
            (*day, order) for day, order in product(days, orders) if few_enough_stops(problem, (*day, order))
        ]
        for trips in days:
            for releases in combinations_with_replacement(waves, len(trips)):
                routes = tuple(Route(truck, *trip) for trip in zip(trips, releases, strict=True))
                if may_drive(problem, routes):
                    shape = tuple(sorted((tuple(sorted(route.stops)), route.release) for route in routes))
                    found.setdefault(shape, []).append((driving_cost(problem, truck, trips), routes))
    return {shape: sorted(ways) for shape, ways in found.items()}


def check(problem, solution):
    """Asserts every rule, and that the solution states its own score truly. Returns that score."""
    assert list(solution.trips) == sorted(solution.trips, key=lambda trip: (trip.truck, trip.departs))
    _check_goods(problem, solution)
    if problem.doors:
        _check_doors(problem, solution.trips)
    score = goods_score(problem, solution.delivered)
    for truck in {trip.truck for trip in solution.trips}:
        cost = _check_driving(
            problem, [trip for trip in solution.trips if trip.truck == truck], solution.breaks.get(truck)
        )
        score = score._replace(cost=score.cost + cost)
    assert_same(solution.score, score)
    return score


def assert_same(found, expected):
    assert found[:2] == expected[:2], f"{found} is not {expected}"
    assert found.cost == pytest.approx(expected.cost, rel=1e-7, abs=1e-4), f"{found} is not {expected}"


def _check_driving(problem, trips, rests_at):
    customers, trucks, truck = problem.customers, problem.trucks, trips[0].truck
    assert len(trips) <= trucks.max_trips[truck], "too many trips"
    length, opens, closes = minutes.break_of(problem, truck)
    cost, rested = driving_cost(problem, truck, [trip.stops for trip in trips]), False

    def stand(free, until):
        nonlocal rested
        rested |= rests_at is not None and free <= rests_at <= until - length

    def drive(leaves, leg):
        assert problem.duration[leg] < NO_ROAD, "no such road"
        if rests_at is not None and leaves <= rests_at < minutes.arrival(
            problem, leaves, int(problem.duration[leg])
        ):
            stand(leaves, leaves := rests_at + length)
        return minutes.arrival(problem, leaves, int(problem.duration[leg]))

    now = None
    for trip, legs in zip(trips, legs_of(problem, truck, [trip.stops for trip in trips]), strict=True):
        assert trip.stops, "a trip with no stop"
        assert trip.departs >= (trucks.available_from[truck] if now is None else now + problem.reload), (
            "leaves before it can"
        )
        if now is not None:
            assert trip.draws_at >= now, "loaded before it is back"
            stand(now, trip.departs)
        now = trip.departs
        for leg, stop, start in zip(legs, trip.stops, trip.starts, strict=False):
            now = drive(now, leg)
            assert start >= now, "cannot be there by then"
            assert minutes.is_open(problem, truck, stop, start), "outside the window, or closed"
            assert may_call(problem, truck, stop), "truck too large, or unsuitable"
            stand(now, start)
            cost, now = cost + minutes.service_cost(problem, stop, start), start + customers.service[stop]
        if legs[-1][1] == problem.dock:
            now = drive(now, legs[-1])
    assert now <= trucks.available_until[truck], "past the shift"
    assert now - trips[0].departs <= trucks.max_duration[truck], "works too long"
    if length and trips[0].departs < opens and now > closes:
        assert rested, "no break"
        assert opens <= rests_at <= closes, "a break at the wrong time"
    else:
        assert rests_at is None, "a break that is not needed"
    return cost + (0 if problem.wage is None else problem.wage[truck] * (now - trips[0].departs))


def _check_doors(problem, trips):
    free_from = problem.doors.free_from.copy()
    for trip in sorted(trips, key=lambda trip: trip.loads_at):
        assert trip.loads_at >= max(free_from[trip.door], problem.doors.loads_from[trip.truck]), "door in use"
        free_from[trip.door] = trip.loads_at + problem.doors.loading
        assert trip.departs >= free_from[trip.door], "leaves before it is loaded"


def _check_goods(problem, solution):
    lines, delivered = problem.lines, solution.delivered
    assert few_enough_stops(problem, [trip.stops for trip in solution.trips]), "a customer has too many stops"
    assert ((delivered >= 0) & (delivered <= lines.max)).all(), "above max"
    left, carried = problem.supply.grams.copy(), 0 * delivered
    oldest_first = np.argsort(problem.shelf_life.left) if problem.shelf_life else np.arange(len(left))
    for trip in sorted(solution.trips, key=lambda trip: trip.draws_at):
        assert len(trip.stops) == len(trip.starts)
        aboard = delivered * np.isin(lines.customer, trip.stops)
        for line, grams in trip.split_loads:
            aboard[line] = grams
        carried += aboard
        capacity, room = limits_of(problem, trip.truck)
        assert set(lines.customer[aboard > 0]) == set(trip.stops), "an empty stop"
        assert not (aboard % problem.pack[lines.product]).any(), "an opened pack"
        assert aboard.sum() <= capacity, "over capacity"
        assert aboard @ bulk_of(problem) <= room * (1 + 1e-7), "over volume"
        for line in np.flatnonzero(aboard):
            for entry in oldest_first[may_take(problem, line, trip.draws_at)[oldest_first]]:
                taken = min(left[entry], aboard[line])
                left[entry], aboard[line] = left[entry] - taken, aboard[line] - taken
        assert not aboard.any(), "goods that are not ready, or not fresh enough"
    assert (carried == delivered).all(), "goods with no stop"
    return left


def pins_missed(problem, routes):
    """How many pinned calls the routes do not make, or None if they make one out of its place."""
    pins = [] if problem.pins is None else list(zip(*problem.pins, strict=True))
    made, trips = set(), Counter()
    for route in routes:
        trips[route.truck] += 1
        orders = []
        for stop in route.stops:
            own = [pin for pin in pins if pin[0] == stop]
            kept = [pin for pin in own if pin[1] == route.truck and pin[2] in (0, trips[route.truck])]
            if own and not kept:
                return None
            made.update(kept)
            orders += [pin[3] for pin in kept if pin[3]]
        if orders != sorted(orders):
            return None
    return len(pins) - len(made)


def brute_force_by_hand(problem):
    """The fewest missed pins and then the best score, with no bounds: practical up to three customers."""
    waves = sorted({0, *problem.supply.ready.tolist()})
    days = [
        [(), *(routes for ways in _truck_days(problem, truck, waves).values() for _, routes in ways)]
        for truck in range(len(problem.trucks.capacity))
    ]
    allocate, time = (
        cache(lambda loads: allocation_score(problem, loads)),
        cache(lambda own: timing_cost(problem, own)),
    )
    ranks = []
    for plan in product(*days):
        routes = [route for own in plan for route in own]
        if not few_enough_stops(problem, [route.stops for route in routes]):
            continue
        if (missed := pins_missed(problem, routes)) is None or None in (
            times := [time(own) for own in plan if own]
        ):
            continue
        loads = sorted((tuple(sorted(r.stops)), limits_of(problem, r.truck), r.release) for r in routes)
        if goods := allocate(tuple(loads)):
            driving = sum(driving_cost(problem, own[0].truck, [r.stops for r in own]) for own in plan if own)
            ranks.append(
                (missed, goods._replace(cost=goods.cost + driving + sum(times) + habit_cost(problem, routes)))
            )
    return min(ranks)


def ranks_by_hand(problem, solution):
    """As `brute_force_by_hand` ranks it."""
    score, breach = check(problem, solution), np.maximum(problem.lines.min - solution.delivered, 0)
    if problem.priority is not None:
        score = score._replace(breach=tuple(int(breach[level].sum()) for level in levels_of(problem)))
    savings, kept = keep_for_later(problem, program := Program())
    for later, grams in zip(kept, _check_goods(problem, solution), strict=True):
        program.require(later, high=grams)
    unscored = habit_cost(problem, solution.routes) + (program.minimise(savings) / KG if savings else 0)
    return pins_missed(problem, solution.routes), score._replace(cost=score.cost + unscored)

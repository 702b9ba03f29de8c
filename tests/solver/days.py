"""Seeded random days, small enough for brute force, with each rule switched on by name."""

from dataclasses import replace

import numpy as np

from solver.problem import (
    NO_ROAD,
    UNLIMITED,
    Breaks,
    Closures,
    Customers,
    Doors,
    Habit,
    LaterNeeds,
    Lines,
    Pins,
    Problem,
    RecentFill,
    ShelfLife,
    Supply,
    Trucks,
    Volumes,
)
from solver.solution import Route

RULES = (
    "packs",
    "waves",
    "trips",
    "max_duration",
    "max_truck",
    "leftover_cost",
    "returns",
    "missing_roads",
    "detours",
    "shortage",
    "glut",
    "zero_min",
)
LOAD_RULES = ("volume", "tags", "splits", "shelf_life")
TIME_RULES = ("closures", "traffic", "wages", "breaks")
EVERY_RULE = (*RULES, *LOAD_RULES, *TIME_RULES, "doors")
HAND_RULES = ("priority", "change_cost", "pins")
DAY_RULES = ("turns", "habit", "later_needs")
KG = 1000
PACKS = (1, 2500, 4000, 7000)


def random_day(seed, rules=(), *, customers=4, trucks=2, products=2):
    """With no rules this is the paper's setting, though trucks may still be too few or too small."""
    assert set(rules) <= {*EVERY_RULE, *HAND_RULES, *DAY_RULES}, rules
    rng = np.random.default_rng(seed)
    pack = rng.choice(PACKS, products, replace=products > len(PACKS))
    if "packs" not in rules:
        pack[:] = 1
    lines = _lines(rng, rules, customers, products)
    fleet = _trucks(rng, rules, trucks, lines.ordered.sum())
    duration, cost = _legs(rng, rules, customers)
    day = Problem(
        duration=duration,
        cost=cost,
        customers=_customers(rng, rules, customers, fleet),
        trucks=fleet,
        lines=lines,
        supply=_supply(rng, rules, lines, pack),
        pack=pack,
        reload=int(rng.integers(0, 10)) if "trips" in rules else 0,
        leftover_cost=float(rng.choice([0.0, 0.4, 3.0])) if "leftover_cost" in rules else None,
    )
    for more_rules in _load_rules, _time_rules, _hand_rules, _day_rules:
        day = replace(day, **more_rules(rng, rules, day))
    return day


def some_rules(seed, among=RULES):
    """About half of the rules, so that a run of seeds meets them in many combinations."""
    rng = np.random.default_rng([seed, 1])
    return tuple(rule for rule in among if rng.random() < 0.5)


def random_routes(problem, seed):
    """Routes that may well break a rule. Stops are roughly in order of time, so that many do not."""
    rng = np.random.default_rng([seed, 2])
    slots = [truck for truck, trips in enumerate(problem.trucks.max_trips) for _ in range(trips)]
    order = np.argsort(problem.customers.latest + rng.integers(0, 30, problem.dock))
    slot_of = np.where(rng.random(problem.dock) < 0.1, -1, rng.integers(0, len(slots), problem.dock))
    releases = [None, *sorted({0, *problem.supply.ready.tolist()})]
    routes = [
        Route(
            truck, tuple(int(c) for c in order if slot_of[c] == slot), releases[rng.integers(len(releases))]
        )
        for slot, truck in enumerate(slots)
    ]
    routes = [route for route in routes if route.stops]
    return sorted(routes, key=lambda route: (route.truck, problem.customers.latest[route.stops[0]]))


def _legs(rng, rules, customers):
    places = rng.uniform(0, 25, (customers + 1, 2))
    km = np.linalg.norm(places[:, None] - places[None], axis=2)
    duration, cost = np.ceil(km), km.round(1)
    if "detours" in rules:
        duration = np.ceil(km * rng.choice([0.3, 1, 3], km.shape))
        cost = (km * rng.choice([0.2, 1, 4], km.shape)).round(1)
    if "missing_roads" in rules:
        missing = (rng.random(km.shape) < 0.25) & ~np.eye(len(km), dtype=bool)
        duration[missing], cost[missing] = NO_ROAD, 0
    return duration.astype(np.int32), cost


def _customers(rng, rules, count, fleet):
    earliest = rng.integers(0, 110, count)
    latest = earliest + rng.integers(15, 110, count)
    preferred = rng.integers(earliest, latest + 1)
    until = np.minimum(latest, preferred + rng.choice([0, 0, 15], count))
    indifferent = rng.random(count) < 0.15
    narrow = (rng.random(count) < 0.4) & ("max_truck" in rules)
    return Customers(
        earliest=earliest,
        latest=latest,
        preferred=np.where(indifferent, earliest, preferred),
        preferred_until=np.where(indifferent, latest, until),
        early_cost=rng.integers(0, 8, count) / 10,
        late_cost=rng.integers(0, 13, count) / 10,
        service=rng.integers(0, 12, count),
        max_truck=np.where(narrow, fleet.capacity.min(), UNLIMITED),
    )


def _trucks(rng, rules, count, ordered):
    share = rng.uniform(0.7, 2.0, count) / count * (0.7 if "trips" in rules else 1)
    limited = (rng.random(count) < 0.7) & ("max_duration" in rules)
    return Trucks(
        capacity=np.ceil(ordered * share / KG).astype(np.int64) * KG,
        fixed_cost=rng.integers(0, 60, count).astype(float),
        cost_factor=rng.choice([0.8, 1.0, 1.3], count),
        available_from=rng.choice([0, 0, 20], count),
        available_until=rng.choice([140, 200, 260], count),
        returns=(rng.random(count) < 0.6) & ("returns" in rules),
        max_trips=rng.choice([1, 2, 2, 3], count) if "trips" in rules else np.ones(count, np.int64),
        max_duration=np.where(limited, rng.integers(35, 120, count), UNLIMITED),
    )


def _lines(rng, rules, customers, products):
    wanted = rng.random((customers, products)) < 0.6
    wanted[np.arange(customers), rng.integers(0, products, customers)] = True
    customer, product = (np.ascontiguousarray(axis) for axis in np.nonzero(wanted))
    count = len(customer)
    ordered = rng.integers(10, 50, count) * KG
    optional = (rng.random(customers) < 0.5)[customer] & ("zero_min" in rules)
    return Lines(
        customer=customer,
        product=product,
        ordered=ordered,
        min=np.where(optional, 0, ordered * rng.choice([60, 80], count) // 100),
        low=ordered * rng.choice([80, 95, 100], count) // 100,
        high=ordered * rng.choice([100, 105], count) // 100,
        max=ordered * rng.choice([105, 120, 150], count) // 100,
        under_cost=rng.integers(0, 30, count) / 10,
        over_cost=rng.integers(0, 20, count) / 10,
    )


def _supply(rng, rules, lines, pack):
    shares = [(0.85, 1.1)] + [(0.2, 0.7)] * ("shortage" in rules) + [(1.3, 1.8)] * ("glut" in rules)
    waves = np.array([0, rng.integers(20, 90)] if "waves" in rules else [0])
    pallets = []
    for product, weight in enumerate(pack):
        share = rng.uniform(*shares[rng.integers(len(shares))])
        grams = int(lines.ordered[lines.product == product].sum() * share / KG) * KG
        packs = grams // weight
        first = int(packs * rng.choice([0.3, 0.6, 1.0]))
        pallets += [(product, part * weight, rng.choice(waves)) for part in (first, packs - first) if part]
    return Supply(*np.array(pallets, np.int64).reshape(-1, 3).T.copy())


def _load_rules(rng, rules, day):
    trucks, fields = len(day.trucks.capacity), {}
    if "volume" in rules:
        per_kg = rng.choice([0.002, 0.004, 0.01], len(day.pack), replace=len(day.pack) > 3)
        usual = np.average(per_kg[day.lines.product], weights=day.lines.ordered)
        room = (day.trucks.capacity / KG * usual * rng.uniform(0.6, 1.1, trucks)).round(2)
        fields["volumes"] = Volumes(per_kg / KG, room)
    if "tags" in rules:
        fields["suitable"] = rng.random((day.dock, trucks)) < 0.75
    if "splits" in rules:
        fields["max_stops"] = rng.choice([1, 2], day.dock)
    if "shelf_life" in rules:
        needed = rng.choice([0, 0, 30, 60], len(day.lines.product))
        fields["shelf_life"] = ShelfLife(rng.choice([10, 30, 90, 90], len(day.supply.grams)), needed)
    return fields


def _time_rules(rng, rules, day):
    trucks, fields = len(day.trucks.capacity), {}
    if "closures" in rules:
        closed = rng.integers(0, day.dock, day.dock + 1)
        shuts = day.customers.preferred[closed] - rng.integers(0, 25, len(closed))
        opens = shuts + rng.integers(5, 40, len(closed))
        fields["closures"] = Closures(closed, shuts, opens, rng.random((len(closed), trucks)) < 0.7)
    if "traffic" in rules:
        fields["speed_pct"] = np.repeat(rng.choice([35, 62.5, 100, 150], 5), rng.integers(15, 45, 5))
    if "wages" in rules:
        fields["wage"] = rng.choice([0, 0.25, 0.75], trucks)
    if "breaks" in rules:
        earliest = rng.integers(40, 90, trucks)
        fields["breaks"] = Breaks(
            rng.choice([0, 10, 25, 25], trucks), earliest, earliest + rng.integers(0, 20, trucks)
        )
    if "doors" in rules:
        doors = np.zeros(1 + trucks // 6, np.int64)
        fields["doors"] = Doors(doors, int(rng.integers(5, 25)), np.zeros(trucks, np.int64))
    return fields


def _hand_rules(rng, rules, day):
    fields = {}
    if "priority" in rules:
        fields["priority"] = rng.choice([0, 1, 7], len(day.lines.product))
    if "change_cost" in rules:
        fields["change_cost"] = float(rng.choice([0.1, 0.8]))
    if "pins" in rules:
        trucks = rng.integers(0, len(day.trucks.capacity), 2)
        trips = rng.integers(0, day.trucks.max_trips[trucks] + 1)
        fields["pins"] = Pins(rng.choice(day.dock, 2, replace=False), trucks, trips, rng.integers(0, 3, 2))
    return fields


def _day_rules(rng, rules, day):
    fields, lines = {}, day.lines
    if "turns" in rules:
        before = lines.ordered * rng.integers(0, 4, len(lines.ordered))
        filled = (before * rng.uniform(0.5, 1, len(before))).astype(np.int64)
        fields["recent_fill"] = RecentFill(before + lines.ordered, filled)
    if "habit" in rules:
        fields["habit"] = Habit(
            rng.integers(-1, len(day.trucks.capacity), day.dock), float(rng.choice([5, 40]))
        )
    if "later_needs" in rules:
        products = rng.integers(0, len(day.pack), 4)
        grams = rng.integers(3, 20, 4) * KG // day.pack[products] * day.pack[products] + day.pack[products]
        fields["later_needs"] = LaterNeeds(
            products, grams, rng.uniform(0.5, 8, 4).round(1), rng.choice([0, 20, 50], 4)
        )
        fields["leftover_cost"] = 0.4
    return fields

"""Identical trucks can swap their work at no cost. They do, to keep the customers that they had."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from solver.problem import Problem
from solver.routes.access import truck_kinds
from solver.solution import Route, Solution


def with_steady_trucks(problem: Problem, solution: Solution, before: Sequence[Route]) -> Solution:
    """The tours that share most stops with one of `before` choose their truck first."""
    had, kinds = defaultdict(list), truck_kinds(problem)
    for route in before:
        for stop in route.stops:
            had[stop].append(route.truck)
    shared = Counter((trip.truck, old) for trip in solution.trips for stop in trip.stops for old in had[stop])
    kind_of, new = {truck: kind for kind in kinds for truck in kind}, dict[int, int]()
    for (truck, old), _ in shared.most_common():
        if old in kind_of[truck] and truck not in new and old not in new.values():
            new[truck] = old
    for truck in sorted({trip.truck for trip in solution.trips} - new.keys()):
        new[truck] = next(other for other in (truck, *kind_of[truck]) if other not in new.values())
    trips = sorted(
        (trip._replace(truck=new[trip.truck]) for trip in solution.trips), key=lambda trip: trip.truck
    )
    return replace(
        solution, trips=tuple(trips), breaks={new[truck]: at for truck, at in solution.breaks.items()}
    )

"""Solve a public routing instance with the product's own solver, on one thread.

python -m benchmarks.classic FILE.vrp --seconds S --seed N --out FILE.sol
"""

import math
from pathlib import Path

import click
import numpy as np

import solver
from benchmarks.vrp import Instance, Routes, read_instance, verified_cost, write_solution
from solver.problem import GRAMS_PER_KG, UNLIMITED, Customers, Lines, Problem, Supply, Trucks
from solver.solution import Budget, Solution


def as_problem(instance: Instance) -> Problem:
    """Each customer is one line that must be met exactly, and each release time is a product."""
    count, vehicles = len(instance.demand) - 1, len(instance.capacity)
    depot_last = np.ix_(*[np.roll(np.arange(count + 1), -1)] * 2)
    # A stop must deliver something, so a customer who wants nothing gets a gram, and trucks room for it.
    grams = np.maximum(1, instance.demand[1:] * GRAMS_PER_KG)
    spare_grams = min(instance.demand[1:].tolist().count(0), GRAMS_PER_KG - 1)
    ready, product = np.unique(instance.release[1:], return_inverse=True)
    opens, closes, free = instance.opens[1:], instance.closes[1:], np.zeros(count)
    # The instances set no limit on trips. This is well above what the busiest vehicle of a good plan makes.
    ample_trips = min(count, 2 * math.ceil(instance.demand.sum() / instance.capacity.sum()) + 3)
    return Problem(
        duration=instance.duration[depot_last].astype(np.int32),
        cost=instance.distance[depot_last],
        customers=Customers(
            opens, closes, opens, closes, free, free, instance.service[1:], np.full(count, UNLIMITED)
        ),
        trucks=Trucks(
            capacity=instance.capacity * GRAMS_PER_KG + spare_grams,
            fixed_cost=instance.fixed_cost,
            cost_factor=instance.unit_cost,
            available_from=np.full(vehicles, instance.opens[0]),
            available_until=np.full(vehicles, instance.closes[0]),
            returns=np.ones(vehicles, bool),
            max_trips=np.full(vehicles, ample_trips if instance.convention == "trips" else 1),
            max_duration=np.full(vehicles, instance.max_duration or UNLIMITED),
        ),
        lines=Lines(np.arange(count), product, grams, grams, grams, grams, grams, free, free),
        supply=Supply(np.arange(len(ready)), np.bincount(product, grams).astype(np.int64), ready),
        pack=np.ones_like(ready),
        suitable=None if instance.allowed.all() else instance.allowed[:, 1:].T.copy(),
    )


def solve_instance(instance: Instance, seconds: float, seed: int) -> tuple[Routes, Solution]:
    solution = solver.solve(as_problem(instance), Budget(seconds=seconds, threads=1), seed)
    routes: Routes = [[] for _ in instance.capacity]
    for trip in solution.trips:
        reload = [0] if routes[trip.truck] else []
        routes[trip.truck] += reload + [stop + 1 for stop in trip.stops]
    return routes, solution


@click.command(help=__doc__)
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--seconds", type=click.FloatRange(0, min_open=True), default=30, show_default=True)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True)
@click.option("--out", type=click.Path(dir_okay=False, path_type=Path), help="Where to write the solution.")
def main(file: Path, seconds: float, seed: int, out: Path | None) -> None:
    try:
        instance = read_instance(file)
        routes, solution = solve_instance(instance, seconds, seed)
        cost = verified_cost(instance, routes)
        if out:
            out.parent.mkdir(parents=True, exist_ok=True)
            write_solution(out, instance, routes)
    except (OSError, ValueError) as failure:
        raise click.ClickException(str(failure)) from failure
    click.echo(
        f"{file.stem}: cost {cost:.2f}, {sum(map(bool, routes))} vehicles, {solution.iterations} iterations"
    )


if __name__ == "__main__":
    main()

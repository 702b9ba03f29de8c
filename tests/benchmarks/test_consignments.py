import numpy as np
import pytest

import solver
from benchmarks.consignments import make_day, write_site
from benchmarks.targets.measure import read_problem


@pytest.mark.parametrize("seed", range(5))
def test_the_fleet_only_just_holds_the_day(seed):
    fleet, consignments = make_day(seed, 100)
    by_weight = sum(own.kg for own in consignments) / sum(truck.capacity_kg for truck in fleet)
    by_volume = sum(own.volume for own in consignments) / sum(truck.capacity_volume for truck in fleet)
    assert len(consignments) == 100
    assert 0.899 < max(by_weight, by_volume) < 0.971
    assert make_day(seed, 100) == (fleet, consignments) != make_day(seed + 1, 100)


def test_the_written_site_has_indivisible_orders_and_a_plan_without_breach(tmp_path):
    problem = read_problem(write_site(tmp_path, seed=3, customers=30))
    lines = problem.lines
    assert len(set(lines.product)) == problem.dock == 30
    assert np.array_equal(lines.min, problem.pack[lines.product])
    assert np.array_equal(lines.min, lines.max)

    fleet, consignments = make_day(3, 30)
    keys = zip(lines.max, problem.customers.latest, strict=True)
    customer_of = {key: customer for customer, key in enumerate(keys)}
    routes = [
        solver.Route(
            truck,
            tuple(
                customer_of[round(own.kg * 1000), own.latest] for own in consignments if own.truck == truck
            ),
        )
        for truck in range(len(fleet))
    ]
    assert solver.complete(problem, routes).score[:2] == (0, 0)

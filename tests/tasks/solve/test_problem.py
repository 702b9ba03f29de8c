import pytest

from solver.problem import UNLIMITED
from tasks.balance import balance
from tasks.solve.problem import build_problem
from tests.sites import rows
from tests.tasks.planning import tiny_day


def problem_of(**tables):
    day = tiny_day(**tables)
    return build_problem(day, balance(day))


def test_only_customers_with_orders_enter_in_the_order_of_their_ids():
    problem = problem_of(orders="customer_id,product_id,quantity\nC4,FISH,1\nC1,SHRIMP,20\nC1,FISH,3")
    assert problem.duration[problem.dock].tolist() == [10, 20, 0]
    assert problem.lines.customer.tolist() == [0, 0, 1]
    assert problem.lines.ordered.tolist() == [3000, 20000, 1000]
    assert problem.pack[problem.lines.product].tolist() == [1, 10000, 1]


@pytest.mark.parametrize(
    ("quantity", "bounds"),
    [
        (33.333, [26667, 31667, 34999, 39999]),
        # In floating point 120% of 4.1 is a hair below 4.92, and 80% of 16.1 a hair above 12.88.
        (4.1, [3280, 3895, 4305, 4920]),
        (16.1, [12880, 15295, 16905, 19320]),
    ],
)
def test_bounds_round_inwards_to_the_gram(quantity, bounds):
    lines = problem_of(orders=f"customer_id,product_id,quantity\nC1,FISH,{quantity}").lines
    assert [lines.min[0], lines.low[0], lines.high[0], lines.max[0]] == bounds


def test_supply_is_the_usable_goods_by_wave():
    arrivals = """
        pallet_id,product_id,quantity,arrives_at,temperature_c
        P1,FISH,1,,
        P2,FISH,2,00:00,
        P3,FISH,4,05:00,
        P4,FISH,8,05:00,-2
    """
    supply = problem_of(arrivals=arrivals).supply
    assert list(zip(supply.ready, supply.grams, strict=True)) == [(0, 3000), (300, 4000)]


def test_blank_preferences_and_limits_bind_nothing():
    problem = problem_of(customers=rows("customers", C1={"preferred": "", "max_truck_kg": 300}))
    assert problem.customers.preferred[:2].tolist() == [300, 380]
    assert problem.customers.preferred_until[:2].tolist() == [540, 380]
    assert problem.customers.max_truck[:2].tolist() == [300_000, UNLIMITED]
    assert set(problem.trucks.max_duration) == {UNLIMITED}

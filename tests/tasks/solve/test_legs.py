import pytest

from solver.problem import NO_ROAD
from tasks.solve.legs import ROWS_AT_ONCE, absent_legs, leg_matrices
from tests.sites import rows
from tests.tasks.planning import tiny_day

# 0.03° of longitude at 10.7° north, times the default detour factor.
KM_TO_C1 = 3.2779 * 1.3


def test_legs_follow_the_order_asked_for_with_the_dock_last():
    legs = leg_matrices(tiny_day(), ["C4", "C1"])
    assert legs.minutes.tolist() == [[0, 30, 20], [30, 0, 10], [20, 10, 0]]
    assert (legs.cost == legs.minutes * 1000).all()


def test_legs_are_one_way_and_an_absent_one_is_estimated():
    day = tiny_day(travel="from_id,to_id,minutes,cost\nDOCK,C1,7,123")
    legs = leg_matrices(day, ["C1"])
    assert legs.minutes.tolist() == [[0, 11], [7, 0]]
    assert [legs.cost[1, 0], legs.cost[0, 1]] == pytest.approx([123, KM_TO_C1 * 2500], rel=1e-4)
    assert absent_legs(day, ["C1"]).tolist() == [[False, True], [False, False]]


def test_an_absent_leg_without_coordinates_cannot_be_driven():
    customers = rows("customers", C1={"lat": "", "lon": ""})
    day = tiny_day(customers=customers, travel="from_id,to_id,minutes,cost\nDOCK,C1,7,123")
    legs = leg_matrices(day, ["C1"])
    assert legs.minutes.tolist() == [[0, NO_ROAD], [7, 0]]
    assert legs.cost.tolist() == [[0, 0], [123, 0]]


def test_estimates_reach_every_block_of_rows():
    ids = [f"C{number}" for number in range(1, 2 * ROWS_AT_ONCE + 2)]
    customers = [{"customer_id": customer, "lat": 10.70, "lon": 106.64} for customer in ids]
    minutes = leg_matrices(tiny_day(customers=customers, travel=None), ids).minutes
    assert set(minutes[:-1, -1]) == set(minutes[-1, :-1]) == {11}
    assert not minutes[:-1, :-1].any()

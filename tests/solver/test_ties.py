"""Among equally cheap plans on the same routes: fair shares, and short, early trips."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Customers, Lines, Problem, Route, Supply, Trucks, complete
from solver.problem import UNLIMITED

KG = 1000


def street(orders, supply, *, pack=1, capacities=(10_000,), opens=0, max_trips=1):
    """Everything is ten minutes from everything else, and any amount from half to double is free."""
    count, trucks, ordered = len(orders), len(capacities), np.array(orders) * KG
    none, free, fleet = np.zeros(count, np.int64), np.zeros(count), np.zeros(trucks, np.int64)
    earliest, latest, most = none + opens, none + 1000, 2 * ordered
    return Problem(
        duration=np.full((count + 1, count + 1), 10, np.int32),
        cost=np.ones((count + 1, count + 1)),
        customers=Customers(earliest, latest, earliest, latest, free, free, none, none + UNLIMITED),
        trucks=Trucks(
            np.array(capacities) * KG, fleet + 1.0, fleet + 1.0, fleet, fleet + 2000, fleet > 0,
            fleet + max_trips, fleet + UNLIMITED,
        ),
        lines=Lines(np.arange(count), none, ordered, none, ordered // 2, most, most, free + 1, free + 1),
        supply=Supply(np.array([0]), np.array([supply * KG]), np.array([0])),
        pack=np.array([pack]),
    )  # fmt: skip


def shares(day, *tours):
    return complete(day, [Route(truck, stops) for truck, stops in enumerate(tours)]).delivered / KG


@settings(max_examples=30)
@given(st.lists(st.integers(2, 900), min_size=2, max_size=6), st.floats(0.75, 1.7))
def test_loose_goods_are_shared_in_proportion(orders, ratio):
    supply = round(sum(orders) * ratio)
    fair = np.array(orders) * supply / sum(orders)
    assert shares(street(orders, supply), tuple(range(len(orders)))) == pytest.approx(fair, abs=0.003)


def test_packs_are_shared_as_nearly_in_proportion_as_they_can_be():
    assert shares(street([50, 100, 250], 480, pack=10 * KG), (0, 1, 2)).tolist() == [60, 120, 300]
    assert shares(street([50, 100, 250], 410, pack=10 * KG), (0, 1, 2)).tolist() == [50, 100, 260]


def test_what_a_full_truck_cannot_take_is_shared_among_the_others():
    day = street([100, 100, 100, 300], 720, capacities=(220, 1000))
    assert shares(day, (0, 1), (2, 3)).tolist() == [110, 110, 125, 375]


def test_a_truck_leaves_just_late_enough_not_to_wait():
    (trip,) = complete(street([10, 10], 20, opens=np.array([0, 300])), [Route(0, (0, 1))]).trips
    assert (trip.departs, trip.starts) == (280, (290, 300))


def test_a_truck_waits_at_the_dock_between_trips_and_not_on_the_road():
    day = street([10, 10], 20, opens=np.array([0, 300]), max_trips=2)
    assert [trip.departs for trip in complete(day, [Route(0, (0,)), Route(0, (1,))]).trips] == [0, 290]

from dataclasses import replace

import pytest

from tasks.report.distances import total_distance, trip_distances
from tasks.report.fleet import trucks_on_the_road

# The tiny site's places are 0.03° of longitude apart, and the detour factor is 1.3.
LEG_KM = 4.261


def distances(version, **tables):
    return trip_distances(replace(version.day, **tables), trucks_on_the_road(version))


def test_km_come_from_the_table_with_the_way_back_only_where_it_is_driven(troubled):
    travel = troubled.day.travel
    found = distances(troubled, travel=travel.assign(km=travel["minutes"].astype(float) / 2))
    assert found == {("T1", 1): (10, False), ("T1", 2): (10, False), ("T2", 1): (10, False)}
    assert total_distance(found.values()) == (30, False)


def test_without_km_in_the_table_they_are_estimated(troubled):
    assert distances(troubled)["T2", 1] == (pytest.approx(2 * LEG_KM, abs=0.01), True)


def test_a_leg_of_unknown_length_leaves_its_trip_and_the_total_blank(troubled):
    found = distances(troubled, customers=troubled.day.customers.iloc[:3])
    assert [distance is None for distance in found.values()] == [False, False, True]
    assert total_distance(found.values()) is None

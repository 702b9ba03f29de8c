"""A truck that is still at the dock after its trip was due to leave."""

import pytest

from schemas.errors import InputRefused
from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_day, plan_site

pytestmark = pytest.mark.slow


def test_a_late_truck_keeps_its_stops_and_its_finished_loading():
    first = plan_site(settings={"dock": {"doors": 2, "loading_minutes": 30}})
    late = plan_day(first.day, first, now="06:05", not_left=["T2"]).plan
    assert cells(late.routes, "truck_id", "loads_at", "departs_at") == [("T1", 320, 350), ("T2", 320, 365)]
    assert cells(late.stops, "truck_id", "customer_id") == cells(first.plan.stops, "truck_id", "customer_id")


def test_only_the_latest_due_trip_is_taken_back_however_often_it_is_said():
    version = plan_site(
        **fish({"C1": 100, "C3": 100}, {"P1": 200}),
        customers=rows("customers", C3={"preferred": "08:00"}),
        trucks=[{"truck_id": "T1", "capacity_kg": 100, "available_from": "05:00", "max_trips": 2}],
    )
    for now, leaves in ("08:00", 480), ("08:00", 480), ("08:10", 490):
        version = plan_day(version.day, version, now=now, not_left=["T1"])
        assert version.plan.commitments.departed_trips == (("T1", 1),)
        assert list(version.plan.routes["departs_at"]) == [350, leaves]


def test_a_truck_that_is_not_due_or_not_known_is_refused():
    first = plan_site()
    with pytest.raises(InputRefused, match="No trip of T1 was due to leave before 05:30"):
        plan_day(first.day, first, now="05:30", not_left=["T1"])
    with pytest.raises(InputRefused, match="--not-left T9: there is no such truck"):
        plan_day(first.day, first, now="06:00", not_left=["T9"])

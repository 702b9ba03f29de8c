"""What one day leaves unfinished holds on the next, whatever the settings."""

from dataclasses import replace

import pytest

from tasks.audit import AuditFailed, audit
from tests.tasks.other_days.week import NIGHT_OWL, Week, order_of
from tests.tasks.planning import cells, minutes, plan_day

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("returns", ["yes", "no"])
def test_a_truck_that_is_still_out_leaves_once_it_is_back_and_reloaded(returns):
    trucks = f"truck_id,capacity_kg,available_from,returns_to_dock\nT1,350,03:00,{returns}"
    week = Week(**NIGHT_OWL | {"trucks": trucks, "settings": {"dock": {"reload_minutes": 25}}})
    week.plan(0, orders=order_of("C1"))
    plan = week.plan(1, orders=order_of("C2"))
    assert list(plan.routes["departs_at"]) == [minutes("05:25")]
    assert cells(plan.exceptions, "kind", "cause") == [("note", "other_day")]
    assert list(week.plan(2, orders=order_of("C2")).routes["departs_at"]) == [minutes("03:00")]


def test_a_truck_that_is_back_before_its_shift_changes_nothing():
    week = Week(**NIGHT_OWL | {"trucks": "truck_id,capacity_kg,available_from\nT1,350,05:01"})
    week.plan(0, orders=order_of("C1"))
    assert week.day(1, orders=order_of("C2")).trucks_out.empty


def test_a_truck_that_is_out_for_its_whole_shift_is_not_sent():
    week = Week(**NIGHT_OWL)
    week.plan(0, orders=order_of("C1"))
    trucks = "truck_id,capacity_kg,available_from,available_until\nT1,350,03:00,04:30"
    plan = week.plan(1, orders=order_of("C2"), trucks=trucks)
    assert (len(plan.routes), plan.status) == (0, "attention")


@pytest.mark.parametrize(("day", "departs"), [(1, "07:20"), (2, "03:00")])
def test_a_carried_pallet_that_is_still_to_come_is_waited_for(day, departs):
    week = Week(**NIGHT_OWL | {"settings": {"dock": {"carry_over": True, "handling_minutes": 20}}})
    late = "pallet_id,product_id,quantity,arrives_at\nP1,FISH,100,31:00"
    assert week.plan(0, orders=[], arrivals=late).leftover_kg == 100
    plan = week.plan(day, orders=order_of("C2"), arrivals=[])
    assert cells(plan.routes, "departs_at", "load_kg") == [(minutes(departs), 100)]


def test_a_truck_that_is_still_out_is_not_loaded_at_a_door():
    week = Week(**NIGHT_OWL | {"settings": {"dock": {"doors": 1, "loading_minutes": 30}}})
    week.plan(0, orders=order_of("C1"))
    day = week.day(1, orders=order_of("C2"))
    plan = plan_day(day).plan
    assert cells(plan.routes, "loads_at", "departs_at") == [(minutes("05:00"), minutes("05:30"))]
    with pytest.raises(AuditFailed, match="back from the day before"):
        audit(day, replace(plan, routes=plan.routes.assign(loads_at=plan.routes["loads_at"] - 1)))

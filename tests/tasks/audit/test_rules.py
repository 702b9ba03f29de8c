"""Each rule of load and time, at its limit and one past it.

T1 leaves at 350, serves C1 at 360-370 and C2 at 380-390, and is back at 410. It leaves again at 425, and
serves C3 at 435-445 and C4 at 455-465. The day is a Monday.
"""

from dataclasses import replace

import pytest

from schemas.columns import frame
from schemas.inputs import INPUT_TABLES
from schemas.plan import Commitments
from tasks.audit import audit, broken_rules
from tests.tasks.audit.by_hand import edit, faults, with_setting


def with_row(day, table, row):
    return replace(day, **{table: frame(INPUT_TABLES[table], [row])})


def closed(start, end, place="C1", **cells):
    return {"place": place, "from": start, "until": end} | cells


def slow(start, end, **cells):
    return {"from": start, "until": end, "speed_pct": 99} | cells


def keeps(days):
    return {"customer_id": "C2", "min_shelf_days": days}


@pytest.mark.parametrize(
    ("table", "allowed", "broken", "fault"),
    [
        (
            "contracts",
            keeps(56),
            keeps(57),
            "C2 gets pallet P1 (SHRIMP), which does not keep until 2027-03-02",
        ),
        ("holds", {"lot": "L1", "product_id": "FISH"}, {"lot": "l1"}, "P1 (SHRIMP), which is held (blocked)"),
        (
            "holds",
            {"supplier": "An Giang"},
            {"supplier": "ca an giang"},
            "P3 (FISH), which is held (blocked)",
        ),
        ("closures", closed(370, 400), closed(369, 400), "C1 is closed from 06:09 to 06:40"),
        ("closures", closed(0, 360), closed(0, 361), "C1 is closed from 00:00 to 06:01"),
        ("closures", closed(0, 435, "WEST"), closed(0, 436, "WEST"), "C3 is served at 07:15, but WEST is"),
        ("closures", closed(0, 999, trucks="T2"), closed(0, 999, trucks="van, light"), "C1 is closed"),
        ("closures", closed(0, 999, weekdays="tue"), closed(0, 999, weekdays="sun, mon"), "C1 is closed"),
        ("traffic", slow(0, 350), slow(0, 351), "C1 is served at 06:00, before the truck arrives"),
        ("traffic", slow(410, 425), slow(409, 425), "trip 2 leaves before the truck is free at 07:06"),
        ("traffic", slow(0, 999, weekdays="tue"), slow(0, 999, weekdays="mon"), "before the truck arrives"),
    ],
)
def test_a_row_of_a_rule_table_binds_up_to_its_limit(day, plan, table, allowed, broken, fault):
    day = edit(edit(day, "customers", "C3", zone="WEST"), "trucks", "T1", tags="light")
    assert broken_rules(with_row(day, table, allowed), plan) == []
    assert fault in faults(with_row(day, table, broken), plan)


@pytest.mark.parametrize(
    ("table", "where", "column", "allowed", "broken", "fault"),
    [
        ("customers", "C1", "needs_tags", "t1, Light", "light, lift", "T1 lacks what C1 needs: lift"),
        ("products", "SHRIMP", "max_temperature_c", -19, -19.1, "P2 (SHRIMP), which is held (temperature)"),
        ("customers", "C3", "minutes_per_tonne", 25, 25.1, "C4 is served at 07:35, before the truck arrives"),
    ],
)
def test_a_cell_binds_up_to_its_limit(day, plan, table, where, column, allowed, broken, fault):
    # C3 orders 120 kg, which take 3 minutes at 25 a tonne, and gets only 100.
    day = edit(day, "customers", "C3", service_minutes=7, minutes_per_tonne=25)
    day = edit(day, "trucks", "T1", tags="light")
    audit(edit(day, table, where, **{column: allowed}), plan)
    assert fault in faults(edit(day, table, where, **{column: broken}), plan)


def test_a_load_must_fit_by_volume(day, plan):
    day = edit(edit(day, "products", "SHRIMP", pack_volume=0.1), "products", "FISH", pack_volume=0.01)
    plan = edit(edit(plan, "routes", 0, load_volume=3), "routes", 1, load_volume=1.8)

    def room_of(volume):
        return edit(day, "trucks", 0, capacity_volume=volume), edit(
            plan, "routes", "T1", capacity_volume=volume
        )

    audit(*room_of(3))
    assert faults(*room_of(2.999)) == "T1 trip 1 carries a volume of 3, over its capacity"
    assert "load_volume is given as blank, but is 3" in faults(day, edit(plan, "routes", 0, load_volume=None))


def test_a_customer_has_no_more_than_its_max_stops(day, plan):

    twice = edit(edit(plan, "stops", "C3", customer_id="C1"), "loads", "C3", customer_id="C1")
    assert "C1 has too many stops" in map(str, broken_rules(day, twice))
    assert "C1 has too many stops" not in map(
        str, broken_rules(edit(day, "customers", "C1", max_stops=2), twice)
    )


def test_hours_are_paid_from_the_first_departure_with_reloading(day, plan):
    day = edit(day, "trucks", "T1", cost_per_hour=6000)
    assert "should be fixed, travel, early, late, under, over, hours, total" in faults(day, plan)
    paid = edit(edit(plan, "routes", 0, hours_cost=7500), "routes", 1, hours_cost=4000)
    audit(day, replace(paid, costs=plan.costs | {"hours": 11_500, "total": 411_500}))
    unpaid_reload = replace(paid, costs=plan.costs | {"hours": 10_000, "total": 410_000})
    assert "the hours cost is given as 10,000, but is 11,500" in faults(day, unpaid_reload)


@pytest.mark.parametrize(
    ("rule", "starts", "fault"),
    [
        ((15, 410, 410), 410, None),
        ((15, 350, 420), None, None),
        ((15, 400, 465), None, None),
        ((15, 351, 464), None, "T1 has no break of 15 minutes that starts between 05:51 and 07:44"),
        ((15, 411, 420), 410, "T1 has no break"),
        ((15, 400, 409), 410, "T1 has no break"),
        ((16, 400, 420), 410, "T1 has no break"),
        ((15, 400, 420), 411, "T1 has no break"),
        ((5, 355, 420), 362, "T1 has no break"),
        ((5, 355, 420), 370, "C2 is served at 06:20, before the truck arrives"),
    ],
)
def test_a_break_is_owed_in_its_hours_and_with_the_truck_standing(day, plan, rule, starts, fault):
    day = edit(
        day, "trucks", "T1", **dict(zip(("break_minutes", "break_from", "break_until"), rule, strict=True))
    )
    plan = edit(plan, "routes", 0, break_at=starts)
    if fault:
        assert fault in faults(day, plan)
    else:
        audit(day, plan)


@pytest.fixture(scope="module")
def at_doors(day, plan):
    day = with_setting(edit(day, "arrivals", "P3", arrives_at=335), "dock", doors=2, loading_minutes=15)
    return day, edit(edit(plan, "routes", 0, door=2, loads_at=335), "routes", 1, door=2, loads_at=410)


def test_loading_may_start_and_end_on_the_minute(at_doors):
    audit(*at_doors)


@pytest.mark.parametrize(
    ("trip", "cells", "fault"),
    [
        (0, {"door": 3}, "T1 trip 1 is loaded at no door of the dock"),
        (0, {"door": None, "loads_at": None}, "T1 trip 1 is loaded at no door of the dock"),
        (0, {"loads_at": 334}, "T1 trip 1 is loaded before pallet P3 (FISH) is ready at 05:35"),
        (0, {"loads_at": 336}, "T1 trip 1 leaves before it is loaded"),
        (1, {"loads_at": 409}, "T1 trip 2 is loaded before the truck is back"),
    ],
)
def test_a_wrong_loading_is_named(at_doors, trip, cells, fault):
    day, plan = at_doors
    assert faults(day, edit(plan, "routes", trip, **cells)) == fault


@pytest.mark.parametrize("commitments", [None, Commitments(351, (("T1", 1),))])
def test_two_trips_do_not_share_a_door(at_doors, commitments):
    day, plan = at_doors[0], replace(at_doors[1], commitments=commitments)
    clash = "T1 trip 1 and T1 trip 2 are both at door 2"
    assert clash in faults(day, edit(plan, "routes", 1, loads_at=349))
    assert clash not in faults(day, edit(plan, "routes", 1, loads_at=350))
    assert clash not in faults(day, edit(plan, "routes", 1, loads_at=349, door=1))

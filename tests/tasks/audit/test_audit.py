"""A plan written by hand passes, and fails once it or its day is changed to break any one rule."""

import pickle
from dataclasses import replace

import pytest

from schemas import columns
from schemas.i18n import Verbatim
from schemas.outputs import OUTPUT_TABLES
from schemas.plan import Commitments
from tasks.audit import AuditFailed, audit
from tests.tasks.audit.by_hand import COSTS, edit, faults, with_setting


@pytest.mark.parametrize(
    ("table", "where", "column", "allowed", "broken", "fault"),
    [
        ("customers", "C1", "earliest", 360, 361, "C1 is served at 06:00, outside its window"),
        ("customers", "C4", "latest", 455, 454, "C4 is served at 07:35, outside its window"),
        ("customers", "C3", "max_truck_kg", 350, 349, "T1 is too large for C3"),
        ("customers", "C1", "service_minutes", 10, 11, "arrives_at is given as 380, but is 381"),
        ("customers", "C1", "preferred", 360, 365, "the early cost is given as 0, but is 500"),
        ("customers", "C3", "preferred_until", 360, 430, "late_minutes is given as 75, but is 5"),
        ("trucks", "T1", "available_from", 350, 351, "leaves before the truck is free at 05:51"),
        ("trucks", "T1", "available_until", 465, 464, "T1 works past its shift"),
        ("trucks", "T1", "max_minutes", 115, 114, "T1 works 115 minutes"),
        ("trucks", "T1", "max_trips", 2, 1, "T1 makes 2 trips"),
        ("trucks", "T1", "returns_to_dock", False, True, "ends_at is given as 465, but is 485"),
        ("trucks", "T1", "travel_cost_factor", 1, 1.5, "is given as 60,000, but is 90,000"),
        ("orders", "C2", "quantity", 15, 12, "150 kg is above the max of 144 kg"),
        ("orders", "C2", "quantity", 15, 14, "the over cost is given as 0, but is 18,000"),
        ("orders", "C3", "min", 100, 101, "breach_kg is given as 0, but is 1"),
        ("orders", "C3", "min", 100, 101, "1 kg is short, and no exception says so"),
        ("arrivals", "P2", "arrives_at", 350, 351, "before pallet P2 (SHRIMP) is ready at 05:51"),
        ("arrivals", "P1", "temperature_c", -15, -14.9, "which is held (temperature)"),
        ("arrivals", "P2", "quantity", 10, 9, "P2 (SHRIMP) gives 10 kg more than it holds"),
    ],
)
def test_a_rule_holds_up_to_its_limit_and_no_further(day, plan, table, where, column, allowed, broken, fault):
    audit(edit(day, table, where, **{column: allowed}), plan)
    assert fault in faults(edit(day, table, where, **{column: broken}), plan)


@pytest.mark.parametrize(
    ("table", "where", "cells", "fault"),
    [
        ("stops", "C4", {"customer_id": "C3"}, "stops: customer_id C3 fails"),
        ("stops", "C4", {"customer_id": "C9"}, "customer_id C9 is not in customers"),
        ("stops", "C4", {"delivers_at": 454}, "C4 is served at 07:34, before the truck arrives"),
        ("routes", 1, {"truck_id": "T9"}, "truck_id T9 is not in trucks"),
        ("routes", 1, {"departs_at": 424}, "leaves before the truck is free at 07:05"),
        ("routes", 1, {"fixed_cost": 100_000}, "fixed_cost is given as 100,000, but is 0"),
        ("dispatch", "C3", {"delivered_kg": 0}, "100 kg is loaded, and 0 kg delivered"),
        ("loads", "C3", {"kg": 0}, "the stop at C3 delivers nothing"),
        ("loads", "C3", {"best_before": "2027-05-02"}, "best_before is given as 2027-05-02"),
        ("dispatch", "C3", {"delivered_kg": -1}, "dispatch: delivered_kg -1.0 fails"),
        ("dispatch", "C3", {"truck_id": "T2"}, "truck_id is given as T2, but is T1"),
        ("dispatch", "C3", {"product_id": "SHRIMP"}, "C3, product_id FISH is not in dispatch"),
        ("dispatch", "C2", {"delivered_kg": 145}, "SHRIMP for C2: 145 kg opens a pack"),
        ("loads", "C2", {"kg": 145}, "P1 (SHRIMP) for C2: 145 kg opens a pack"),
        ("loads", "C3", {"kg": 0}, "P3 (FISH) for C3 is empty"),
        ("loads", "C3", {"trip": 1}, "trip 1, customer_id C3 is not in stops"),
        ("loads", "C3", {"lot": "L9"}, "lot L9, supplier Cá An Giang is not in arrivals"),
        ("loads", "C3", {"supplier": "An"}, "supplier An is not in arrivals"),
        ("leftover", "P3", {"quantity": 19}, "has 20 kg left over, listed as 19 kg"),
        ("leftover", "P3", {"best_before": ""}, "best_before is given as blank"),
        ("exceptions", "leftover", {"kind": "note"}, "20 kg is leftover, and no exception says so"),
    ],
)
def test_a_broken_row_is_named(day, plan, table, where, cells, fault):
    assert fault in faults(day, edit(plan, table, where, **cells))


@pytest.mark.parametrize(
    ("table", "column"),
    [
        (table, column)
        for table in ("routes", "stops", "dispatch", "loads", "balance")
        for column, schema in OUTPUT_TABLES[table].columns.items()
        if columns.kind_of(schema) in ("kg", "money", "count", "clock")
    ],
)
def test_every_figure_is_recomputed(day, plan, table, column):
    stated = getattr(plan, table)[column].fillna(0)[0]
    assert faults(day, edit(plan, table, 0, **{column: stated + 2}))


def test_a_pallet_may_leave_on_its_last_day_and_no_later(day, plan):
    def dated(date):
        return edit(day, "arrivals", "P1", best_before=date), edit(plan, "loads", "P1", best_before=date)

    audit(*dated("2027-01-04"))
    assert "which is held (expired)" in faults(*dated("2027-01-03"))


@pytest.mark.parametrize("part", [*COSTS, "total"])
def test_every_cost_part_is_recomputed(day, plan, part):
    costs = plan.costs | {part: plan.costs[part] + 1}
    assert f"the {part} cost is given as" in faults(day, replace(plan, costs=costs))


def test_a_load_must_fit_its_truck(day, plan):
    def truck_of(kg):
        return edit(day, "trucks", 0, capacity_kg=kg), edit(plan, "routes", "T1", capacity_kg=kg)

    audit(*truck_of(300))
    assert faults(*truck_of(299.999)) == "T1 trip 1 carries 300 kg, over its capacity"


def test_goods_need_a_truck_that_calls(day, plan):
    unvisited = {name: getattr(plan, name).query("customer_id != 'C4'") for name in ("stops", "loads")}
    assert "FISH for C4 is delivered, but no truck calls" in faults(day, replace(plan, **unvisited))


def test_the_last_stop_is_loaded_first(day, plan):
    assert "T1 trip 1 is not loaded last stop first" in faults(day, replace(plan, loads=plan.loads[::-1]))


def test_a_pallet_is_ready_only_after_handling(day, plan):
    audit(with_setting(day, "dock", handling_minutes=110), plan)
    assert "P3 (FISH) is ready at 05:51" in faults(with_setting(day, "dock", handling_minutes=111), plan)


def test_a_missing_leg_is_estimated_or_cannot_be_driven(day, plan):
    day = replace(day, travel=day.travel.query("from_id != 'C3' or to_id != 'C4'"))
    # 0.03 degrees east is 3.278 km here, or 4.261 km with detours: 11 minutes and 10,653 to drive.
    assert "arrives_at is given as 455, but is 456" in faults(day, plan)
    assert "travel_cost is given as 20,000, but is 20,653.0" in faults(day, plan)
    nowhere = edit(day, "customers", "C4", lat=None, lon=None)
    assert "drives from C3 to C4, where there is no road" in faults(nowhere, plan)


def test_leftover_is_priced_where_the_site_prices_it(day, plan):
    day = with_setting(day, "terms", leftover_cost=100)
    assert "should be fixed, travel, early, late, under, over, leftover, total" in faults(day, plan)
    audit(day, replace(plan, costs=COSTS | {"leftover": 2000, "total": 402_000}))
    assert "leftover_kg is given as 0, but is 20" in faults(
        day, replace(plan, leftover_kg=0, costs=COSTS | {"leftover": 2000, "total": 402_000})
    )


@pytest.mark.parametrize(
    ("commitments", "fault"),
    [
        (Commitments(426, (("T1", 1),)), "T1 trip 2 leaves before 07:06, which has passed"),
        (Commitments(400, (("T1", 1),), {"T1": 400}), "T1 trip 2 uses a truck that is out of service"),
        (Commitments(400, (("T1", 1), ("T2", 1))), "T2 trip 1 has left, but is missing from the plan"),
    ],
)
def test_a_replan_keeps_its_commitments(day, plan, commitments, fault):
    assert faults(day, replace(plan, commitments=commitments)) == fault


def test_only_trips_still_at_the_dock_may_change(day, plan):
    replanned = replace(plan, commitments=Commitments(425, (("T1", 1),), {"T2": 425}))
    audit(day, replanned, edit(plan, "loads", 4, pallet_id="P9"))
    for table, cells in (
        ("routes", {"departs_at": 340}),
        ("stops", {"delivers_at": 1}),
        ("loads", {"lot": "L9"}),
    ):
        before = edit(plan, table, 0, **cells)
        assert (
            faults(day, replanned, before) == "T1 trip 1 has left, but its stops, times or picks were changed"
        )


def test_the_error_is_short_and_crosses_processes():
    error = pickle.loads(pickle.dumps(AuditFailed([Verbatim(f"fault {number}") for number in range(25)])))
    assert "was not published" in str(error)
    assert str(error).endswith("  fault 19\n  and 5 more")

"""A truck that is late on the road, and one that is back after a breakdown."""

import random
from dataclasses import replace

import pytest

from schemas.clock import format_clock
from schemas.errors import InputRefused
from tasks.audit import AuditFailed, audit
from tasks.explain import changes
from tests.sites import rows
from tests.tasks.planning import cells, fish, plan_day, plan_site, tiny_day
from tests.tasks.solve.random_sites import random_site

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def first():
    return plan_site()


def report(version, now, **reported):
    return plan_day(version.day, version, now=now, **reported)


def times(version, truck="T1"):
    stops = version.plan.stops
    return [format_clock(time) for time in stops["delivers_at"][stops["truck_id"] == truck]]


def exceptions(version):
    return cells(version.plan.exceptions, "kind", "cause", "customer_id")


def test_stops_to_come_get_new_times_and_lateness_is_costed(first):
    late = report(first, "06:05", late=["t1:30"])
    assert (times(late), times(late, "T2")) == (["06:00", "06:50"], ["06:00", "06:20"])
    assert late.plan.costs["late"] == 30 * 200
    assert list(late.plan.routes["ends_at"]) == [420, 390]
    assert late.plan.status == "ok"
    listed = changes(first.plan, late.plan, "vi")
    assert cells(listed, "change", "before", "after")[:2] == [
        ("truck_late", "0", "30"),
        ("time", "06:20", "06:50"),
    ]
    assert "trễ 30 phút" in listed["message"][0]


def test_planned_waiting_absorbs_a_delay():
    customers = rows("customers", C1={"latest": "06:00"}, C2={"earliest": "06:40", "preferred": "06:40"})
    first = plan_site(customers=customers)
    assert times(report(first, "05:55", late=["T1:15"])) == ["06:15", "06:40"]
    assert times(report(first, "05:55", late=["T1:30"])) == ["06:30", "06:50"]


def test_a_report_replaces_the_last_for_the_stops_still_to_come(first):
    version = first
    for now, minutes, expected in [
        ("05:55", 30, ["06:30", "06:50"]),
        ("05:55", 30, ["06:30", "06:50"]),
        ("05:56", 0, ["06:00", "06:20"]),
        ("05:57", 20, ["06:20", "06:40"]),
        ("06:25", 20, ["06:20", "06:40"]),
        ("06:30", 45, ["06:20", "07:05"]),
    ]:
        version = report(version, now, late=[f"T1:{minutes}"])
        assert times(version) == expected
    changed = tiny_day(arrivals=rows("arrivals", P3={"quantity": 210}))
    assert times(plan_day(changed, version)) == ["06:20", "07:05"]


def test_a_missed_window_closure_or_shift_needs_a_person():
    tables = {
        "closures": [{"place": "C1", "from": "09:00", "until": "10:00"}],
        "trucks": rows("trucks", T1={"available_until": "09:30"}),
    }
    customers = rows("customers", C1={"latest": "12:00"})
    late = report(plan_site(customers=customers, **tables), "05:55", late=["T1:190"])
    assert exceptions(late) == [("late", "closed", "C1"), ("late", "window", "C2"), ("late", "shift", "")]
    assert late.plan.status == "attention"
    assert exceptions(report(late, "06:00")) == exceptions(late)

    waits = rows("customers", C1={"latest": "12:00"}, C2={"latest": "10:00"})
    agreed = plan_day(tiny_day(customers=waits, **tables), late, now="06:00")
    assert exceptions(agreed) == [("late", "closed", "C1"), ("late", "shift", "")]


def test_a_break_keeps_its_place_and_is_reported_when_it_comes_too_late():
    rest = {"break_minutes": 20, "break_from": "06:10", "break_until": "06:15"}
    first = plan_site(
        trucks=rows("trucks", T1=rest),
        customers=rows("customers", C1={"latest": "06:00"}, C2={"preferred": "06:40"}),
    )
    late = report(first, "05:55", late=["T1:30"])
    assert times(late) == ["06:30", "07:10"]
    assert late.plan.routes["break_at"][0] == 400
    assert ("late", "break", "") in exceptions(late)


@pytest.mark.parametrize(("now", "not_left"), [("05:55", []), ("06:15", []), ("07:00", ["T1:2"])])
def test_the_next_trip_waits_for_the_truck(now, not_left):
    first = plan_site(
        **fish({"C1": 100, "C3": 100}, {"P1": 200}),
        customers=rows("customers", C3={"preferred": "07:00"}),
        trucks=[{"truck_id": "T1", "capacity_kg": 100, "available_from": "05:00", "max_trips": 2}],
    )
    routes = report(first, now, late=["T1:60"], not_left=not_left).plan.routes
    assert routes["ends_at"][0] == first.plan.routes["ends_at"][0] + 60
    assert routes["departs_at"][1] == routes["ends_at"][0] + first.day.settings.dock.reload_minutes


@pytest.mark.parametrize(
    ("now", "reported", "words"),
    [
        ("05:30", {"late": ["T1:10"]}, "has not left by 05:30.*--not-left T1"),
        ("06:00", {"late": ["T1:10"], "not_left": ["T1"]}, "has not left"),
        ("06:00", {"late": ["T9:10"]}, "--late T9: there is no such truck"),
        ("06:00", {"late": ["T1"]}, "whole minutes"),
        ("06:00", {"late": ["T1:-5"]}, "whole minutes"),
        ("06:00", {"late": ["T1:0"]}, "1 minute or more"),
        ("06:00", {"late": ["T1:9999"]}, "after 48:00"),
        ("06:00", {"late": ["T1:5", "T1:6"]}, "two delays"),
        ("06:00", {"late": ["T1:5"], "without_trucks": ["T1"]}, "out of service"),
        ("08:00", {"late": ["T1:5"]}, "has ended trip 1"),
        ("06:00", {"back": ["T1"]}, "is not out of service"),
        ("06:00", {"back": ["T1"], "without_trucks": ["T1"]}, "both out and back"),
        ("06:00", {"not_left": ["T1:2"]}, "has no trip 2"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused(first, now, reported, words):
    with pytest.raises(InputRefused, match=words):
        report(first, now, **reported)


def test_the_audit_accepts_the_reported_delay_and_no_other(first):
    late, later = (report(first, "06:05", late=[f"T1:{minutes}"]).plan for minutes in (200, 210))
    stops = later.stops.assign(arrives_at=late.stops["arrives_at"])
    with pytest.raises(AuditFailed, match="delivers_at is given as 590, but is 580"):
        audit(first.day, replace(later, stops=stops, commitments=late.commitments), first.plan)
    with pytest.raises(AuditFailed, match="outside its window"):
        audit(first.day, replace(late, commitments=replace(late.commitments, delays=())), first.plan)
    with pytest.raises(AuditFailed, match="C1 is served at 06:00, outside its window"):
        audit(tiny_day(customers=rows("customers", C1={"latest": "05:30"})), late, first.plan)


def test_a_repaired_truck_goes_on_to_its_stranded_stops(first):
    broken = report(first, "06:15", without_trucks=["T1"])
    assert exceptions(broken) == [("stranded", "breakdown", "C2")]
    back = report(broken, "07:15", back=["T1"])
    assert (times(back), exceptions(back)) == (["06:00", "07:20"], [])
    assert list(changes(broken.plan, back.plan, "en")["change"])[:2] == ["truck_back", "time"]
    assert times(report(back, "07:16", back=["T1"])) == ["06:00", "07:20"]
    assert times(report(back, "07:16", late=["T1:10"])) == ["06:00", "07:30"]
    again = report(report(back, "07:18", without_trucks=["T1"]), "07:48", back=["T1"])
    assert times(again) == ["06:00", "07:50"]


def test_a_truck_that_broke_down_at_the_dock_works_again_from_then(first):
    broken = report(first, "05:00", without_trucks=["T1"])
    back = report(broken, "05:10", back=["T1"])
    assert broken.plan.breach_kg > 0 == back.plan.breach_kg
    assert back.plan.routes["departs_at"].min() >= 310


@pytest.mark.parametrize("seed", range(6))
def test_a_morning_of_random_reports_gives_only_audited_plans(seed):
    rng = random.Random(seed)
    version, now = plan_site(**random_site(rng)), 0
    for _ in range(5):
        routes, fixed = version.plan.routes, version.plan.commitments
        now = max(now + rng.choice([0, 5, 20]), int(min(routes["departs_at"], default=0)) + 1)
        truck = rng.choice([*routes["truck_id"][routes["departs_at"] < now]] or ["T1"])
        if fixed and fixed.without_trucks:
            reported = {"back": list(fixed.without_trucks)}
        elif rng.random() < 0.2:
            reported = {"without_trucks": [truck]}
        else:
            reported = {"late": [f"{truck}:{rng.choice([0, 5, 25, 70, 200])}"]}
        try:
            version = report(version, format_clock(now), **reported)
        except InputRefused as refused:
            if not any(why in str(refused) for why in ("has ended", "1 minute or more", "has not left")):
                raise

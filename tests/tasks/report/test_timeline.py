from dataclasses import replace

import pytest

from tasks.report import page_templates, plan_values
from tasks.report.fleet import trucks_on_the_road
from tasks.report.timeline import Axis, time_axis, truck_spans
from tests.tasks.report.plans import changed


def test_a_shift_is_split_into_driving_waiting_service_and_time_at_the_dock(troubled):
    assert truck_spans(trucks_on_the_road(troubled)[0]) == [
        ("driving", 350, 360),
        ("service", 360, 370),
        ("driving", 370, 380),
        ("at-dock", 380, 1480),
        ("driving", 1480, 1500),
        ("waiting", 1500, 1530),
        ("service", 1530, 1540),
    ]


def test_the_axis_covers_every_trip_in_a_few_round_steps(troubled):
    assert list(time_axis(trucks_on_the_road(troubled)).ticks) == list(range(4 * 60, 26 * 60 + 1, 120))


def test_a_window_longer_than_the_axis_is_cut_off():
    assert Axis(range(300, 501, 100)).place(350, 2880) == "left:25.00%;width:75.00%"


def test_loading_comes_before_each_trip_and_may_overlap_a_break_at_the_dock(ruled):
    assert truck_spans(trucks_on_the_road(ruled)[0]) == [
        ("at-dock", 330, 350),
        ("loading", 330, 345),
        ("driving", 350, 360),
        ("service", 360, 372),
        ("driving", 372, 382),
        ("at-dock", 382, 385),
        ("rest", 385, 405),
        ("at-dock", 405, 410),
        ("loading", 395, 410),
        ("driving", 410, 430),
        ("service", 430, 440),
    ]
    assert time_axis(trucks_on_the_road(ruled)).ticks[0] < 330


@pytest.mark.parametrize(
    ("starts", "arrives", "between"),
    [
        (370, 410, [("rest", 370, 390), ("driving", 390, 410), ("waiting", 410, 415)]),
        (374, 414, [("waiting", 370, 374), ("rest", 374, 394), ("driving", 394, 414), ("waiting", 414, 415)]),
        (390, 390, [("driving", 370, 390), ("rest", 390, 410), ("waiting", 410, 415)]),
    ],
)
def test_a_break_is_taken_before_a_leg_or_after_arriving(ruled, starts, arrives, between):
    version = changed(ruled, "routes", break_at=[None, None, starts])
    truck = trucks_on_the_road(changed(version, "stops", arrives_at=[360, 430, 360, arrives]))[1]
    assert truck_spans(truck)[3:] == [("service", 360, 370), *between, ("service", 415, 427)]
    assert truck.trips[0].stops_before_rest == 1


def test_a_stop_has_the_closures_of_its_place_its_truck_and_the_weekday(ruled):
    assert {
        (truck.id, stop.visit.customer_id): [closure.place for closure in stop.closures]
        for truck in trucks_on_the_road(ruled)
        for stop in truck.stops
    } == {("T1", "C1"): [], ("T1", "C2"): ["C2"], ("T2", "C3"): [], ("T2", "C1"): ["INNER", "INNER"]}


def test_for_editing_an_idle_truck_has_a_lane_and_the_others_keep_their_colour(ruled):
    version = replace(ruled, plan=replace(ruled.plan, routes=ruled.plan.routes.query("truck_id == 'T2'")))
    timeline = page_templates("en").get_template("report/timeline.html")
    shown = timeline.render(plan_values(version, whole_fleet=True))
    assert '<div class="lane idle" data-truck-id="T1">' in shown
    assert "colour-1" in shown
    assert 'data-truck-id="T2" data-trip="1" data-stop="2" data-customer-id="C1"' in shown
    assert "lane idle" not in timeline.render(plan_values(version))

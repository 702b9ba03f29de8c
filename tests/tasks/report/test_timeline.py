from tasks.report.fleet import trucks_on_the_road
from tasks.report.timeline import Axis, time_axis, truck_spans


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

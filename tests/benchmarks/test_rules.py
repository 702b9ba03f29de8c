from dataclasses import replace

import numpy as np
from click.testing import CliRunner

from benchmarks.peers.open_spans import open_spans
from benchmarks.rules.__main__ import main
from benchmarks.rules.replay import lateness, replay
from benchmarks.rules.trials import Ledger, Programme
from solver import Breaks, Closures, Customers, Problem, Solution, Trucks
from solver.problem import UNLIMITED
from solver.solution import Trip


def rows(kind, *records):
    return kind(*map(np.array, zip(*records, strict=True)))


# Every leg takes 10 minutes, and every service 5.
CLEAR_ROADS = Problem(
    duration=10 - 10 * np.eye(4, dtype=np.int32),
    cost=np.ones((4, 4)),
    customers=rows(
        Customers,
        (0, 100, 0, 15, 0, 1, 5, UNLIMITED),
        (0, 40, 0, 20, 0, 1, 5, UNLIMITED),
        (0, 200, 0, 200, 0, 1, 5, UNLIMITED),
    ),
    trucks=rows(Trucks, *[(1000, 0, 1, 0, 300, True, 2, UNLIMITED)] * 2),
    lines=None,
    supply=None,
    pack=None,
    reload=5,
    closures=rows(Closures, (2, 90, 120, [True, False])),
)
HALF_SPEED = replace(CLEAR_ROADS, speed_pct=np.full(300, 50.0))
TWO_TRIPS = Solution((Trip(0, (0, 1), 0, (10, 25)), Trip(0, (2,), 45, (55,))), None, None)


def test_a_plan_keeps_its_times_on_the_roads_it_was_made_for():
    assert [visit.starts for visit in replay(CLEAR_ROADS, CLEAR_ROADS, TWO_TRIPS)] == [10, 25, 55]


def test_a_delay_passes_on_to_later_stops_and_trips():
    visits = replay(CLEAR_ROADS, HALF_SPEED, TWO_TRIPS)
    assert [visit.starts for visit in visits] == [20, 45, 95]
    assert lateness(HALF_SPEED, visits) == {
        "stops": 3,
        "late_as_planned": 1,
        "late_as_driven": 2,
        "late_minutes": 30,
        "windows_missed": 1,
        "closures_missed": 1,
    }


def test_a_delayed_driver_still_takes_the_break():
    clear, slow = (replace(day, breaks=rows(Breaks, (30, 10, 60))) for day in (CLEAR_ROADS, HALF_SPEED))
    plan = Solution((Trip(0, (0, 2), 0, (10, 55)),), None, None, breaks={0: 15})
    assert [visit.starts for visit in replay(clear, clear, plan)] == [10, 55]
    assert [visit.starts for visit in replay(clear, slow, plan)] == [20, 75]


def test_a_closure_splits_the_window_of_the_trucks_that_it_names():
    day = replace(CLEAR_ROADS, suitable=np.array([[True, False], [True, True], [True, True]]))
    spans = open_spans(day, [0, 1])
    assert spans[0] == [[(0, 100)], []]
    assert spans[2] == [[(0, 85), (120, 200)], [(0, 200)]]


def test_saved_results_are_tabulated_and_only_deleted_ones_are_left_to_run(tmp_path):
    trials = Programme(tmp_path, tmp_path, days=2, seeds=1, scale=1).trials("consignments")
    sound = [{"cost": cost, "breach_kg": 0} for cost in (90, 100, 80)]
    for trial, figures in zip(trials, [*sound, {}], strict=True):
        Ledger(tmp_path).record(trial, figures)
    command = [str(tmp_path), str(tmp_path), "--out", str(tmp_path), "--only", "consignments", "--days", "2"]

    output = CliRunner().invoke(main, command).output
    assert "0 runs left" in output
    assert "| 0 | 4 | 90 | 100 | -10.00% | 0.0 | 0.0 |" in output
    assert "| 1 | 4 | 80 | failed | – | 0.0 | failed |" in output

    (tmp_path / "ours" / "consignments.csv").unlink()
    assert "2 runs left" in CliRunner().invoke(main, [*command, "--dry-run"]).output

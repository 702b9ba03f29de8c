"""The rescue of a day whose trucks are short of time."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.kinds.city_days import write_city_day
from benchmarks.targets.measure import read_problem
from solver import Budget, solve
from solver.search import annealing
from solver.search.course import Course
from solver.search.haste import hurry, is_short_of_time
from tests.solver.days import DAY_RULES, EVERY_RULE, some_rules
from tests.solver.oracle import assert_same, check
from tests.solver.test_course import searched, short_of_trucks


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(16))
def test_a_hasty_rescue_keeps_every_rule_and_states_the_true_score(monkeypatch, seed):
    monkeypatch.setattr(Course, "racer_length", lambda *_: 300)
    monkeypatch.setattr(annealing, "is_short_of_time", lambda _: True)
    monkeypatch.setattr(annealing.Annealing, "_needs_long_rescue", lambda _: True)
    day = short_of_trucks(seed, some_rules(seed, (*EVERY_RULE, *DAY_RULES)), 30)
    solution = solve(day, Budget(iterations=4000, threads=1 + seed % 2), seed)
    assert_same(check(day, solution), solution.score)
    assert solution.iterations == 4000


@pytest.mark.parametrize(("kind", "expected"), [("morning", True), ("scarce", False), ("tight", False)])
def test_a_fleet_is_short_of_time_only_if_it_has_space_to_spare(tmp_path, kind, expected):
    assert is_short_of_time(searched(read_problem(write_city_day(tmp_path, kind, 30, 1)))) is expected


def test_haste_makes_driving_dear_and_then_leaves_no_trace():
    worker = searched(short_of_trucks(3, ("shortage", "trips"), 15))
    strict, routing = worker.score, worker.search.tours["cost"].sum()
    worker.relent(on=True)
    hurry(worker, 0.5)
    assert worker.search.tours["cost"].sum() > routing
    worker.relent(on=False)
    hurry(worker, 0)
    assert worker.score == pytest.approx(strict)


def test_haste_copes_with_driving_that_is_free():
    day = short_of_trucks(3, ("shortage",), 15)
    worker = searched(replace(day, cost=np.zeros_like(day.cost)))
    worker.relent(on=True)
    hurry(worker, 0.5)
    assert np.isfinite(worker.score).all()


def test_insisting_makes_it_dearer_to_leave_out_a_line_that_was_in_breach():
    def worth_of_a_plan(insistence):
        worker = searched(short_of_trucks(3, ("shortage",), 15))
        plan = worker.tours
        worker.relent(on=True)
        worker.begin([], fill=False)
        for _ in range(insistence):
            worker.leniency.insist()
        worker.begin([], fill=False)
        nobody_served = worker.score[2]
        worker.load(plan)
        return nobody_served - worker.score[2]

    assert worth_of_a_plan(1) < worth_of_a_plan(10) < worth_of_a_plan(30)
    assert worth_of_a_plan(30) == pytest.approx(worth_of_a_plan(60))

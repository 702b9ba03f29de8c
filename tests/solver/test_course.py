"""The phases of a long search: racing, rescuing from breach, and breeding."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.kinds.city_days import write_city_day
from benchmarks.targets.measure import read_problem
from solver import Budget, solve
from solver.search.course import Course
from solver.search.elite import SIZE, Elite
from solver.search.graft import graft
from solver.search.prepared_day import PreparedDay
from solver.search.worker import Worker
from solver.solution import Route
from tests.solver.days import DAY_RULES, EVERY_RULE, HAND_RULES, random_day, some_rules
from tests.solver.oracle import assert_same, check

ALL_RULES = (*EVERY_RULE, *HAND_RULES, *DAY_RULES)
EVERY_PHASE = 4000


@pytest.fixture
def short_racers(monkeypatch):
    monkeypatch.setattr(Course, "racer_length", lambda *_: 100)


def short_of_trucks(seed, rules, customers):
    day = random_day(seed, rules, customers=customers, trucks=customers // 5, products=4)
    return replace(day, trucks=day.trucks._replace(capacity=day.trucks.capacity // 2))


def searched(day, seed=0):
    worker = Worker(PreparedDay.of(day), seed)
    worker.begin([], fill=True)
    worker.anneal(300, 1, 0.1)
    return worker


def calls(plan, dock):
    return plan.places[plan.stops(dock)].tolist()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_every_phase_keeps_every_rule_and_states_its_score(short_racers, seed):
    day = short_of_trucks(seed, some_rules(seed, ALL_RULES), (12, 45, 105)[seed % 3])
    solution = solve(day, Budget(iterations=EVERY_PHASE, threads=1 + seed % 2), seed)
    assert_same(check(day, solution), solution.score)
    assert solution.iterations == EVERY_PHASE


@pytest.mark.parametrize("customers", [45, 105])
def test_every_phase_repeats_exactly_on_two_threads(short_racers, customers):
    day, budget = short_of_trucks(1, ("waves", "trips"), customers), Budget(iterations=EVERY_PHASE, threads=2)
    assert solve(day, budget, 7).trips == solve(day, budget, 7).trips


def test_the_best_score_reported_never_worsens(short_racers):
    steps = []
    solve(short_of_trucks(2, ("shortage",), 45), Budget(iterations=EVERY_PHASE), 0, on_progress=steps.append)
    breaches = [step.best.breach for step in steps if step.best]
    assert breaches == sorted(breaches, reverse=True)
    assert 0 < breaches[-1] <= breaches[0] < 10**9


@pytest.mark.parametrize(
    "rules", [("shortage",), ("glut", "waves"), ("volume", "splits", "shortage")], ids="+".join
)
def test_leniency_prices_breach_and_leftover_and_then_leaves_no_trace(rules):
    worker = searched(short_of_trucks(3, rules, 15))
    strict, plan = worker.score, worker.tours
    assert strict[0] > 0
    worker.relent(on=True)
    served = worker.score
    worker.begin([], fill=False)
    assert worker.score[:2] == served[:2] == (0, 0)
    assert worker.score[2] > served[2]
    worker.load(plan)
    worker.relent(on=False)
    assert worker.score == pytest.approx(strict)


def test_a_graft_has_a_tour_of_the_donor_and_calls_nowhere_twice():
    day, chance = random_day(4, ("trips",), customers=30, trucks=10), np.random.default_rng(0)
    host, donor = searched(day, 1), searched(day, 2)

    def tours(plan):
        return {tuple(places[:size]) for places, size in zip(plan.places, plan.sizes, strict=True)}

    own = tours(donor.tours) - tours(host.tours)
    children = [graft(host.search, host.tours, donor.tours, chance) for _ in range(20)]
    assert all(len(set(calls(child, 30))) == len(calls(child, 30)) for child in children)
    assert sum(bool(tours(child) & own) for child in children) > 10


def test_the_elite_drops_a_copy_before_a_worse_plan_that_differs():
    day = random_day(5, customers=12, trucks=12)
    open_all_day = day.customers._replace(earliest=np.zeros(12, int), latest=np.full(12, 999))
    worker = Worker(PreparedDay.of(replace(day, customers=open_all_day)), 0)

    def plan(*stops):
        worker.begin([Route(0, stops)], fill=False)
        return worker.tours

    elite = Elite(12)
    for customer in range(SIZE):
        elite.offer((0, 0, 10 + customer), plan(customer), apart=0)
    elite.offer((0, 0, 10.5), plan(0), apart=0)
    assert [cost for _, _, cost in elite.scores] == list(range(10, 10 + SIZE))
    elite.offer((0, 0, 9), plan(SIZE), apart=0)
    assert [cost for _, _, cost in elite.scores] == list(range(9, 9 + SIZE))
    assert elite.witnesses == SIZE + 2


@pytest.mark.slow
def test_full_trucks_get_the_one_mix_of_packs_that_fills_them(tmp_path):
    day = read_problem(write_city_day(tmp_path, "scarce", 12, 1004))
    proof = solve(day, Budget(seconds=60, iterations=2000), 1, method="exact")
    assert proof.proven_optimal
    assert_same(solve(day, Budget(), 0).score, proof.score)

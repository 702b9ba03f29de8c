import pytest
from click.testing import CliRunner

from benchmarks.kinds.__main__ import main
from benchmarks.kinds.city_days import KINDS, write_city_day
from benchmarks.kinds.paper_days import write_paper_day
from benchmarks.kinds.tables import tables
from benchmarks.kinds.trials import trials
from benchmarks.targets.measure import read_problem


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_a_valid_day_with_the_fleet_that_it_states(tmp_path, kind):
    problem = read_problem(write_city_day(tmp_path, kind, 25, 0))
    assert problem.dock == 25
    assert problem.trucks.capacity.sum() / problem.lines.ordered.sum() == pytest.approx(
        KINDS[kind].fleet, 0.02
    )


def test_a_seed_draws_the_same_day_and_another_seed_another(tmp_path):
    first, again, other = (
        read_problem(write_paper_day(tmp_path / str(number), 10, seed)).lines.ordered.tolist()
        for number, seed in enumerate((1, 1, 2))
    )
    assert first == again != other


def test_a_cheaper_run_with_more_leftover_counts_against_the_search():
    trial = next(trials("hard", 0, days=1, seeds=2, sites=[]))
    plans = (0, 102), (5, 96), (0, 100), (5, 90)
    results = {
        run: {"breach_kg": 0, "leftover_kg": leftover, "cost": cost}
        for run, (leftover, cost) in zip(trial.runs + trial.yardsticks, plans, strict=True)
    }
    assert "| heavy80-0 | -1.00% | 2.00% | 4.04% | 1 |" in tables(results, [trial])


@pytest.mark.slow
def test_a_saved_run_is_not_run_again(tmp_path):
    arguments = ["--out", str(tmp_path), "--part", "paper", "--only", "paper3-*", "--seeds", "1"]
    assert "| 1 | 1 | 1 | 0 | 0.000% |" in CliRunner().invoke(main, arguments).output
    assert "0 runs left" in CliRunner().invoke(main, arguments).output

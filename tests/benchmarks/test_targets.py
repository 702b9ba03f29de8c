from click.testing import CliRunner

from benchmarks.targets.__main__ import main
from benchmarks.targets.cases import find_cases
from benchmarks.targets.measure import measure
from benchmarks.targets.results import Results, Run
from crossdock.demo import write_site


def test_measures_a_site_and_tabulates_saved_results_without_running_them_again(tmp_path):
    days, out = tmp_path / "days", tmp_path / "out"
    write_site(days / "tiny", customers=6, days=1)
    (days / "reference.csv").write_text("day,seconds,best_known,pyvrp\ntiny,0.1,200,250\n")
    assert measure(find_cases([days], 1)[0], Run("tiny", "anneal", 0.1))["cost"] > 0

    results = Results(out / "results.csv")
    for seed, cost in enumerate([200, 202, 210]):
        results.record(Run("tiny", "anneal", 0.1, seed), {"cost": cost})
    results.record(Run("tiny", "ortools", 0.1), {"cost": 100, "breach_kg": 1})
    result = CliRunner().invoke(main, [str(days), "--out", str(out), "--part", "small", "--solver", "anneal"])

    assert "0 runs left" in result.output
    assert "| tiny | 0.1 | 200.00 | 204.00 | 2.00% | failed | 25.00%† | – | -18.40% |" in result.output


def test_tabulates_the_distance_of_a_large_days_bound(tmp_path):
    days, out = tmp_path / "days", tmp_path / "out"
    write_site(days / "wide", customers=70, days=1)
    figures = {"cost": 200, "lower_bound": 195, "proven": 0, "solve_seconds": 30}
    Results(out / "results.csv").record(Run("wide", "exact", 120), figures)
    result = CliRunner().invoke(main, [str(days), "--out", str(out), "--part", "bound"])

    assert "0 runs left" in result.output
    assert "| wide | 120 | 200.00 | 195.00 | 2.50% | 30.0 |" in result.output

import pytest
from click.testing import CliRunner

from benchmarks.classic import main
from benchmarks.vrp import read_instance, read_solution, verified_cost

# The customers lie 1.414..., 5 and 10 from the depot. The first wants nothing.
COMMON = """EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION\n1 0 0\n2 -1 -1\n3 3 4\n4 6 8
DEMAND_SECTION\n1 0\n2 0\n3 6\n4 6
"""
WINDOWS = "CAPACITY : 6\nSERVICE_TIME : 1\nTIME_WINDOW_SECTION\n1 0 100\n2 0 2\n3 0 9\n4 0 50\n"
INSTANCES = {
    "vrptw": "VEHICLES : 3\n" + WINDOWS,
    "trips": "VEHICLES: 1\n"
    + WINDOWS
    + "RELEASE_TIME_SECTION\n1 0\n2 0\n3 0\n4 30\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n",
    "fleet": "VEHICLES: 2\nCAPACITY_SECTION\n1 6\n2 12\nVEHICLES_FIXED_COST_SECTION\n1 900\n2 1000\n"
    "VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 100\n2 200\n",
    "sites": "VEHICLES: 3\nVEHICLES_MAX_DURATION: 23\nCAPACITY: 12\nSERVICE_TIME: 1\n"
    "TIME_WINDOW_SECTION\n1 0 100\n2 0 2\n3 0 60\n4 40 50\n"
    "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2 2 3\n3 2 3 4\n",
}


def write(tmp_path, convention):
    path = tmp_path / "tiny.vrp"
    path.write_text(COMMON + INSTANCES[convention] + "DEPOT_SECTION\n1\n-1\nEOF\n")
    return path


@pytest.mark.parametrize(
    ("convention", "last_line"),
    [("vrptw", "Cost 32.8"), ("trips", "Cost: 328"), ("fleet", "Cost: 55.63"), ("sites", "Cost: 22828")],
)
def test_solves_and_writes_in_the_instances_own_convention(tmp_path, convention, last_line):
    path, out = write(tmp_path, convention), tmp_path / "tiny.sol"
    result = CliRunner().invoke(main, [str(path), "--seconds", "0.3", "--seed", "1", "--out", str(out)])
    assert result.exit_code == 0, result.output
    assert out.read_text().splitlines()[-1] == last_line
    routes, stated = read_solution(out)
    assert verified_cost(read_instance(path), routes) == pytest.approx(stated, abs=0.005)


@pytest.mark.parametrize(
    ("convention", "routes", "fault"),
    [
        ("vrptw", [[1, 2]], "exactly once"),
        ("vrptw", [[2, 1], [3]], "late at 1"),
        ("vrptw", [[1, 2, 0, 3]], "reloads"),
        ("fleet", [[1, 2, 3]], "over capacity"),
        ("trips", [[1, 2], [3]], "more routes"),
        ("trips", [[1, 3, 0, 2]], "late at 1"),
        ("sites", [[1], [], [2, 3]], "may not serve 1"),
        ("sites", [[2], [], [1, 3]], "takes too long"),
    ],
)
def test_a_broken_solution_has_no_cost(tmp_path, convention, routes, fault):
    with pytest.raises(ValueError, match=fault):
        verified_cost(read_instance(write(tmp_path, convention)), routes)


def test_refuses_a_file_that_is_no_instance(tmp_path):
    (path := tmp_path / "notes.vrp").write_text("hello")
    result = CliRunner().invoke(main, [str(path)])
    assert result.exit_code == 1
    assert "not a VRPLIB instance" in result.output

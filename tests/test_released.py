"""What a release has promised. Nothing here may be removed or reordered: additions come last."""

import dataclasses
import inspect
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.interfaces import interfaces

SEARCH = "method seconds iterations seed threads"
SIGNATURES = {
    "tasks.history:query": "site question arguments options",
    "solver:solve": "problem budget seed start",
    "solver:complete": "problem routes",
    "solver:Budget": "seconds iterations threads",
    "solver:Route": "truck stops release",
    "solver:Solution": "trips delivered score iterations seconds lower_bound proven_optimal",
    "solver:Problem": "duration cost customers trucks lines supply pack reload leftover_cost move_cost",
    "solver:Customers": "earliest latest preferred preferred_until early_cost late_cost service max_truck",
    "solver:Trucks": "capacity fixed_cost cost_factor available_from available_until "
    "returns max_trips max_duration",
    "solver:Lines": "customer product ordered min low high max under_cost over_cost",
    "solver:Supply": "product grams ready",
    "solver.solution:Trip": "truck stops departs starts",
    "solver.solution:Score": "breach leftover cost",
    "flows.cli:main": "",
    "flows.orchestrated:plan": f"date site {SEARCH} skip_bad_rows",
    "flows.orchestrated:replan": f"date now without_trucks site {SEARCH} skip_bad_rows",
    "flows.orchestrated:nightly": f"site {SEARCH}",
    "flows.orchestrated:backfill": f"first last site jobs scheduler {SEARCH} skip_bad_rows",
}


RELEASED = json.loads((Path(__file__).parent / "released.json").read_text("utf-8"))


def still_works(released, now):
    """Can every call that fitted the released line of parameters be made now, with the same meaning?"""
    (old_positional, old_named), (positional, named) = (
        map(str.split, line.split("|")) for line in (released, now)
    )

    def is_kept(old, candidates):
        return old in candidates or f"{old}?" in candidates

    added = [*positional[len(old_positional) :], *(new for new in named if new not in old_named)]
    return (
        len(positional) >= len(old_positional)
        and all(is_kept(old, [new]) for old, new in zip(old_positional, positional, strict=False))
        and all(is_kept(old, named) for old in old_named)
        and all(new.endswith("?") for new in added)
    )


def test_the_python_api_the_commands_and_the_desks_routes_still_work():
    now = interfaces()
    assert {
        name: (line, now.get(name))
        for name, line in RELEASED.items()
        if name not in now or not still_works(line, now[name])
    } == {}


@pytest.mark.parametrize(
    ("now", "works"),
    [
        ("site date now? | seed? draft extra?", True),
        ("site date? | draft? seed?", True),
        ("date site | seed? draft", False),
        ("site | date seed? draft", False),
        ("site date | draft", False),
        ("site date | seed draft", False),
        ("site date now | seed? draft", False),
        ("site date | seed? draft extra", False),
    ],
)
def test_only_optional_additions_keep_the_promise(now, works):
    assert still_works("site date | seed? draft", now) == works


def find(address):
    module, name = address.split(":")
    return getattr(import_module(module), name)


@pytest.mark.parametrize(("address", "released"), SIGNATURES.items())
def test_a_released_call_still_works(address, released):
    found, names = find(address), released.split()
    parameters = list(inspect.signature(getattr(found, "fn", found)).parameters.values())
    assert [parameter.name for parameter in parameters[: len(names)]] == names
    assert [later.name for later in parameters[len(names) :] if later.default is later.empty] == []


def test_the_solver_keeps_its_keywords_constants_and_record_types():
    assert {"method", "on_progress"} <= inspect.signature(find("solver:solve")).parameters.keys()
    constants = [find(f"solver.problem:{name}") for name in ("NO_ROAD", "UNLIMITED", "GRAMS_PER_KG")]
    assert constants == [10**9, 10**15, 1000]
    for name in "Problem", "Customers", "Trucks", "Lines", "Supply":
        assert find(f"solver.problem:{name}") is find(f"solver:{name}")
    assert dataclasses.is_dataclass(find("solver:Problem"))


@pytest.mark.parametrize("name", ["plan", "replan", "nightly", "backfill"])
def test_a_deployment_stored_on_a_server_still_finds_its_flow(name):
    from prefect.flows import load_flow_from_entrypoint

    file = Path(__file__).parents[1] / "flows" / "orchestrated.py"
    for entrypoint in f"{file}:{name}", f"flows.orchestrated.{name}":
        assert load_flow_from_entrypoint(entrypoint).name == f"crossdock-{name}"


@pytest.mark.parametrize("start", [["-m", "flows.cli"], ["-c", "from flows.cli import main; main()"]])
def test_the_command_line_starts_from_its_released_address(start):
    said = subprocess.run([sys.executable, *start, "--help"], capture_output=True, text=True, check=True)
    assert "Usage: crossdock" in said.stdout

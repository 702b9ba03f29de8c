import datetime as dt
import re
import subprocess
import sys
from pathlib import Path

import pytest

import crossdock
from tests.sites import BEST_TOTAL, DATE, contents, read_csv, rows, write_site

QUICK = {"iterations": 2000, "threads": 1}


def test_check_gives_the_balance_and_writes_nothing(tmp_path):
    write_site(tmp_path, arrivals=rows("arrivals", P2={"temperature_c": -3}))
    before = contents(tmp_path)
    checked = crossdock.check(str(tmp_path), "2027-01-04")
    assert checked.products.set_index("product_id")["shortage_kg"].to_dict() == {"FISH": 0, "SHRIMP": 100}
    assert checked.held[["pallet_id", "cause"]].to_numpy().tolist() == [["P2", "temperature"]]
    assert contents(tmp_path) == before


def test_a_plan_is_published_replanned_loaded_and_queried(site):
    first = crossdock.plan(site.root, DATE, **QUICK)
    assert (first.version, first.status, first.costs["total"]) == (1, "ok", BEST_TOTAL)
    assert list(first.stops["delivers_at"]) == [
        row["delivers_at"] for row in read_csv(first.folder / "stops.csv")
    ]

    second = crossdock.replan(site.root, dt.datetime(2027, 1, 4, 5), dt.time(5, 30), "T2", **QUICK)
    assert (second.version, set(second.routes["truck_id"])) == (2, {"T1"})
    assert crossdock.load(site.root, DATE).dispatch.equals(second.dispatch)
    replaced = crossdock.load(site.root, DATE, version=1)
    assert (replaced.folder, replaced.routes.equals(first.routes)) == (None, True)
    assert list(crossdock.query(site.root, "versions", DATE)["version"]) == [1, 2]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda root: crossdock.check(root / "elsewhere", DATE), "no folder"),
        (lambda root: crossdock.check(root, "4/1/2027"), "year-month-day"),
        (lambda root: crossdock.plan(root, "2027-01-05"), "no orders file"),
        (lambda root: crossdock.plan(root, DATE, second=5), "no option second"),
        (lambda root: crossdock.plan(root, DATE, seconds="5"), "must be a number"),
        (lambda root: crossdock.plan(root, DATE, threads=1.5), "whole number"),
        (lambda root: crossdock.plan(root, DATE, method="guess"), "no method 'guess'"),
        (lambda root: crossdock.replan(root, DATE, "six"), "like 06:30"),
        (lambda root: crossdock.query(root, "costs", since=DATE), "since"),
    ],
)
def test_a_mistake_is_refused_in_the_products_own_words(site, call, words):
    with pytest.raises(crossdock.InputRefused, match=words):
        call(site.root)


def test_a_day_without_a_plan_cannot_be_loaded(site):
    with pytest.raises(crossdock.CrossdockError, match="no plan for 2027-01-04"):
        crossdock.load(site.root, DATE)


@pytest.mark.slow
def test_the_manuals_example_runs_without_prefect(tmp_path):
    write_site(tmp_path / "my-dock")
    manual = (Path(__file__).parents[2] / "docs" / "reference" / "python.md").read_text("utf-8")
    example = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1].replace("seconds=10", "iterations=500")
    code = f"{example}import sys; assert 'prefect' not in sys.modules; print(morning.version)"
    ran = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("2\n", "")

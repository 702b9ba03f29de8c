import datetime as dt
import socket
import sys
import threading

import pytest

import solver
from flows.batch.backfill import plan_range
from tests.flows.support import QUICK, QUICK_FLAGS, invoke, summary
from tests.sites import DATE, read_csv, rows, write_site

pytestmark = pytest.mark.slow

DATES = [DATE + dt.timedelta(days) for days in range(3)]


def backfill(site, *flags, last=DATES[-1]):
    return invoke("backfill", DATE, last, "--site", site.root, "--direct", *QUICK_FLAGS, *flags)


@pytest.fixture
def site(tmp_path):
    return [write_site(tmp_path, date=date) for date in DATES][-1]


def test_a_bad_day_is_reported_and_the_rest_are_planned_once(site):
    write_site(site.root, date=DATES[1], orders=rows("orders", C2={"quantity": "many"}))
    result = backfill(site, last=DATE + dt.timedelta(3))
    assert result.exit_code == 1
    assert "2027-01-05 failed" in result.stdout
    assert "many" in result.stdout
    assert "2 published, 1 failed, 1 with no inbox" in result.stderr

    write_site(site.root, date=DATES[1])
    result = backfill(site)
    assert result.exit_code == 0
    assert "1 published, 2 unchanged" in result.stdout
    assert [summary(site, date)["version"] for date in DATES] == [1, 1, 1]


def test_days_are_solved_at_the_same_time(site, monkeypatch):
    together, solve = threading.Barrier(3, timeout=120), solver.solve

    def meeting(*args, **kwargs):
        together.wait()
        return solve(*args, **kwargs)

    monkeypatch.setattr(solver, "solve", meeting)
    assert {day.result for day in plan_range(site, DATE, DATES[-1], QUICK, jobs=3)} == {"published"}


def test_leftovers_pass_down_the_days_in_date_order(tmp_path):
    arrivals = "pallet_id,product_id,quantity\nP9,FISH,{}"
    for date, kg in zip(DATES, (300, 0, 0), strict=True):
        site = write_site(
            tmp_path,
            date=date,
            settings={"dock": {"carry_over": True}, "terms": {"max_pct": 100}},
            orders="customer_id,product_id,quantity\nC1,FISH,100",
            arrivals=arrivals.format(kg) if kg else arrivals.partition("\n")[0],
        )
    assert backfill(site, "--jobs", 3).exit_code == 0
    assert [summary(site, date)["leftover_kg"] for date in DATES] == [200, 100, 0]
    assert [pick["pallet_id"] for pick in read_csv(site.plan(DATES[-1]) / "loads.csv")] == ["P9"]

    again = backfill(site, "--seed", 1)
    assert "3 published" in again.output
    assert "stale" not in again.output


@pytest.mark.parametrize("scheme", ["tcp", "typo"])
def test_a_scheduler_that_does_not_answer_is_named(site, scheme):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        result = backfill(site, "--scheduler", address := f"{scheme}://127.0.0.1:{deaf.getsockname()[1]}")
    assert result.exit_code == 1
    assert f"answers at {address}" in result.stderr


def test_dask_without_the_extra_says_how_to_install_it(site, monkeypatch):
    monkeypatch.setitem(sys.modules, "prefect_dask.task_runners", None)
    result = backfill(site, "--scheduler", "tcp://127.0.0.1:8786")
    assert result.exit_code == 1
    assert "crossdock[dask]" in result.stderr

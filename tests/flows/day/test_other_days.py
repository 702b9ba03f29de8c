"""Published days that build on each other."""

import threading

import pytest

import solver
from flows.batch.backfill import plan_range
from flows.day.other_days import with_other_days
from flows.day.plan import plan_day
from flows.day.publish import restore_version
from schemas.request import PlanRequest
from schemas.site import Site
from tasks.store.versions import load_version
from tests.flows.support import QUICK
from tests.sites import read_csv, write_site
from tests.tasks.other_days.week import DATES, NIGHT_OWL, order_of
from tests.tasks.planning import tiny_day
from tests.tasks.store.plans import held_open, later, publish_seed

pytestmark = pytest.mark.slow

TRAVEL = "from_id,to_id,minutes,cost\nDOCK,C1,10,1\nC1,DOCK,10,1\nDOCK,C2,10,1\nC2,DOCK,10,1"


def write_day(root, number, customer, **tables):
    return write_site(
        root, date=DATES[number], orders=order_of(customer), travel=TRAVEL, **NIGHT_OWL | tables
    )


def departures(site, date):
    return [route["departs_at"] for route in read_csv(site.plan(date) / "routes.csv")]


def marked(site):
    return [path.parent.name for path in sorted(site.plans.glob("*/STALE.txt"))]


def test_days_that_were_solved_side_by_side_are_joined_for_as_long_as_a_truck_is_late(tmp_path, monkeypatch):
    site = write_day(tmp_path, 0, "C1")
    write_day(tmp_path, 1, "C2")
    both, solve, turns = threading.Barrier(2, timeout=300), solver.solve, iter([True, True])

    def meeting(*args, **kwargs):
        if next(turns, False):
            both.wait()
        return solve(*args, **kwargs)

    monkeypatch.setattr(solver, "solve", meeting)
    plan_range(site, DATES[0], DATES[1], QUICK, jobs=2)
    assert (departures(site, DATES[1]), marked(site)) == (["05:00"], [])
    assert list(load_version(site, DATES[1]).day.trucks_out["back_at"]) == [300]

    write_day(tmp_path, 0, "C2")
    with held_open(site):
        warnings = plan_day(site, PlanRequest(DATES[0], QUICK)).published.warnings
    assert "crossdock backfill 2027-01-05 2027-01-05" in str(warnings[-1])
    assert marked(site) == ["2027-01-05"]
    restore_version(site, DATES[0], 1)
    assert marked(site) == []


def test_the_mark_passes_down_a_chain_of_leftovers_and_goes_with_the_next_version(tmp_path):
    day = tiny_day(settings={"dock": {"carry_over": True, "language": "vi"}})
    site = Site(tmp_path)

    def publish(number, seed=0):
        publish_seed(site, with_other_days(site, later(day, number)), seed)
        return marked(site)

    assert publish(0) == publish(1) == publish(2) == []
    assert publish(0, seed=1) == ["2027-01-05", "2027-01-06"]
    assert "đã cũ" in (site.plan(DATES[1]) / "STALE.txt").read_text("utf-8-sig")
    assert publish(1) == ["2027-01-06"]


def test_an_earlier_plan_that_cannot_be_read_is_named_and_stops_nothing(tmp_path):
    site = write_day(tmp_path, 0, "C1")
    write_day(tmp_path, 1, "C2")
    plan_day(site, PlanRequest(DATES[0], QUICK))
    for file in site.history_file, site.journal / "2027-01-04.v1.zip":
        file.write_bytes(b"damaged")
    (note,) = plan_day(site, PlanRequest(DATES[1], QUICK)).version.plan.exceptions["message"]
    assert "2027-01-04 cannot be read" in note

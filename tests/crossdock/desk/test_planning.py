"""Plans made at the desk: stopped, overtaken, or asked for while trucks are out."""

import time

import pytest

from crossdock.desk import planning
from crossdock.desk.pages import day_files
from flows.day.plan import plan_day
from schemas.options import PlanOptions
from schemas.request import PlanRequest
from tasks.store.versions import Catalogue
from tests.crossdock.desk.conftest import QUICK
from tests.crossdock.desk.planner import DeskUser
from tests.crossdock.desk.support import csv_of, drop, finished, plan, text_of
from tests.sites import DATE, read_csv

pytestmark = pytest.mark.server


def numbers(site):
    return sorted(key.number for key in Catalogue(site).keys)


def test_a_plan_shows_its_progress_and_can_be_stopped(open_desk, site):
    client = open_desk(site, options=PlanOptions(seconds=3600, threads=1))
    job = client.post(f"/days/{DATE}/plan", data={"seen_version": 0}).url.path
    while "Best cost so far" not in client.get(f"{job}/progress").json()["words"]:
        time.sleep(0.02)
    assert "Planning 4 Jan 2027" in text_of(client.get("/"))
    assert "still running" in text_of(client.post(f"/days/{DATE}/plan", data={"seen_version": 0}))

    assert "Nothing was published" in text_of(finished(client, client.post(f"{job}/stop")))
    assert numbers(site) == []


def test_nobody_publishes_over_a_version_that_they_have_not_seen(open_desk, planned):
    client = open_desk(planned)
    drop(client, DATE, "orders", "orders.csv", csv_of("orders", "120", "110"))
    assert "no longer those" in text_of(client.get(f"/days/{DATE}/plan/outdated?seen_version=1"))
    plan_day(planned, PlanRequest(DATE, QUICK))  # The night, or someone else.

    assert "Version 2 has been published" in text_of(client.get(f"/days/{DATE}/plan/outdated?seen_version=1"))
    assert "not the papers of the current plan" in text_of(client.get(f"/days/{DATE}/papers/1/sheets.html"))
    drop(client, DATE, "orders", "orders.csv", csv_of("orders", "120", "100"))
    for page in "plan", "incident", "versions/1":
        answer = client.post(f"/days/{DATE}/{page}", data={"seen_version": 1, "now": "05:00"})
        assert "nothing was changed" in text_of(finished(client, answer)).lower()
    assert numbers(planned) == [1, 2]


def test_once_trucks_may_have_left_planning_again_asks_which(open_desk, planned, set_clock):
    client = open_desk(planned)
    drop(client, DATE, "orders", "orders.csv", csv_of("orders", "120", "110"))
    set_clock(f"{DATE} 06:10")
    assert plan(client, 1).url.path == f"/days/{DATE}/incident"
    assert "Is 16:10 what you meant?" in text_of(client.get(f"/days/{DATE}/incident/trips?now=16:10"))
    assert "Write it like 06:30" in text_of(client.get(f"/days/{DATE}/incident/trips?now=soon"))
    assert numbers(planned) == [1]


def test_a_longer_search_publishes_a_better_plan(open_desk, planned, monkeypatch):
    monkeypatch.setattr(day_files, "LEAST_LONGER_SECONDS", 0.3)
    monkeypatch.setattr(day_files, "TIMES_LONGER", 0)
    client = open_desk(planned)
    assert "Version 1 was planned from these files" in text_of(client.get(f"/days/{DATE}/files"))
    user = DeskUser(client)
    user.move("C2", "T2")
    user.edit("unpin", customer_id="C2")
    user.publish()
    plan(client, 2, longer=True)
    assert (user.version.number, user.version.options.seconds) == (3, 0.3)


def test_bad_rows_are_left_out_only_on_request_and_do_not_hold_up_a_breakdown(open_desk, site):
    client = open_desk(site)
    drop(client, DATE, "orders", "orders.csv", csv_of("orders") + "C9,FISH,5,kg\n")
    assert "This id is not in customers" in text_of(plan(client))
    assert "Rows set aside" in text_of(plan(client, skip_bad_rows=True))
    breakdown = {"seen_version": 1, "now": "05:00", "out": "T2"}
    finished(client, client.post(f"/days/{DATE}/incident", data=breakdown))
    assert [trip["truck_id"] for trip in read_csv(site.plan(DATE) / "routes.csv")] == ["T1"]


def test_papers_that_were_altered_are_not_handed_out_but_written_again(open_desk, planned):
    client = open_desk(planned)
    (planned.plan(DATE) / "sheets.html").write_text("altered")
    assert "Papers are damaged" in text_of(client.get("/"))
    assert client.get(f"/days/{DATE}/papers/1/sheets.html").status_code == 404
    client.post(f"/days/{DATE}/papers")
    assert "Biển Đông" in client.get(f"/days/{DATE}/papers/1/sheets.html").text


def test_a_day_is_planned_even_if_prefect_is_down(open_desk, site):
    page = text_of(plan(open_desk(site, with_prefect=True)))
    assert "Version 1 is published" in page
    assert "Prefect is not running" in page


def test_an_unforeseen_fault_is_a_page_and_no_traceback(open_desk, site, monkeypatch, tmp_path):
    monkeypatch.setattr("platformdirs.user_log_path", lambda *_, **__: tmp_path)
    monkeypatch.setattr(planning, "plan_day", lambda *_, **__: 1 / 0)
    monkeypatch.setattr("crossdock.desk.pages.calendar.Catalogue", lambda _: 1 / 0)
    client = open_desk(site)
    for page in plan(client), client.get("/"):
        assert "faults.log" in text_of(page)
        assert "Traceback" not in page.text
        assert "content-security-policy" in page.headers

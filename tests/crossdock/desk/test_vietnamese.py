"""A planner who reads only Vietnamese, and has no terminal, meets the everyday faults."""

import datetime as dt
import io
import re

import openpyxl
import pytest

from flows.day.plan import plan_day
from schemas.request import PlanRequest
from tasks.store import Catalogue
from tests.crossdock.desk.conftest import QUICK
from tests.crossdock.desk.support import csv_of, drop, finished, plan, text_of
from tests.english import commands_in, english_in
from tests.sites import DATE, contents, read_csv, write_site

pytestmark = pytest.mark.server

VIETNAMESE = {"dock": {"language": "vi"}}
DAY = f"/days/{DATE}"


def read(response):
    """The page's text, which must hold no English and no command."""
    text = text_of(response)
    assert (english_in(text), commands_in(text)) == ([], [])
    return text


def revision(client):
    return re.search(r'data-revision="([^"]+)"', client.get(f"{DAY}/edit").text)[1]


@pytest.mark.parametrize(
    ("name", "content", "named"),
    [
        ("orders-2.csv", csv_of("orders"), "orders-2.csv"),
        ("orders.csv", csv_of("orders", "120", "1.250"), "'1.250'"),
        ("orders.xlsx", b"PK\x03\x04 cut short", "orders.xlsx"),
    ],
    ids=["a repeated file", "an ambiguous number", "a damaged workbook"],
)
def test_a_faulty_file(open_desk, tmp_path, name, content, named):
    client = open_desk(write_site(tmp_path, settings=VIETNAMESE))
    page = drop(client, DATE, "orders", name, content)
    assert 'class="faults"' in page.text
    assert re.search(f"<li>[^<]*{re.escape(named)}", page.text.replace("&#39;", "'"))
    read(page)
    assert named in read(plan(client))


def test_faulty_settings_are_told_in_the_language_that_they_name(open_desk, tmp_path):
    site = write_site(tmp_path, settings={"dock": {"language": "vi", "handling_minutes": -1}})
    assert "handling_minutes" in read(open_desk(site).get(f"{DAY}/files"))


def test_a_stale_plan(open_desk, tmp_path):
    settings, tomorrow = {"dock": {"language": "vi", "carry_over": True}}, DATE + dt.timedelta(1)
    write_site(tmp_path, date=tomorrow, settings=settings)
    client = open_desk(write_site(tmp_path, settings=settings))
    plan(client)
    plan(client, date=tomorrow)
    drop(client, DATE, "orders", "orders.csv", csv_of("orders", "120", "60"))
    assert re.search(f"{tomorrow}[^.]* cũ", read(plan(client, seen_version=1)))


def test_a_change_that_contradicts_a_trip_that_has_left(open_desk, planned, set_clock):
    write_site(planned.root, settings=VIETNAMESE)
    client = open_desk(planned)
    set_clock(f"{DATE} 06:05")
    incident = {"now": "06:05", "seen_version": 1, "out": "T2"}
    read(finished(client, client.post(f"{DAY}/incident", data=incident)))

    move = {"customer_id": "C1", "truck_id": "T2", "revision": revision(client)}
    refused = client.post(f"{DAY}/edit/move", data=move)
    assert refused.status_code == 400
    assert "Chưa thay đổi." in read(refused)

    drop(client, DATE, "arrivals", "arrivals.csv", csv_of("arrivals", "P3,FISH,200", "P3,FISH,20"))
    page = finished(client, client.post(f"{DAY}/incident", data={"now": "06:10", "seen_version": 2}))
    assert re.search("Không thực hiện được .*P3", read(page))
    page = finished(client, client.post(f"{DAY}/incident", data={"now": "05:00", "seen_version": 2}))
    assert re.search("Không thực hiện được .*06:05", read(page))


def test_a_recall_in_a_history_that_is_missing(open_desk, planned):
    write_site(planned.root, settings=VIETNAMESE)
    client = open_desk(planned)
    assert "200 kg" in read(client.get("/past/recall?lot=L3"))
    planned.history_file.unlink()
    assert "history.duckdb" in read(client.get("/past/recall?lot=L3"))


def test_a_planned_day_follows_a_change_of_language_without_a_new_search(open_desk, tmp_path):
    short = csv_of("arrivals", "P3,FISH,200", "P3,FISH,20").replace("-19", "5")
    site = write_site(tmp_path, arrivals=short, settings={"dock": {"max_temperature_c": -15}})
    plan_day(site, PlanRequest(DATE, QUICK))
    stored = [row["message"] for row in read_csv(site.plan(DATE) / "exceptions.csv")]
    client, before, papers = open_desk(site), contents(site.plans), f"{DAY}/papers/1"
    assert english_in(" ".join(stored))
    assert english_in(text_of(client.get(f"{DAY}/plan")))

    site.settings_file.write_text(
        site.settings_file.read_text("utf-8").replace("[dock]", '[dock]\nlanguage = "vi"'), "utf-8"
    )

    for page in "plan", "edit/attention":
        assert "P2" in read(client.get(f"{DAY}/{page}"))
    read(client.get(f"{DAY}/edit"))
    client.post(
        f"{DAY}/edit/lock",
        data={
            "truck_id": read_csv(site.plan(DATE) / "routes.csv")[0]["truck_id"],
            "revision": revision(client),
        },
    )
    assert "Ban hành thành phiên bản 2" in read(client.get(f"{DAY}/edit/compare"))
    for paper in "report", "sheets", "notes", "messages":
        assert "Biển Đông" in read(client.get(f"{papers}/{paper}.html"))
    assert english_in(client.get(f"{papers}/exceptions.csv").text) == []
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{papers}/plan.xlsx").content))
    cells = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    assert "Biển Đông" in cells
    assert [message for message in stored if message in cells] == []
    assert (contents(site.plans), len(Catalogue(site).keys)) == (before, 1)

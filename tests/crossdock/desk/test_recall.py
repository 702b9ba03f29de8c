"""A recall's hold: it catches the goods, and the site's own holds lose nothing."""

import io

import openpyxl
import pytest

from flows.day.check import check_day
from tests.crossdock.desk.support import csv_of, drop, text_of
from tests.sites import DATE, contents, write_site

pytestmark = pytest.mark.server


def held_lots(site):
    pallets = check_day(site, DATE)[1].pallets
    return set(pallets["lot"][pallets["held"] == "blocked"])


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ("supplier", "checked by"), ("Cá An Giang", "QA"):
        book.active.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("place", "name", "content"),
    [
        ("master", "holds.csv", "reason;pallet_id\nsmell;P3"),
        ("master", "holds.xlsx", workbook()),
        (DATE, "holds.csv", "lot\nL3\n"),
    ],
    ids=["csv", "workbook", "in the inbox"],
)
def test_a_hold_joins_those_that_the_site_has(open_desk, site, place, name, content):
    client = open_desk(site)
    drop(client, place, "holds", name, content)
    before = contents(site.root)
    assert "L1 is on hold" in text_of(client.post("/past/recall/hold", data={"lot": "L1"}))
    assert held_lots(site) == {"L1", "L3"}
    assert before.items() <= contents(site.root).items()

    client.post("/past/recall/release", data={"lot": "l1"})
    assert held_lots(site) == {"L3"}


def test_a_hold_outlasts_a_days_own_holds_coming_and_going(open_desk, tmp_path):
    site = write_site(tmp_path, holds="lot\nL2")
    client = open_desk(site)
    client.post("/past/recall/hold", data={"lot": "L1"})
    drop(client, DATE, "holds", "holds.csv", "lot\nL3\n")
    assert held_lots(site) == {"L1", "L3"}
    client.post(f"/files/{DATE}/remove", data={"name": "holds.csv"})
    assert held_lots(site) == {"L1", "L2"}


@pytest.mark.parametrize("lot", ["007", "../A/1", "Lô 1;2", "-12", "Tổng"])
def test_any_lot_can_be_held_where_there_were_no_holds(open_desk, tmp_path, lot):
    site = write_site(tmp_path, arrivals=csv_of("arrivals", "L1", lot))
    open_desk(site).post("/past/recall/hold", data={"lot": lot, "reason": 'Says "QA", today'})
    assert held_lots(site) == {lot}


def test_a_recall_lists_customers_and_says_which_plan_still_sends_the_lot(open_desk, planned):
    client = open_desk(planned)
    assert "200 kg went to 3 customers" in text_of(client.get("/past/recall?lot=L3"))
    assert client.get("/past/recall.csv?lot=L3").text.count("L3") == 3
    assert "Did you mean" in text_of(client.get("/past/recall?lot=L"))
    assert "4 Jan 2027 still sends it" in text_of(client.post("/past/recall/hold", data={"lot": "L3"}))

"""A recall's hold: it catches the goods, and the site's own holds lose nothing."""

import csv
import io
import shutil

import openpyxl
import pytest

from flows.day.check import check_day
from tests.crossdock.desk.planner import DeskUser
from tests.crossdock.desk.support import csv_of, drop, text_of
from tests.sites import DATE, contents, rows, write_site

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
    assert held_lots(site) == {"L1", "L2", "L3"}
    assert not list(site.inbox(DATE).glob("holds-*"))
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


def test_a_hold_is_found_and_released_however_it_is_spelt(open_desk, tmp_path):
    site = write_site(tmp_path, arrivals=rows("arrivals", P1={"lot": "04-Tôm"}, P2={"lot": "4 TOM"}))
    client = open_desk(site)
    DeskUser(client).plan()
    page = text_of(client.post("/past/recall/hold", data={"lot": "004 tom"}))
    assert "found written as: 04-Tôm, 4 TOM." in page
    assert "300 kg went to" in page
    assert held_lots(site) == {"04-Tôm", "4 TOM"}
    assert "is on hold" in text_of(client.get("/past/recall?lot=4-tom"))
    client.post("/past/recall/release", data={"lot": "4-tom"})
    assert held_lots(site) == set()


@pytest.mark.parametrize("by_its_file", [False, True])
def test_releasing_takes_the_copies_that_an_earlier_release_made(open_desk, site, by_its_file):
    name = "holds-recall-l1-p1-5c0ffe.csv"
    (site.master / name).write_text("lot,pallet_id,reason\nL1,P1,Recall\n", "utf-8-sig")
    shutil.copy(site.master / name, site.inbox(DATE))
    client, goods = open_desk(site), {"lot": "L1", "pallet": "P1"}
    assert held_lots(site) == {"L1"}
    assert "Release it" in text_of(client.get("/past/recall", params=goods))
    if by_its_file:
        client.post("/files/master/remove", data={"name": name})
    else:
        client.post("/past/recall/release", data=goods)
    assert held_lots(site) == set()


def test_a_lot_and_a_pallet_are_both_found_and_both_held(open_desk, planned):
    client, goods = open_desk(planned), {"lot": "L3", "pallet": "P2"}
    assert "300 kg went to" in text_of(client.post("/past/recall/hold", data=goods))
    assert held_lots(planned) == {"L2", "L3"}
    page = text_of(client.get("/past/recall?lot=L3&pallet=X77"))
    assert "200 kg went to" in page
    assert "no pallet 'X77'" in page


def test_the_download_adds_up_to_the_page_and_has_phones(open_desk, tmp_path):
    site = write_site(tmp_path, customers=rows("customers", C3={"phone": "090 123 4567"}))
    desk = DeskUser(open_desk(site))
    desk.plan()
    for c1_fish in "C1,FISH,49", "C1,FISH,48":
        drop(
            desk.client,
            DATE,
            "orders",
            "orders.csv",
            csv_of("orders", "C1,FISH,50", c1_fish).replace("C4,FISH,30,kg", ""),
        )
        desk.plan()
    listed = list(
        csv.DictReader(desk.client.get("/past/recall.csv?lot=L3").content.decode("utf-8-sig").splitlines())
    )
    total = sum(float(row["kg"]) for row in listed)
    assert f"{total:g} kg went to 2 customers" in text_of(desk.client.get("/past/recall?lot=L3"))
    assert [(row["customer_id"], row["phone"], row["replaced_kg"]) for row in listed] == [
        ("C1", "", ""),
        ("C3", "090 123 4567", ""),
        ("C4", "", "30"),
    ]

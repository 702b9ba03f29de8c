import datetime as dt

import pytest

from schemas.clock import parse_clock
from schemas.settings import Settings
from tasks.cells import as_text
from tasks.vocabulary.dates import parse_arrival, parse_date
from tests.files import delimited, read, unreadable
from tests.sites import DATE

SETTINGS = Settings(terms={"under_cost": 2, "over_cost": 1})


@pytest.mark.parametrize(
    ("minutes", "texts"),
    [
        (390, ["06:30", "6:30", "6h30", "6H30", "6g30", "6 giờ 30", "06:30:00", "6:30 AM", "6:30:00 SA"]),
        (1110, ["18:30", "6:30 PM", "6:30pm", "6:30 CH", "6h30 tối"]),
        (0, ["0:00", "12:00 AM", "0h"]),
        (720, ["12h", "12 PM"]),
        (2880, ["48:00"]),
    ],
)
def test_times(minutes, texts):
    assert {parse_clock(text) for text in texts} == {minutes}


@pytest.mark.parametrize(
    "text", ["6", "630", "6.30", "6:", "6:3", "6:60", "48:01", "13:00 AM", "-1:00", "noon"]
)
def test_what_is_no_time(text):
    with pytest.raises(ValueError, match="like 06:30"):
        parse_clock(text)


def test_dates():
    texts = [
        "2027-03-04",
        "2027/3/4",
        "04/03/2027",
        "4.3.27",
        "4-Mar-27",
        "March 4, 2027",
        "20270304",
        "46450",
    ]
    texts += ["ngày 4 tháng 3 năm 2027", "04/03/2027 12:00:00 SA", "2027-03-04T00:00:00Z"]
    assert {parse_date(text, "day-first") for text in texts} == {dt.date(2027, 3, 4)}
    assert parse_date("04/03/2027", "month-first") == dt.date(2027, 4, 3)
    assert {parse_date(text, "day-first") for text in ("31/02/2027", "03/2027", "4/3", "soon")} == {None}


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("03:30", 210),
        ("17:59", 1079),
        ("18:00", -360),
        ("25:00", 1500),
        ("2027-01-04 22:00", 1320),
        ("22h 03/01/2027", -120),
        ("2027-01-04T03:30:01", 211),
        ("2027-01-03T20:30:00Z", 210),
        ("2027-01-04 03:30+07:00", 210),
        ("2027-01-03", -1440),
        ("2027-01-04", None),
    ],
)
def test_arrival_times(text, minutes):
    assert parse_arrival(text, DATE, SETTINGS) == minutes


def test_dates_that_contradict_the_sites_order(tmp_path):
    text = "pallet_id,product_id,quantity,best_before\nP1,A,1,04/03/2027\nP2,A,1,03/25/2027"
    assert "'03/25/2027': Dates are read day-first" in unreadable(tmp_path, "arrivals", text)
    arrivals = read(tmp_path, "arrivals", text, reading={"date_order": "month-first"})
    assert arrivals["best_before"].tolist() == ["2027-04-03", "2027-03-25"]


def test_yes_and_no(tmp_path):
    def trucks(*answers):
        header = ["truck_id", "capacity_kg", "available_from", "returns_to_dock"]
        return delimited([header, *(["T", 1, "5h", answer] for answer in answers)])

    answers = read(tmp_path, "trucks", trucks("Yes", "CÓ", "TRUE", "x", "no", "Không", "0", ""))
    assert answers["returns_to_dock"].tolist() == [True] * 4 + [False] * 4
    assert "'maybe': Write yes or no" in unreadable(tmp_path, "trucks", trucks("maybe"))


def test_units(tmp_path):
    text = "customer_id,product_id,quantity,unit\nA,B,1,KG\nA,B,1,ký\nA,B,1,Thùng\nA,B,1,packs\n"
    assert read(tmp_path, "orders", text)["unit"].tolist() == ["kg", "kg", "pack", "pack"]
    assert "'lít': This is not a unit" in unreadable(tmp_path, "orders", text + "A,B,1,lít")


def test_ids_stay_text_and_our_formula_guard_reads_back(tmp_path):
    ids = ["007", "NA", "null", "1.10", "1E5", "TRUE", "=1+1", "-5", "@x", "＋1", "'quoted"]
    text = delimited([["product_id"], *([as_text(given)] for given in ids), ['="008"']])
    assert read(tmp_path, "products", text)["product_id"].tolist() == [*ids, "008"]

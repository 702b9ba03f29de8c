import re

import pytest

from tests.tasks.report.plans import changed, idle_version

pytestmark = pytest.mark.server


def lines(sheet):
    return [" ".join(text.split()) for text in sheet.locator("tbody tr").all_inner_texts()]


def printed_pages(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))


def test_the_loading_list_starts_with_the_last_stop(troubled, drawn, visit):
    sheet = visit(drawn(troubled) / "sheets.html").locator(".loading").last
    assert lines(sheet) == [
        "Stop 2 · Bếp ăn Tân Túc (last stop, load first) 80",
        "P3 007 Cá basa FISH – 30",
        "P1 L1 Tôm sú SHRIMP 5 50",
        "Stop 1 · Quán Ốc Đêm 120.25",
        "P3 007 Cá basa FISH – 120.25",
    ]
    assert sheet.locator(".tick").count() == 3


def test_the_drivers_sheet_has_address_times_and_both_amounts(troubled, drawn, visit):
    sheet = visit(drawn(troubled) / "sheets.html").locator(".driver").nth(1)
    assert lines(sheet) == [
        "25:30 1. =1+1 C2 Quận 7 Allowed 25:30–26:00 Preferred 25:30",
        "Tôm sú SHRIMP 150 130 13",
    ]


def test_each_sheet_prints_on_its_own_page_and_one_truck_can_be_printed_alone(troubled, drawn, visit):
    page = visit(drawn(troubled) / "sheets.html")
    assert printed_pages(page) == 6
    page.select_option("#truck", label="T2")
    assert printed_pages(page) == 2


def test_a_day_with_no_trips_says_so(tmp_path, drawn, visit):
    assert "No truck goes out." in visit(drawn(idle_version(tmp_path)) / "sheets.html").inner_text("main")


def test_a_loading_list_has_its_door_its_volume_and_only_its_own_part_of_a_split_order(ruled, drawn, visit):
    sheet = visit(drawn(ruled) / "sheets.html").locator(".loading").first
    assert "Door 1 · Loading 05:30–05:45 Volume 2.5 / 2.5" in " ".join(sheet.inner_text().split())
    assert lines(sheet) == [
        "Stop 1 · Biển Đông (split order, part 1 of 2) 110",
        "P3 L3 – Cá basa FISH – 50",
        "P1 L1 1 Mar 2027 Tôm sú SHRIMP 6 60",
    ]


def test_the_drivers_sheet_has_the_break_in_its_place_and_this_trips_amounts(ruled, drawn, visit):
    sheets = visit(drawn(ruled) / "sheets.html").locator(".driver")
    assert lines(sheets.first)[-1] == "06:25 Break until 06:45 · At the dock"
    assert lines(sheets.last)[2:] == [
        "06:10 Break until 06:30 · Before driving on",
        "06:55 2. Biển Đông C1 Quận 8 Split order, part 2 of 2. Also calling: T1 at 06:00. "
        "Allowed 05:00–09:00 Preferred 06:00 Closed 05:00–06:30",
        "Cá basa FISH 50 kg on other trips 50 0 –",
        "Tôm sú SHRIMP 60 kg on other trips 110 40 4",
    ]


def test_the_drivers_sheet_says_when_the_break_comes_after_the_drive(ruled, drawn, visit):
    version = changed(
        changed(ruled, "routes", break_at=[None, None, 390]), "stops", arrives_at=[360, 430, 360, 390]
    )
    sheet = visit(drawn(version) / "sheets.html").locator(".driver").last
    assert lines(sheet)[2] == "06:30 Break until 06:50 · After arriving at stop 2"


def test_the_door_schedule_has_a_page_and_can_be_printed_alone(ruled, drawn, visit):
    page = visit(drawn(ruled) / "sheets.html")
    assert lines(page.locator(".doors")) == [
        "Door 1",
        "05:30–05:45 T1 Trip 1 05:50 1 110",
        "06:35–06:50 T1 Trip 2 06:50 1 150",
        "Door 2",
        "05:35–05:50 T2 Trip 1 05:50 2 160",
    ]
    assert printed_pages(page) == 7
    page.select_option("#truck", label="Door schedule")
    assert printed_pages(page) == 1
